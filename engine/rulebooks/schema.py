"""The shape of a market's rules. A session stores its own copy, so a field added later needs a default."""

from datetime import time
from decimal import Decimal
from typing import Annotated, Generic, Literal, TypeVar

from msgspec import Meta, field

from engine.model.base import Value
from engine.model.refusal import Citation
from engine.model.rfq import RfqKind
from engine.model.values import Phase

T = TypeVar("T")
Count = Annotated[int, Meta(gt=0, le=10**15)]
Seconds = Annotated[int, Meta(gt=0, le=86_400)]
Right = Literal["two_sided", "single_sided", "order"]


class Figure(Citation, Generic[T], frozen=True, kw_only=True):
    value: T


class BookRules(Value, frozen=True, kw_only=True):
    rights: Figure[dict[str, tuple[Right, ...]]]
    pre_market_roles: Figure[tuple[str, ...]]
    min_quote_size: Figure[int]
    min_single_sided_size: Figure[int]
    hidden_size: Figure[bool]
    depth_levels: Figure[Count]
    order_types: Citation
    priority: Citation
    min_fill: Citation
    remainder: Citation
    amendment: Citation
    top_up: Citation
    own_spread: Citation
    self_match: Citation
    opening: Citation
    close: Citation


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
    quote_life_s: Figure[Annotated[int, Meta(ge=0, le=86_400)]]
    tells_count: Figure[bool]
    value_date_days: Figure[Annotated[int, Meta(ge=0, le=3_660)]]


class ClickRules(Value, frozen=True, kw_only=True):
    inventory: Citation
    dealer_page: Citation
    answer_s: Figure[Seconds]
    mid: Citation
    splits: Citation


class RegistrationRules(Value, frozen=True, kw_only=True):
    as_rfq: Figure[bool]
    liquid_min_size: Figure[int]
    report_within_s: Figure[Seconds]


class RepoRules(Value, frozen=True, kw_only=True):
    forms: Citation
    terms: Citation
    max_months: Figure[Annotated[int, Meta(ge=1, le=120)]]
    valuation: Citation
    bilateral_answer_s: Figure[Seconds] | None = None
    indicative: Citation | None = None
    agent_clearing: Citation | None = None
    instructions: Citation | None = None
    allocation_s: Figure[Seconds]
    max_pieces: Figure[tuple[tuple[Count, Count], ...]]  # up to this size, this many bonds
    large_size: Figure[Count]
    large_piece: Figure[int]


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
    book: BookRules | None = None
    rfq: RfqRules | None = None
    click: ClickRules | None = None
    registration: RegistrationRules | None = None
    repo: RepoRules | None = None

    def phase_name(self, phase: Phase) -> str:
        return self.phase_names.get(phase) or phase.replace("pre_", "pre-").replace("_", " ").title()


Rulebook = dict[str, MarketRules]
