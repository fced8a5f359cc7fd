"""All that a desk may do with a venue."""

from dataclasses import dataclass
from datetime import datetime
from typing import Protocol, TypeVar

from engine.model.base import Command, Event, Outcome, Query

T = TypeVar("T")

MAX_SPEED = 3600


@dataclass
class Pace:
    """How market time runs against the wall clock."""

    speed: float = 1
    paused: bool = False
    jump: tuple[datetime, datetime] | None = None  # from, to
    lagging: bool = False
    fault: str | None = None  # why the venue has stopped itself
    offline: bool = False  # the fault is in the line to a class


class Client(Protocol):
    pace: Pace
    revision: int  # grows whenever something may have changed

    async def send(self, command: Command) -> Outcome:
        """Raises `Refusal`. What it returns has been saved."""

    async def ask(self, query: Query[T]) -> T: ...

    async def steer(self, pace: Pace) -> None:
        """Takes its speed, pause and jump. In a class it raises `Refusal` for all but the instructor."""

    def follow(self, firm: str) -> None:
        """From now on, keep the events that this firm may see."""

    def take_events(self) -> list[Event]: ...
