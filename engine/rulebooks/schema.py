"""The shape of a market's rules. A session stores its own copy, so a field added later needs a default."""

from datetime import time
from decimal import Decimal
from typing import Annotated, Generic, Literal, TypeVar

from msgspec import Meta, field

from engine.model.base import Value
from engine.model.publication import Regime
from engine.model.reference import Sector
from engine.model.refusal import Citation
from engine.model.rfq import RfqKind
from engine.model.settlement import Sender
from engine.model.values import Phase

T = TypeVar("T")
Count = Annotated[int, Meta(gt=0, le=10**15)]
Seconds = Annotated[int, Meta(gt=0, le=86_400)]
SecondsOrNone = Annotated[int, Meta(ge=0, le=86_400)]
Days = Annotated[int, Meta(ge=0, le=3_660)]
TradingDays = Annotated[int, Meta(ge=1, le=260)]
Months = Annotated[int, Meta(ge=0, le=120)]
ListingCheck = Literal["listed_elsewhere", "transferable", "at_depository"]
Right = Literal["two_sided", "single_sided", "order"]


class Figure(Citation, Generic[T], frozen=True, kw_only=True):
    value: T


class BookRules(Value, frozen=True, kw_only=True):
    rights: Figure[dict[str, tuple[Right, ...]]]
    pre_market_roles: Figure[tuple[str, ...]]
    min_quote_size: Figure[int]
    min_single_sided_size: Figure[int]
    hidden_size: Figure[bool]
    strikers: Figure[bool]
    depth_levels: Figure[Count]
    order_types: Citation
    priority: Citation
    min_fill: Citation | None = None  # with none, the minimum binds what is entered and not each fill
    remainder: Citation | None = None  # with none, what is left of a quote stays however small
    any_remainder: Citation | None = None
    fill_and_kill: Citation | None = None  # where it is the only type of order that is stated
    amendment: Citation
    top_up: Citation
    own_spread: Citation
    self_match: Citation
    opening: Citation
    close: Citation
    picked_off_s: Figure[Seconds] = Figure(value=60, assumed=True, topic="book.picked_off_s")


class RfqRules(Value, frozen=True, kw_only=True):
    requesters: Figure[tuple[str, ...]]
    responders: Figure[tuple[str, ...]]
    min_dealers: Figure[Count]
    max_dealers: Figure[Count]
    needs_enabling: Figure[bool]
    kinds: Citation
    life_s: Figure[dict[RfqKind, Seconds]]  # which also says what kinds there are
    max_legs: Figure[Count]
    two_phases: Figure[bool]
    execution_s: Figure[Seconds]
    extension_s: Figure[Seconds]
    quote_life_s: Figure[SecondsOrNone]
    tells_count: Figure[bool]
    value_date_days: Figure[Days]
    tick: Figure[Decimal] | None = None  # where it is not the order book's
    own_spread: Citation = Citation(assumed=True, topic="rfq.own_spread")


class ClickRules(Value, frozen=True, kw_only=True):
    inventory: Citation
    dealer_page: Citation
    answer_s: Figure[Seconds]
    mid: Citation
    splits: Citation


class RegistrationRules(Value, frozen=True, kw_only=True):
    as_rfq: Figure[bool]
    liquid_min_size: Figure[int]
    other_min_size: Figure[int]
    report_within_s: Figure[SecondsOrNone]
    from_best: Citation | None = None


class MidPriceRules(Value, frozen=True, kw_only=True):
    orders: Citation
    crossing: Citation = Citation(assumed=True, topic="mid_price.crossing")
    max_spread: Figure[Decimal]
    fallback_market: Figure[str]
    liquid_min_size: Figure[Count]
    other_min_size: Figure[Count]


class PrimeRules(Value, frozen=True, kw_only=True):
    clients: Citation
    credit_line: Citation
    control: Citation
    statistics: Citation


class Segment(Value, frozen=True, kw_only=True):
    """What one Segment does differently from its market. Its calendar is that of its currency."""

    name: str
    currency: Figure[str]
    hours: Figure[tuple[time, time]] | None = None  # within the market's
    roles: Figure[tuple[str, ...]] | None = None
    min_size: Figure[Count] | None = None
    increment: Figure[Count] | None = None
    settlement_days: Figure[Annotated[int, Meta(ge=0, le=30)]] | None = None


