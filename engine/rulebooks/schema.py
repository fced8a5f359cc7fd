"""The shape of a market's rules. A session stores its own copy, so a field added later needs a default."""

from datetime import time
from decimal import Decimal
from typing import Annotated, Generic, Literal, TypeVar

from msgspec import Meta, field

from engine.model.base import Value
from engine.model.refusal import Citation
from engine.model.values import Phase

T = TypeVar("T")
Count = Annotated[int, Meta(gt=0, le=10**15)]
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


class MarketRules(Value, frozen=True, kw_only=True):
    name: str
    roles: Figure[tuple[str, ...]]
    hours: Figure[dict[Phase, time]]  # when each phase starts
    phase_names: dict[Phase, str] = field(default_factory=dict)
    listing: Citation
    min_size: Figure[Count]
    increment: Figure[Count]
    max_size: Figure[Count]
    tick: Figure[Decimal]
    short_tick: Figure[Decimal]
    short_tick_months: Figure[int]
    yield_entry: Citation
    price_band_percent: Figure[Decimal]
    messages_per_second: Figure[Count]
    settlement_days: Figure[Annotated[int, Meta(ge=0, le=30)]]
    ccp_anonymity: Figure[bool]
    max_spread_cents: Figure[dict[str, tuple[Count, Count, Count, Count]]]
    max_bill_spread_bp: Figure[int]
    book: BookRules | None = None

    def phase_name(self, phase: Phase) -> str:
        return self.phase_names.get(phase) or phase.replace("pre_", "pre-").replace("_", " ").title()


Rulebook = dict[str, MarketRules]
