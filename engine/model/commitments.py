"""Market making commitments: what is owed, what has been done, and how it was judged."""

from collections.abc import Hashable
from datetime import date, datetime, time
from decimal import Decimal

from engine.model.base import Command, Event, OperatorCommand, Query, Record, Text, Value, View

EXCEPTIONAL = "exceptional circumstances"


class Allocated(Record, frozen=True, tag="allocated"):
    """One month's bonds for each Market Maker, and which bonds count as liquid in it."""

    market: str
    month: date
    bonds: dict[str, tuple[str, ...]]
    liquid: tuple[str, ...]

    table = "allocated"

    @property
    def key(self) -> Hashable:
        return self.market


class Stint(Value, frozen=True, array_like=True):
    """Time so far today in one bond, by one firm or (with no firm) by the whole book."""

    market: str
    firm: str
    isin: str
    seconds: float
    spread_seconds: float
    since: datetime


class QuotingTimes(Event, frozen=True, tag="quoting_times"):
    """Running totals that quote events alone cannot restore."""

    stints: tuple[Stint, ...]
    simulated: bool = False


class SpreadsOfDay(Record, frozen=True, tag="spreads"):
    """Each bond's time-weighted best spread."""

    market: str
    spreads: dict[str, float]

    table = "spreads"

    @property
    def key(self) -> Hashable:
        return self.market, self.time.date()


class BondDay(Value, frozen=True, array_like=True):
    isin: str
    owed: bool  # allocated, or in a registered class
    share: float  # of the time required
    points: float | None


class DayScored(Record, frozen=True, tag="day_scored"):
    market: str
    firm: str
    bonds: tuple[BondDay, ...]
    volume: int
    score: float | None
    other_score: float | None  # on bonds that were not allocated

    table = "day_scored"

    @property
    def key(self) -> Hashable:
        return self.market, self.firm, self.time.date()


class Streak(Value, frozen=True):
    """Consecutive failed months, since the last pass or the notice."""

    months: int = 0
    noticed: bool = False
    demotable: bool = False


class MonthJudged(Record, frozen=True, tag="month_judged"):
    market: str
    firm: str
    month: date
    score: float | None
    other_score: float | None
    rank: int
    failed: bool
    failed_classes: tuple[str, ...]
    streak: Streak
    other_streak: Streak
    other_failed: bool = False  # on bonds that were not allocated

    table = "month_judged"

    @property
    def key(self) -> Hashable:
        return self.market, self.firm, self.month


class Demote(OperatorCommand, frozen=True, tag="demote"):
    market: str
    participant: str
    reason: Text = ""
    ministry_heard: bool = False
    until: date | None = None  # where a role may be suspended as well as revoked


class GiveUpRole(Command, frozen=True, tag="give_up_role"):
    market: str

    trading = False


class RoleChanged(Record, frozen=True, tag="role"):
    market: str
    firm: str
    role: str
    pending_until: date | None = None
    grounds: str = ""  # if the operator took a role away
    meanwhile: str | None = None  # the role held while this one is pending

    table = "role"

    @property
    def key(self) -> Hashable:
        return self.market, self.firm

    @property
    def due(self) -> datetime | None:
        return datetime.combine(self.pending_until, time()) if self.pending_until else None


class Commitment(View, frozen=True):
    isin: str
    owed: bool
    counts: bool
    why_not: str
    quoted_s: int
    needed_s: int
    reachable: bool
    spread: Decimal | None
    max_spread: Decimal
    average_spread: float | None
    market_spread: float | None  # the other Market Makers' average
    points: float | None  # if the day ended now
    market_quoted_s: int | None = None  # the average of the others that have quoted it today


class ClassProgress(View, frozen=True):
    bond_class: str
    needed: int
    met_today: int
    counting: int
    met_this_month: int
    closed: bool = False  # today, for its Segment's holiday or the firm's own
    unjudged: bool = False  # this month so far, as it was owed on no day that was scored


class CommitmentReport(View, frozen=True):
    role: str
    allocates: bool
    bonds: list[Commitment]
    classes: list[ClassProgress]
    exempt: str  # a home bank holiday's name, or EXCEPTIONAL
    simulated_morning: bool
    today: float | None
    days: list[DayScored]  # of this month
    month_score: float | None
    rank: int | None
    makers: int
    months: list[MonthJudged]
    leaves_on: date | None
    other_today: float | None = None  # these two are on bonds that were not allocated
    other_month_score: float | None = None


class Commitments(Query[CommitmentReport], frozen=True, tag="commitments"):
    by: str
    market: str


class Duties(Query[list[str]], frozen=True, tag="duties"):
    """The bonds to quote: those allocated, or the most liquid of each registered class that is open."""

    by: str
    market: str
