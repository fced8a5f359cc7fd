"""The day, its phases, and what the venue tells its participants."""

from collections.abc import Hashable
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Literal

from msgspec import field

from engine.model.base import Query, Record, View
from engine.model.reference import Instrument
from engine.model.refusal import Citation
from engine.model.values import Phase

NoticeKind = Literal["notice", "news", "refusal"]


class DayStarted(Record, frozen=True, tag="day"):
    table = "day"

    @property
    def key(self) -> Hashable:
        return 0

    @property
    def due(self) -> datetime:
        return datetime.combine(self.time.date() + timedelta(days=1), time())


class PhaseStarted(Record, frozen=True, tag="phase"):
    market: str
    phase: Phase
    until: datetime
    continues: bool = False  # only its end has moved

    table = "phase"

    @property
    def key(self) -> Hashable:
        return self.market

    @property
    def due(self) -> datetime:
        return self.until


class BondClosed(Record, frozen=True, tag="close"):
    """A bond's prices at the close: the next day's reference, and what positions are marked at overnight."""

    market: str
    isin: str
    reference_price: Decimal
    previous_reference_price: Decimal
    previous_mark: Decimal
    mark: Decimal

    table = "close"

    @property
    def key(self) -> Hashable:
        return self.market, self.isin


class Notice(Record, frozen=True, tag="notice"):
    """A message for one participant, or for all if `to` is None."""

    id: int  # counted for each recipient, so that gaps say nothing of other firms
    kind: NoticeKind
    to: str | None
    message: str
    citation: Citation | None = None
    market: str | None = None  # if it concerns only that market's members

    table = "notice"

    @property
    def key(self) -> Hashable:
        return self.to, self.id


class MarketStatus(View, frozen=True):
    market: str
    name: str
    role: str | None
    phase: Phase
    until: datetime
    next_phase: Phase
    halted: bool
    phase_names: dict[Phase, str]
    hidden_size: bool
    strikers: bool
    resigned: bool = False  # the asker has left this market
    commitments: bool = False  # it has Market Makers, who owe quotes
    no_ccp: bool = False
    agent_clearing: bool = False  # a cleared trade is pending until the CCP registers it
    allocation_assumed: bool = False  # the time for naming a General Collateral repo's bonds


class VenueStatus(View, frozen=True):
    time: datetime
    markets: list[MarketStatus]
    bonds: int  # grows when one is listed
    barred: bool  # whether the sender is suspended or out


class Status(Query[VenueStatus], frozen=True, tag="status"):
    by: str


class Notices(Query[list[Notice]], frozen=True, tag="notices"):
    by: str


class BondFigures(View, frozen=True):
    price: Decimal
    yield_: Decimal = field(name="yield")
    accrued: Decimal
    bpv: Decimal
    rate_bpv: Decimal  # less than `bpv` for a floater, whose coupon follows rates
    modified_duration: Decimal
    index_ratio: Decimal
    settlement: date
    amount: Decimal | None


class Calculate(Query[BondFigures], frozen=True, tag="bond"):
    """The bond calculator. With no `settlement` it uses the date that a trade made now would have."""

    isin: str
    settlement: date | None = None
    price: Decimal | None = None
    yield_: Decimal | None = field(default=None, name="yield")
    size: int | None = None
    by: str | None = None


class ListedBond(View, frozen=True):
    """A bond, and the terms on which it trades in one market today."""

    market: str
    isin: str
    name: str
    currency: str
    instrument: Instrument
    convention: str
    years: float
    settlement: date
    next_coupon: date | None
    tick: Decimal
    min_size: int
    increment: int
    reference_price: Decimal
    max_spread: Decimal
    assumed: tuple[str, ...] = ()  # which of settlement, tick, min_size and increment no article gives


class Instruments(Query[list[ListedBond]], frozen=True, tag="instruments"):
    """One market's bonds. With no market, every bond once, matured or not, as its first market lists it."""

    by: str
    market: str | None = None


class Member(View, frozen=True):
    code: str
    name: str
    roles: dict[str, str]
    ccp: bool | None  # known only of one's own firm


class Participants(Query[list[Member]], frozen=True, tag="participants"):
    by: str


class Parameter(View, frozen=True):
    name: str
    value: str
    citation: Citation
    explanation: str


class Parameters(Query[list[Parameter]], frozen=True, tag="rules"):
    """The rules in force in one market, and the notes on the protocol and the desk's tools."""

    market: str
    by: str | None = None