class RepoRules(Value, frozen=True, kw_only=True):
    forms: Citation
    terms: Citation
    max_months: Figure[Annotated[int, Meta(ge=1, le=120)]]
    valuation: Citation
    bilateral_answer_s: Figure[Seconds] | None = None
    indicative: Citation | None = None
    agent_clearing: Citation | None = None
    clearing_eligibility: Citation | None = None
    instructions: Citation | None = None
    allocation_s: Figure[Seconds]
    max_pieces: Figure[tuple[tuple[Count, Count], ...]]  # up to this size, this many bonds
    large_size: Figure[Count]
    large_piece: Figure[int]
    least_term: Citation | None = None
    index_published_day: Figure[Annotated[int, Meta(ge=1, le=28)]] | None = None
    reserved_size: Citation | None = None
    pieces: Citation = Citation(assumed=True, topic="repo.pieces")
    lot: Figure[Count] = Figure(value=1_000, assumed=True, topic="repo.lot")
    unallocated: Citation = Citation(assumed=True, topic="repo.unallocated")


class CancellationRules(Value, frozen=True, kw_only=True):
    test: Figure[Literal["poll", "bv_mid", "bpv", "repo"]]
    after_close_s: Figure[SecondsOrNone]
    reply_s: Figure[Seconds]
    window_s: Figure[Seconds]
    decision_s: Figure[SecondsOrNone]
    decision_from_request: Figure[bool]
    min_answers: Figure[Annotated[int, Meta(ge=3, le=20)]]
    max_answers: Figure[Annotated[int, Meta(ge=3, le=20)]]
    own_loss: Citation | None = None
    amendment: Citation | None = None
    reveal: Citation | None = None
    reference_market: Figure[str] | None = None
    spread_days: Figure[Count] | None = None
    factor: Figure[Decimal] | None = None
    bpv_multiples: Figure[tuple[Count, Count]] | None = None
    bpv_months: Figure[Months] | None = None
    comparable_size: Figure[Count] | None = None
    comparable_s: Figure[Seconds] | None = None
    deviation_bp: Figure[Count] | None = None
    least_loss: Figure[tuple[int, int]] | None = None


class BreakerRules(Value, frozen=True, kw_only=True):
    static_percent: Figure[tuple[Decimal, Decimal, Decimal, Decimal]]
    dynamic_percent: Figure[tuple[Decimal, Decimal, Decimal, Decimal]]
    dynamic_s: Figure[Seconds]
    renewals: Figure[tuple[Annotated[time, Meta(tz=False)], ...]]
    halt_s: Figure[Seconds]
    readmission: Citation | None = None


class AllocationRules(Value, frozen=True, kw_only=True):
    bonds: Figure[Count]
    linkers: Figure[Count]
    min_holders: Figure[Count]
    min_days_left: Figure[Days]
    liquid_months: Figure[Months]
    time_s: Figure[Seconds]
    points: Citation
    strategy_s: Figure[Seconds]
    pass_mark: Figure[Count]
    bottom_percent: Figure[Annotated[int, Meta(ge=1, le=100)]]
    other_failed_months: Figure[tuple[Count, Count]]


class CommitmentRules(Value, frozen=True, kw_only=True):
    size_gap_percent: Figure[Count]
    exemptions: Citation
    failed_months: Figure[tuple[Count, Count]]
    time_percent: Figure[Count] | None = None
    min_bonds: Figure[Count] | None = None
    notice_days: Figure[Annotated[int, Meta(ge=0, le=260)]] | None = None
    allocation: AllocationRules | None = None
    ministry: Citation | None = None


