"""The operator's hold on the markets: halts, hours, incidents, and the trail that it leaves."""

from collections.abc import Hashable
from datetime import date, datetime, time
from decimal import Decimal
from typing import Literal

from engine.model.base import Moment, Numbered, OperatorCommand, Query, Record, Text, View
from engine.model.refusal import Citation
from engine.model.trades import RepoTrade, Trade
from engine.model.values import Phase

HaltCause = Literal["static breaker", "dynamic breaker", "operator", "incident", "auction withdrawn"]


class HaltTrading(OperatorCommand, frozen=True, tag="halt"):
    """A bond, a class of bonds (a country's), or with neither the whole market."""

    market: str
    isin: str | None = None
    bond_class: str | None = None
    minutes: int | None = None
    reason: Text = ""


class ResumeTrading(OperatorCommand, frozen=True, tag="resume"):
    market: str
    isin: str | None = None
    bond_class: str | None = None
    reason: Text = ""


class Halt(Record, frozen=True, tag="halt"):
    market: str
    isin: str | None
    bond_class: str | None
    cause: HaltCause
    active: bool
    expected_end: datetime | None
    citation: Citation

    table = "halt"

    @property
    def key(self) -> Hashable:
        return self.market, self.isin or self.bond_class or ""


class Halts(Query[list[Halt]], frozen=True, tag="halts"):
    """Those in force."""

    by: str


class SetThresholds(OperatorCommand, frozen=True, tag="thresholds"):
    """For the rest of today, in percent, for one bond or the whole market."""

    market: str
    static: Decimal
    dynamic: Decimal
    isin: str | None = None
    reason: Text = ""


class ThresholdsSet(Record, frozen=True, tag="thresholds"):
    market: str
    isin: str | None
    static: Decimal
    dynamic: Decimal

    table = "thresholds"

    @property
    def key(self) -> Hashable:
        return self.market, self.isin or ""


class BreakerLine(View, frozen=True):
    isin: str
    last: Decimal | None
    static_reference: Decimal
    moved_percent: Decimal | None
    static: Decimal | None
    dynamic: Decimal | None
    halted: HaltCause | None
    grey: bool
    trades: int


class Breakers(Query[list[BreakerLine]], frozen=True, tag="breakers"):
    by: str
    market: str


class ChangeHours(OperatorCommand, frozen=True, tag="hours"):
    """Postpones today's open, extends today's close, or both."""

    market: str
    open: time | None = None
    close: time | None = None
    reason: Text = ""


class HoursChanged(Record, frozen=True, tag="hours"):
    market: str
    hours: dict[Phase, time]

    table = "hours"

    @property
    def key(self) -> Hashable:
        return self.market


class SetOwnHours(OperatorCommand, frozen=True, tag="own_hours"):
    """Every day's hours for a bond, a basket or a repo term. With no times it goes back to its market's."""

    market: str
    subject: str
    open: time | None = None
    close: time | None = None
    reason: Text = ""


class OwnHours(Record, frozen=True, tag="own_hours"):
    market: str
    subject: str
    hours: tuple[time, time] | None

    table = "own_hours"

    @property
    def key(self) -> Hashable:
        return self.market, self.subject


class ChangeSizes(OperatorCommand, frozen=True, tag="sizes"):
    """For one bond, or for all that the market lists today."""

    market: str
    min_size: int
    increment: int
    isin: str | None = None
    on: date | None = None
    reason: Text = ""


class SizesChanged(Numbered, frozen=True, tag="sizes"):
    market: str
    isins: tuple[str, ...]
    min_size: int
    increment: int
    on: date
    in_force: bool = False

    table = sequence = "sizes"

    @property
    def due(self) -> datetime | None:
        return None if self.in_force else datetime.combine(self.on, time())


class SkipDays(OperatorCommand, frozen=True, tag="skip"):
    """To the morning of that day, or of the next trading day."""

    to: date
    reason: Text = ""


