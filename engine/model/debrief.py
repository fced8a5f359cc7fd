"""A look back at a desk's session. See docs/debrief.md."""

from collections.abc import Hashable
from datetime import date, datetime
from decimal import Decimal
from typing import Literal

from msgspec import field

from engine.model.base import Query, Record, View
from engine.model.conduct import ConductAlert
from engine.model.values import Side


class TradeMid(Record, frozen=True, tag="trade_mid"):
    """The mid around one trade. Apart from the trade, so that no other view can show it."""

    trade: int
    before: Decimal | None
    look_again: datetime | None = None
    after: Decimal | None = None  # without the quotes of the firm that was hit

    table = "trade_mid"

    @property
    def key(self) -> Hashable:
        return self.trade

    @property
    def due(self) -> datetime | None:
        return self.look_again


class BondResult(View, frozen=True):
    bond: str
    spread: Decimal
    move: Decimal


class RepoResult(View, frozen=True):
    trade: int
    time: datetime
    contract: str
    lent: bool
    cash: Decimal
    rate: Decimal
    mid: Decimal
    gain: Decimal  # against the mid, over its whole life


class Earnings(View, frozen=True):
    """In one currency. `spread`, `move` and `repo_interest` add up to `pnl`."""

    currency: str
    pnl: Decimal
    spread: Decimal
    move: Decimal
    repo_interest: Decimal
    cost: Decimal  # the part of `spread` that was paid to take prices
    taken: int  # the nominal that `cost` was paid on
    bonds: list[BondResult]
    running_spread: list[Decimal]  # after each trade that has a mid
    futures: Decimal = Decimal(0)  # their P&L, beside `pnl`
    carry: Decimal = Decimal(0)  # also beside it
    repos: list[RepoResult] = field(default_factory=list)  # those with a mid, the worst first

    @property
    def total(self) -> Decimal:
        return self.pnl + self.futures + self.carry


class PickedOff(View, frozen=True):
    trade: int
    time: datetime
    bond: str
    side: Side
    size: int
    price: Decimal
    later_mid: Decimal
    loss: Decimal
    currency: str


class Ratio(View, frozen=True):
    hits: int
    out_of: int


class DutyDay(View, frozen=True):
    day: date
    market: str
    bonds: Ratio  # met, or on a day that is not over, met or still on course
    final: bool
    assumed: bool = False  # how many bonds are owed


class Refusals(View, frozen=True):
    article: str
    messages: list[tuple[datetime, str]]


class Practice(View, frozen=True):
    lesson: str
    advice: str


class Moment(View, frozen=True):
    time: datetime
    kind: Literal["conduct", "limit", "slip", "risk", "cost", "picked_off"]
    text: str
    euros: Decimal = Decimal(0)  # that it cost or risked
    isin: str | None = None


class Review(View, frozen=True):
    firm: str
    name: str
    first_day: date
    time: datetime
    trades: int
    cancelled: int
    repriced: int
    without_mid: int
    earnings: list[Earnings]
    quote_fills: int  # those that could be judged
    picked_off: list[PickedOff]
    picked_off_s: list[int]  # how long after a fill it is judged, which each market may set
    answered: Ratio  # of the requests sent to the firm
    won: Ratio  # of those that it quoted
    traded: Ratio  # of its own requests
    commitments: list[DutyDay]
    refusals: list[Refusals]
    practise: list[Practice]
    abuse: list[ConductAlert]  # the alerts that stand
    moments: list[Moment] = field(default_factory=list)  # the gravest first


class Debrief(Query[Review], frozen=True, tag="debrief"):
    by: str
    passed: tuple[str, ...] = ()  # lessons, which it will not recommend
