"""Who is in the markets and on what footing: admission, listing, standing, algorithms and sanctions."""

from collections.abc import Hashable
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Annotated, Literal

from msgspec import Meta, field

from engine.model.base import Command, Label, Numbered, OperatorCommand, Query, Record, Text, Value, View
from engine.model.reference import Instrument, Participant
from engine.model.refusal import Citation

FirmStatus = Literal["active", "suspended", "excluded", "resigned"]
Entity = Literal["bank", "investment_firm", "public_body", "other"]
Measure = Literal["none", "censure", "fine", "suspension", "exclusion"]
Stage = Literal[
    "notice", "hearing", "brief", "deciding", "decided", "appealed", "ruled", "arbitration", "final"
]
OPERATORS_STAGES = ("deciding", "appealed", "arbitration")  # where the next step is the operator's
Costs = Annotated[int, Meta(ge=0, le=10**9)]


class Suspend(OperatorCommand, frozen=True, tag="suspend"):
    participant: str
    closing_only: bool = False  # has no effect: only a sanction leaves a firm free to close out
    reason: Text = ""
    market: str | None = None  # whose rulebook it is done under
    precaution: bool = False  # on suspicion, rather than on a ground that the operator has found


class Reinstate(OperatorCommand, frozen=True, tag="reinstate"):
    participant: str
    reason: Text = ""


class Exclude(OperatorCommand, frozen=True, tag="exclude"):
    participant: str
    reason: Text = ""
    market: str | None = None
    resolved: bool = False  # by the operator's resolution, rather than for a long suspension


class ReportCapital(OperatorCommand, frozen=True, tag="capital"):
    participant: str
    capital: int
    reason: Text = ""
    parent_capital: int = 0  # these two count only where a rulebook says so
    guarantees: int = 0


class RecordResignation(OperatorCommand, frozen=True, tag="resignation"):
    """The firm has given notice today."""

    participant: str
    on: date | None = None
    reason: Text = ""
    segment: str | None = None  # of `domestic`, if it leaves only that
    market: str | None = None  # if it leaves only that


class Resign(Command, frozen=True, tag="resign"):
    """The firm's own notice to leave a market, or one Segment of it."""

    market: str
    on: date | None = None
    segment: str | None = None

    trading = False


class Cause(Value, frozen=True):
    """One reason why a firm may not trade. It has its own end."""

    kind: Literal["operator", "precaution", "capital", "sanction"]
    citation: Citation | None = None
    number: int | None = None  # of the sanction case or the inquiry
    market: str | None = None
    excludes: bool = False
    may_close: bool = False
    review_on: date | None = None
    ends_on: date | None = None


class Standing(Record, frozen=True, tag="standing"):
    firm: str
    status: FirmStatus
    since: datetime
    closing_only: bool = False
    review_on: date | None = None  # when a precautionary suspension should have ended
    capital_due: date | None = None
    resigns_on: date | None = None
    citation: Citation | None = None  # what it is barred under
    provisional: bool = False
    ends_on: date | None = None  # where a suspension's length is capped
    suspended_on: date | None = None  # kept through an exclusion that follows
    leaves_segments: dict[str, date] = field(default_factory=dict)
    leaves_markets: dict[str, date] = field(default_factory=dict)  # while the notice runs
    left_markets: tuple[str, ...] = ()
    causes: tuple[Cause, ...] = ()

    table = "standing"

    @property
    def key(self) -> Hashable:
        return self.firm

    @property
    def precaution(self) -> bool:
        return self.provisional or self.review_on is not None

    @property
    def all_causes(self) -> tuple[Cause, ...]:
        """An older session stored only the effects of its one cause."""
        if self.causes or self.status in ("active", "resigned"):
            return self.causes
        sanction = self.citation is not None and self.citation.topic == "sanctions.measures"
        cause = Cause(
            "sanction" if sanction else "precaution" if self.precaution else "operator",
            self.citation,
            excludes=self.status == "excluded",
            may_close=self.closing_only,
            review_on=self.review_on,
            ends_on=self.ends_on,
        )
        return (cause,)

    @property
    def due(self) -> datetime | None:
        # The firm has all of the last day to restore its capital.
        short_on = self.capital_due and self.capital_due + timedelta(1)
        ends = (cause.ends_on for cause in self.all_causes)
        days = [day for day in (short_on, self.resigns_on, *ends, *self.leaves_markets.values()) if day]
        return datetime.combine(min(days), time()) if days else None


class Application(Value, frozen=True):
    participant: Participant
    entity: Entity
    capital: int
    lei: str
    settlement_link: bool
    conformance_tested: bool
    primary_dealer: bool = False  # on `domestic`, in the country of each Segment that it joins
    primary_dealer_elsewhere: int = 0  # in how many other countries
    group_consent: bool = False  # a market maker or Primary Dealer in its group lets it rely on that status
    member_elsewhere: bool = False  # of an MTS market outside this venue
    segment: str | None = None  # of `domestic`; else all of them
    parent_capital: int = 0
    guarantees: int = 0
    fit_and_proper: bool = True  # authorised, with the staff and the controls
    contacts_named: bool = True
    vetted: bool = True  # a Third Party Client, by its Prime
    discretion: bool = False  # the operator takes a kind of firm that the rules do not list
    market_maker_elsewhere: bool = False  # on an MTS interdealer market that this application does not name