class Skipped(Record, frozen=True, tag="skipped"):
    until: datetime

    table = "skipped"

    @property
    def key(self) -> Hashable:
        return 0


class DeclareIncident(OperatorCommand, frozen=True, tag="incident"):
    """A Major Market Incident, from its first impact. It halts the market until it is ended."""

    market: str
    since: time | None = None
    reason: Text = ""


class EndIncident(OperatorCommand, frozen=True, tag="incident_end"):
    id: int
    reason: Text = ""


class MarkTrade(OperatorCommand, frozen=True, tag="incident_mark"):
    """Spares one of an incident's trades, or adds one from outside its period."""

    id: int
    trade: int
    cancel: bool
    reason: Text = ""


class CancelIncidentTrades(OperatorCommand, frozen=True, tag="incident_cancel"):
    id: int
    reason: Text = ""


class Incident(Numbered, frozen=True, tag="incident"):
    market: str
    since: datetime
    until: datetime | None = None
    exceptions: tuple[int, ...] = ()  # trades spared inside the period, or added from outside it
    cancelled: int | None = None  # how many, once the review is over
    last_trade: int | None = None  # at its end, since later trades can share that instant

    table = sequence = "incident"


class RegisterLine(View, frozen=True):
    trade: Trade | RepoTrade
    to_cancel: bool


class MarketRegister(View, frozen=True):
    incident: Incident | None  # under review
    lines: list[RegisterLine]


class TodaysTrades(Query[MarketRegister], frozen=True, tag="register_today"):
    by: str
    market: str
    since: Moment | None = None


class WithdrawAuction(OperatorCommand, frozen=True, tag="auction_withdrawn"):
    """Cancels every trade in a grey-market bond. If the issue is only much `smaller`, the bond goes on trading."""

    isin: str
    smaller: bool = False
    reason: Text = ""


class DeclareExceptional(OperatorCommand, frozen=True, tag="exceptional"):
    market: str
    on: bool
    reason: Text = ""


class ExceptionalPeriods(Record, frozen=True, tag="exceptional"):
    market: str
    periods: tuple[tuple[datetime, datetime | None], ...]

    table = "exceptional"

    @property
    def key(self) -> Hashable:
        return self.market

    @property
    def on(self) -> bool:
        return self.periods[-1][1] is None


class Announce(OperatorCommand, frozen=True, tag="announce"):
    message: Text
    to: str | None = None
    reason: Text = ""


class AuditEntry(Numbered, frozen=True, tag="audit"):
    action: str
    details: str
    reason: str
    market: str | None = None
    participant: str | None = None
    isin: str | None = None
    case: int | None = None
    trade: int | None = None

    table = sequence = "audit"


class Audit(Query[list[AuditEntry]], frozen=True, tag="audit"):
    by: str
    since: Moment | None = None


class Touched(View, frozen=True):
    bonds: int
    quotes: int
    requests: int
    trades: int  # that stand in the bond or with the firm
    firms: int
    rfqs: int = 0  # of the requests; unlike the others, they outlive a halt


class Impact(Query[Touched], frozen=True, tag="impact"):
    """What a halt, a suspension or a withdrawn auction would touch."""

    by: str
    market: str | None = None
    isin: str | None = None
    bond_class: str | None = None
    participant: str | None = None


class MarketLine(View, frozen=True):
    market: str
    name: str
    phase: str
    until: datetime
    trades: int
    volume: int
    quotes: int
    requests: int
    halts: int
    cases: int
    flags: tuple[str, ...]


class Alert(View, frozen=True):
    kind: Literal[
        "halt",
        "case",
        "incident",
        "ratio",
        "sanction",
        "matter",
        "membership",
        "commitments",
        "abuse",
        "allocation",
    ]
    subject: str  # an ISIN, a firm or an id
    market: str
    text: str
    due: datetime | None


class Overview(View, frozen=True):
    markets: list[MarketLine]
    alerts: list[Alert]
    today: date


class Supervise(Query[Overview], frozen=True, tag="overview"):
    by: str
