"""What the Python client returns. They are read from the protocol, so the venue's own types stay free to change."""

from datetime import datetime
from decimal import Decimal
from typing import Any, Literal

from msgspec import Struct

from engine.model.refusal import Citation


class Refused(Exception):
    """The venue said no, and changed nothing."""

    def __init__(self, code: str, rule: str, assumed: bool, message: str) -> None:
        super().__init__(code, rule, assumed, message)
        self.code = code
        self.rule = rule
        self.assumed = assumed
        self.message = message

    def __str__(self) -> str:
        return f"{self.message} ({Citation(rule=self.rule, assumed=self.assumed).source})"


class Reply(Struct, frozen=True, kw_only=True):
    """As docs/protocol.md gives it, so prices are strings."""

    events: list[dict[str, Any]]
    result: Any = None


class Bond(Struct, frozen=True, kw_only=True):
    isin: str
    name: str
    currency: str
    years: float
    tick: Decimal
    min_size: int
    increment: int
    reference_price: Decimal


class Depth(Struct, frozen=True, kw_only=True):
    """Prices and sizes, the best first."""

    bids: list[tuple[Decimal, int]]
    asks: list[tuple[Decimal, int]]


class Trade(Struct, frozen=True, kw_only=True):
    """A cash trade has `isin` and `price`; a repo has `rate`."""

    id: int
    time: datetime
    market: str
    size: int
    buyer: str
    seller: str
    status: str
    isin: str | None = None
    price: Decimal | None = None
    rate: Decimal | None = None


class Leg(Struct, frozen=True, kw_only=True):
    side: Literal["buy", "sell"]  # the requester's
    size: int
    isin: str | None = None
    contract: dict[str, Any] | None = None


class Rfq(Struct, frozen=True, kw_only=True):
    id: int
    kind: str
    state: str
    requester: str
    legs: list[Leg]
    ends: datetime