class MembershipRules(Value, frozen=True, kw_only=True):
    entities: Figure[tuple[str, ...]]
    min_capital: Figure[int]
    lei_and_test: Figure[bool]
    market_maker_roles: Figure[tuple[str, ...]]
    cure_months: Figure[Months]
    resignation_months: Figure[Months]
    suspension: Citation
    revocation: Figure[Literal["sanction", "any"]] | None = None  # where another article ends a suspension
    closing_positions: Citation | None = None
    precaution: Citation | None = None  # where it is not in the article on suspension
    precautionary_days: Figure[TradingDays] | None = None
    exclusion_months: Figure[Months]
    exclusion_resolution: Citation | None = None
    reapply_months: Figure[Months]
    algorithms: Citation
    min_outstanding: Figure[int]
    rating: Figure[Literal["none", "unless_government", "always"]]
    listing_discretion: Figure[bool]
    listing_checks: Figure[tuple[ListingCheck, ...]] | None = None
    foreign_currency_sovereigns: Citation | None = None
    listed_sectors: Figure[tuple[Sector, ...]] | None = None
    monthly_review: Citation | None = None
    reply_days: Figure[TradingDays] = Figure(value=10, assumed=True, topic="membership.reply_days")
    public_bodies: Citation | None = None  # where the article leaves them to another document
    primary_dealer_countries: Figure[Count] | None = None
    primary_dealer_roles: Figure[tuple[str, ...]] | None = None
    member_elsewhere_roles: Figure[tuple[str, ...]] | None = None
    backed_capital: Citation | None = None
    contacts: Citation | None = None
    client_vetting: Citation | None = None
    client_suspension: Citation | None = None
    register: Citation | None = None
    rejection_reasons: Citation | None = None
    revocable_roles: Figure[dict[str, str]] | None = None  # and what each falls to
    maker_suspension_months: Figure[Annotated[int, Meta(ge=1, le=120)]] | None = None
    reapply_from_suspension: Citation | None = None


class InquiryRules(Value, frozen=True, kw_only=True):
    abuse: Citation
    conditions: Citation
    conduct: Citation
    answer_days: Figure[TradingDays]


class ConductRules(Value, frozen=True, kw_only=True):
    watch: Citation
    inquiry_s: Figure[Seconds]
    window_s: Figure[Seconds]
    large_size: Figure[Count]
    size_multiple: Figure[Annotated[int, Meta(ge=2, le=1_000)]]
    layers: Figure[Annotated[int, Meta(ge=2, le=100)]]
    near_spreads: Figure[Count]
    flash_s: Figure[Seconds]
    repeats: Figure[Annotated[int, Meta(ge=2, le=100)]]
    repeat_s: Figure[Seconds]
    mid_shift_percent: Figure[Count]
    page_gap_percent: Figure[Count]
    closing_s: Figure[Seconds]
    final_s: Figure[Seconds]
    held_s: Figure[Seconds]
    same_price_ticks: Figure[Annotated[int, Meta(ge=0, le=1_000)]]
    matched_s: Figure[Seconds]


class FeeRules(Value, frozen=True, kw_only=True):
    invoices: Citation
    payment_days: Figure[Days]


class SanctionRules(Value, frozen=True, kw_only=True):
    measures: Citation
    answer_days: Figure[Days]
    fines: Figure[tuple[Count, Count]] | None = None
    decision_days: Figure[Days] | None = None
    appeal_days: Figure[Days] | None = None
    ruling_days: Figure[Days] | None = None
    arbitration_days: Figure[Days] | None = None
    publication_days: Figure[Days] | None = None
    late_fee_days: Figure[Days] | None = None
    late_fee_percent: Figure[Decimal] | None = None
    hearing_days: Figure[TradingDays] = Figure(value=5, assumed=True, topic="sanctions.hearing_days")
    start_within_months: Figure[tuple[Months, Months]] | None = (
        None  # of learning of a breach, and of the breach
    )
    intended_measure: Citation | None = None
    hearing_first: Citation | None = None  # where the article does not put the decision after it
    called_hearing: Citation | None = None
    brief_days: Figure[Annotated[int, Meta(ge=1, le=365)]] | None = None
    costs: Citation | None = None
    board_fees: Citation | None = None
    public_censure: Figure[bool] | None = None


