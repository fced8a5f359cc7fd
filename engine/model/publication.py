"""What the public sees of a market, beside what a participant sees."""

from datetime import datetime
from decimal import Decimal
from typing import Literal

from engine.model.base import Query, View
from engine.model.book import BookDepth
from engine.model.refusal import Citation

Regime = Literal["book", "last_trade", "quotes", "nothing"]
Treatment = Literal["shown", "delayed", "averaged", "withheld"]
ItemKind = Literal["indicative", "quote", "order", "trade"]


class Verdict(View, frozen=True):
    treatment: Treatment
    reason: str
    citation: Citation


class LastTrade(View, frozen=True):
    time: datetime
    price: Decimal
    size: int | None  # None if it is withheld


class PublicBond(View, frozen=True):
    isin: str
    live: BookDepth
    public: BookDepth
    live_last: LastTrade | None
    public_last: LastTrade | None
    book_verdict: Verdict
    trade_verdict: Verdict


class PublicItem(View, frozen=True):
    """A quote, an order or a trade. `price` and `size` are given only if it is the sender's own."""

    time: datetime
    kind: ItemKind
    isin: str
    price: Decimal | None
    size: int | None
    public_price: Decimal | None
    public_size: int | None
    free_at: datetime | None  # when the delayed copy carries it
    verdict: Verdict


class PublicView(View, frozen=True):
    regime: Regime
    as_of: datetime  # the moment that the delayed copy shows
    verdict: Verdict  # on the market as a whole
    bonds: list[PublicBond]  # where books or last trades are published
    items: list[PublicItem]  # where single quotes are; the recent ones, oldest first


class Publication(Query[PublicView], frozen=True, tag="publication"):
    by: str
    market: str
