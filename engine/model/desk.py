"""Tools that a desk has beside the venue: the auto-quoter and the price history."""

from collections.abc import Hashable
from datetime import datetime
from decimal import Decimal

from engine.model.base import Command, Query, Record


class AutoQuote(Command, frozen=True, tag="auto_quote"):
    """Keep a two-sided quote `spread` wide, centred `skew` above the market's mid."""

    market: str
    isin: str
    spread: Decimal
    size: int
    skew: Decimal = Decimal(0)


class AutoQuoteSet(Record, frozen=True, tag="auto_quote"):
    owner: str
    market: str
    isin: str
    spread: Decimal
    size: int
    skew: Decimal
    on: bool

    table = "auto_quote"

    @property
    def key(self) -> Hashable:
        return self.owner, self.market, self.isin


class AutoQuotes(Query[list[AutoQuoteSet]], frozen=True, tag="auto_quotes"):
    by: str
    market: str


class History(Query[list[tuple[datetime, float]]], frozen=True, tag="history"):
    """A bond's simulated composite price today, a point a minute. Empty in a session without bots."""

    by: str
    isin: str
