"""What drives a simulated market: the curve, the news, and each bot's habits."""

from datetime import datetime

from engine.model.base import Value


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


class FlowSettings(Value, frozen=True):
    liquid_wait_s: float
    other_wait_s: float
    liquid_makers: int
    other_makers: int


class MakerHabits(Value, frozen=True):
    width: float
    review_s: int
    lag_s: int
    skew: float
    size: int


class TakerHabits(Value, frozen=True):
    informed: bool
    size: int


class Bot(Value, frozen=True):
    maker: MakerHabits | None = None
    taker: TakerHabits | None = None


class Economy(Value, frozen=True):
    seed: int
    start: datetime
    curve: CurveSettings
    flow: FlowSettings
    bots: dict[str, Bot]
