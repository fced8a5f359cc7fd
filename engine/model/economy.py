"""What drives a simulated market: the curve, the news, and each bot's habits."""

from datetime import datetime

from engine.model.base import Value
from engine.model.scenario import Scenario


class Headline(Value, frozen=True):
    headline: str
    moves: dict[str, float]  # basis points, by factor


class CurveSettings(Value, frozen=True):
    long_yield: float
    short_yield: float
    hump: float
    hump_years: float
    breakeven: float
    spreads: dict[str, float]
    volatility: dict[str, float]
    news_per_day: int
    news: tuple[Headline, ...]
    premiums: dict[str, float]


class FlowSettings(Value, frozen=True):
    liquid_wait_s: float
    other_wait_s: float
    liquid_makers: int
    other_makers: int
    size_shares: dict[str, float]


class BlockRates(Value, frozen=True):
    mid_order_s: float
    registration_s: float
    passing_quote_s: float
    mid_met: float


class MakerHabits(Value, frozen=True):
    width: float
    review_s: int
    lag_s: int
    skew: float
    size: int
    away: float = 0.0  # the share of the day for which it leaves a bond unquoted


class TakerHabits(Value, frozen=True):
    informed: bool
    size: int


class DealerHabits(Value, frozen=True):
    """For answering requests, in cash and in repo."""

    width: float
    answer_s: float
    appetite: int
    passes: float
    forgets: float


class ClientHabits(Value, frozen=True):
    size: int
    walks_away: float


class RepoSettings(Value, frozen=True):
    policy_rate: float
    year_slope: float
    spreads: dict[str, float]
    triparty_spread: float
    specials: int
    deepest_special: float


class MistakeRates(Value, frozen=True):
    fat_finger_every_s: int
    wrong_rfq_price: float
    wrong_size: float
    wrong_size_gap_s: int


class DisputeHabits(Value, frozen=True):
    plain_error: float
    notice_s: int
    reply_s: tuple[int, int]
    agrees: float
    reprices: float
    defend_s: int
    appeals: float


class OperatorHabits(Value, frozen=True):
    poll_s: int
    approve_s: int
    sanction_s: int


class Bot(Value, frozen=True):
    maker: MakerHabits | None = None
    taker: TakerHabits | None = None
    dealer: DealerHabits | None = None
    client: ClientHabits | None = None


class Economy(Value, frozen=True):
    seed: int
    start: datetime
    curve: CurveSettings
    flow: FlowSettings
    bots: dict[str, Bot]
    repo: RepoSettings
    mistakes: MistakeRates
    disputes: DisputeHabits
    operator: OperatorHabits
    blocks: BlockRates
    scenario: Scenario | None = None