class SettlementRules(Value, frozen=True, kw_only=True):
    sent_by: Figure[Sender]
    cut_off: Figure[Annotated[time, Meta(tz=False)]]
    fail_percent: Figure[Annotated[int, Meta(ge=0, le=100)]]
    cash_fail_percent: Figure[Annotated[int, Meta(ge=0, le=100)]]
    recovery_percent: Figure[Annotated[int, Meta(ge=0, le=100)]]
    recycle_days: Figure[TradingDays]
    buy_in_days: Figure[TradingDays]
    recycled_country: Figure[str] | None = None  # where `recycle_days` is for one government's bonds
    other_recycle_days: Figure[TradingDays] | None = None
    depositories: Figure[Annotated[tuple[str, ...], Meta(min_length=1, max_length=99)]] | None = None


class PublicationRules(Value, frozen=True, kw_only=True):
    shows: Figure[Regime]
    delay_s: Figure[Annotated[int, Meta(ge=0, le=3_600)]]
    levels: Figure[Count] | None = None
    hide_size_above: Figure[Count] | None = None
    ssti: Figure[Count] | None = None
    large_in_scale: Figure[Count] | None = None


class MarketRules(Value, frozen=True, kw_only=True):
    name: str
    roles: Figure[tuple[str, ...]]
    hours: Figure[dict[Phase, time]]  # when each phase starts
    phase_names: dict[Phase, str] = field(default_factory=dict)
    listing: Citation
    last_trading_day: Citation
    min_size: Figure[Count]
    increment: Figure[Count]
    max_size: Figure[Count]
    tick: Figure[Decimal]
    short_tick: Figure[Decimal]
    short_tick_months: Figure[Annotated[int, Meta(ge=0, le=1_200)]]
    yield_entry: Citation
    price_band_percent: Figure[Decimal]
    messages_per_second: Figure[Count]
    settlement_days: Figure[Annotated[int, Meta(ge=0, le=30)]]
    ccp_anonymity: Figure[bool]
    max_spread_cents: Figure[dict[str, Annotated[tuple[Count, ...], Meta(min_length=1, max_length=4)]]]
    max_spread_beyond: Citation
    max_bill_spread_bp: Figure[int]
    operator: Citation
    debt_office: Figure[Literal["all", "primary_dealers", "market_makers", "none"]]
    incident: Citation
    grey_market: Citation
    settlement: SettlementRules
    publication: PublicationRules
    order_ratio_limit: Figure[Count] | None = None
    size_notice_days: Figure[TradingDays] = Figure(value=5, assumed=True, topic="size_notice_days")
    smaller_issue: Figure[bool] = Figure(value=True, assumed=True, topic="smaller_issue")
    least_min_size: Figure[Count] | None = None
    least_increment: Figure[Count] | None = None
    ways_to_trade: Citation = Citation(assumed=True, topic="ways_to_trade")
    services: Citation = Citation(assumed=True, topic="services")
    outright_only: Citation | None = None  # where it is not in the article on ways to trade
    no_ccp: Citation | None = None
    settles_on_issue: Figure[bool] = Figure(value=True, assumed=True, topic="settles_on_issue")
    settles_on_target: Citation | None = None  # with none, on the days of the bond's own currency
    trading_days: Citation | None = None
    incident_trades: Citation | None = None  # where it is not in the article on incidents
    failed_issue: Citation | None = None  # an older session cites `grey_market` for it
    withdrawn_bond: Citation | None = None
    own_hours: Citation | None = None
    term_hours: Citation | None = None
    no_early_open: Citation | None = None  # nor an early close, where the article does not rule them out
    book: BookRules | None = None
    rfq: RfqRules | None = None
    click: ClickRules | None = None
    registration: RegistrationRules | None = None
    mid_price: MidPriceRules | None = None
    prime: PrimeRules | None = None
    segments: dict[str, Segment] = field(default_factory=dict)
    repo: RepoRules | None = None
    cancellation: CancellationRules | None = None
    breakers: BreakerRules | None = None
    commitments: CommitmentRules | None = None
    membership: MembershipRules | None = None
    sanctions: SanctionRules | None = None
    inquiries: InquiryRules | None = None
    fees: FeeRules | None = None
    conduct: ConductRules | None = None

    def phase_name(self, phase: Phase) -> str:
        return self.phase_names.get(phase) or phase.replace("pre_", "pre-").replace("_", " ").title()


Rulebook = dict[str, MarketRules]