class Admit(OperatorCommand, frozen=True, tag="admit"):
    application: Application
    reason: Text = ""


class Admitted(Record, frozen=True, tag="admitted"):
    participant: Participant

    table = "admitted"

    @property
    def key(self) -> Hashable:
        return self.participant.code


class Prospectus(Value, frozen=True):
    instrument: Instrument
    outstanding: int
    government: bool
    investment_grade: bool
    discretion: bool = False  # the operator lists it though it falls short, where the rules let it
    listed_elsewhere: bool = True
    transferable: bool = True
    at_depository: bool = True


class ListBond(OperatorCommand, frozen=True, tag="list"):
    prospectus: Prospectus
    reason: Text = ""


class BondListed(Record, frozen=True, tag="listed"):
    instrument: Instrument

    table = "listed"

    @property
    def key(self) -> Hashable:
        return self.instrument.isin


class Criterion(View, frozen=True):
    text: str
    met: bool
    citation: Citation


class Criteria(Query[list[Criterion]], frozen=True, tag="criteria"):
    by: str
    application: Application | None = None
    prospectus: Prospectus | None = None


class RegisterAlgorithm(Command, frozen=True, tag="algorithm"):
    name: Label
    tested: bool

    trading = False


class Certify(OperatorCommand, frozen=True, tag="certify"):
    participant: str
    name: str
    certified: bool
    reason: Text = ""


class Algorithm(Record, frozen=True, tag="algorithm"):
    owner: str
    name: str
    certified: bool

    table = "algorithm"

    @property
    def key(self) -> Hashable:
        return self.owner, self.name


class Algorithms(Query[list[Algorithm]], frozen=True, tag="algorithms"):
    by: str


class Charge(OperatorCommand, frozen=True, tag="charge"):
    """Opens a sanction case with a notice. `reason` is the alleged breach."""

    market: str
    participant: str
    reason: Text
    breach_on: date | None = None
    learned_on: date | None = None
    hearing: bool = False  # the operator calls one itself
    measure: Measure | None = None  # applied if the firm stays silent
    fine: int | None = None


class Defend(Command, frozen=True, tag="defend"):
    """The written answer, what the firm will say at its hearing, or its further brief."""

    id: int
    message: Text
    hearing: bool = False  # asks for one
    brief: bool = False  # asks, at the hearing, for time to write again

    trading = False


class AllowBrief(OperatorCommand, frozen=True, tag="allow_brief"):
    id: int
    days: Annotated[int, Meta(le=365)] | None = None  # else the least that the rules allow
    reason: Text = ""


class Decide(OperatorCommand, frozen=True, tag="decide"):
    id: int
    measure: Measure
    fine: int | None = None
    closing_only: bool = False  # where the rules give that right, it holds without this
    reason: Text = ""
    costs: Costs = 0


class Appeal(Command, frozen=True, tag="appeal"):
    """To the Appeals Board, and after its ruling to arbitration."""

    id: int

    trading = False


class EnterRuling(OperatorCommand, frozen=True, tag="ruling"):
    id: int
    uphold: bool
    reason: Text = ""
    costs: Costs = 0  # the Appeals Board's fees


class Sanction(Numbered, frozen=True, tag="sanction"):
    market: str
    firm: str
    charge: str
    stage: Stage
    deadline: datetime | None
    timeline: tuple[tuple[datetime, str], ...]
    answered: bool = False
    measure: Measure | None = None
    fine: int | None = None
    public_from: datetime | None = None  # while an upheld measure waits to be announced
    hearing: bool = False
    attends: bool = False
    intended: tuple[Measure, int | None] | None = None  # with its fine
    asks_brief: bool = False
    briefed: bool = False

    table = sequence = "sanction"

    @property
    def due(self) -> datetime | None:
        """A deadline that binds the firm moves the case on. One that binds the operator only shows as late."""
        binds_firm = self.stage in ("notice", "hearing", "brief", "decided", "ruled")
        return self.public_from or (self.deadline if binds_firm else None)


class Sanctions(Query[list[Sanction]], frozen=True, tag="sanctions"):
    by: str


class LateFee(Query[Decimal], frozen=True, tag="late_fee"):
    """The interest on a fee that is so many days overdue."""

    market: str
    amount: Decimal
    days: int
    by: str | None = None


class Ratio(View, frozen=True):
    entries: int
    trades: int
    by_count: Decimal
    by_volume: Decimal | None
    over_limit: bool


class FirmLine(View, frozen=True):
    code: str
    name: str
    role: str
    standing: Standing | None
    ratio: Ratio | None
    score: float | None  # this month so far
    failed_months: int
    demotable: bool
    primary_dealer: bool
    other_codes: tuple[str, ...]
    market: str


class Segments(Query[dict[str, str]], frozen=True, tag="segments"):
    """Each one's code and name."""

    by: str
    market: str


class LeftTogether(Query[list[str]], frozen=True, tag="left_together"):
    """The names of the markets that a firm leaves by resigning from this one. Only the operator may name a firm."""

    by: str
    market: str
    participant: str | None = None


class Firms(Query[list[FirmLine]], frozen=True, tag="firms"):
    by: str
    market: str
