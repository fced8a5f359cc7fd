"""A scenario: scripted news and mishaps, an objective and risk limits. It is also the shape of a trainer's file."""

from collections.abc import Hashable
from datetime import datetime, time
from decimal import Decimal
from typing import Annotated, Literal

from msgspec import Meta, field

from engine.model.base import Label, Query, Record, Text, Value, View
from engine.model.reference import Isin

Measure = Literal[
    "pnl",
    "loss",
    "bpv",
    "position",
    "bought",
    "sold",
    "volume",
    "passive",
    "lent",
    "borrowed",
    "lending_rate",
]
Mishap = Literal[
    "fat_finger",
    "halt",
    "resume",
    "incident",
    "end_incident",
    "cancel_incident",
    "cut_auction",
    "pull_auction",
]
BasisPoints = Annotated[float, Meta(ge=-300, le=300)]


class Story(Value, frozen=True):
    at: time
    headline: Text
    moves: dict[str, BasisPoints] = field(default_factory=dict)  # yields, by factor
    repo: dict[str, BasisPoints] = field(default_factory=dict)  # specific repo rates, by ISIN


class Cue(Value, frozen=True):
    at: time
    do: Mishap
    bond: str | None = None
    since: time | None = None  # an incident's first impact


class NewIssue(Value, frozen=True):
    """An invented bond in its grey market. Its other terms and its markets are those of `like`."""

    isin: Isin
    like: str
    coupon: Decimal
    years: Annotated[int, Meta(ge=1, le=50)]


class Target(Value, frozen=True):
    measure: Measure
    at_least: Decimal | None = None
    at_most: Decimal | None = None
    bond: str | None = None

    def allows(self, figure: Decimal) -> bool:
        return (self.at_least is None or figure >= self.at_least) and (
            self.at_most is None or figure <= self.at_most
        )


class Scenario(Value, frozen=True):
    version: int
    title: Label
    briefing: Text
    role: str
    market: str
    start: time
    end: time
    goals: Annotated[tuple[Target, ...], Meta(min_length=1, max_length=6)]
    limits: Annotated[tuple[Target, ...], Meta(max_length=6)] = ()
    news: tuple[Story, ...] = ()
    events: tuple[Cue, ...] = ()
    volatility: Annotated[float, Meta(ge=0, le=10)] = 1.0  # times the usual
    new_issue: NewIssue | None = None


class Breach(Value, frozen=True):
    limit: int  # its place in the scenario's limits
    time: datetime
    figure: Decimal


class Scorecard(Record, frozen=True, tag="scorecard"):
    """What later trading cannot undo: each limit's first breach, and the figures at the end."""

    owner: str
    breaches: tuple[Breach, ...] = ()
    final: tuple[Decimal, ...] | None = None  # the goals' figures, then the limits'

    table = "scorecard"

    @property
    def key(self) -> Hashable:
        return self.owner


class Reading(View, frozen=True):
    target: Target
    figure: Decimal
    met: bool
    breach: Breach | None


class ScenarioReport(View, frozen=True):
    title: str
    briefing: str
    start: datetime
    end: datetime
    verdict: Literal["running", "passed", "failed", "watching"]
    goals: list[Reading]
    limits: list[Reading]


class ScenarioProgress(Query[ScenarioReport | None], frozen=True, tag="scenario"):
    """None in a session without a scenario. A firm outside the scenario's market only watches."""

    by: str
