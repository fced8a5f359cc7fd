"""The three kinds of message: commands change the venue, queries read it, events say what happened."""

from collections.abc import Hashable
from datetime import datetime
from typing import Annotated, ClassVar, Generic, TypeVar

from msgspec import Meta, Struct

Result = TypeVar("Result", covariant=True)

Label = Annotated[str, Meta(min_length=1, max_length=64)]
Text = Annotated[str, Meta(max_length=2_000)]
Moment = Annotated[datetime, Meta(tz=False)]  # on the market's clock


class Value(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True, gc=False):
    """Plain immutable data. Like an event it is in no cycle, so the garbage collector need not visit it."""


class Command(Value, frozen=True, tag_field="op"):
    by: str

    throttled: ClassVar[bool] = True
    trading: ClassVar[bool] = True  # and so closed to a suspended firm


class OperatorCommand(Command, frozen=True):
    """Only the operator may send it, and it goes in the audit trail with its `reason`."""

    throttled = False


Sent = tuple[datetime, Command]


class Query(Value, Generic[Result], frozen=True, tag_field="op"):
    """A question whose answer has the type `Result`."""


class View(Struct, frozen=True):
    """Part of an answer. Every field is sent, so a reader never has to know a default."""


class Event(Struct, frozen=True, omit_defaults=True, tag_field="event", gc=False):
    time: datetime


class Record(Event, frozen=True):
    """An event that is also the whole new state of one thing, such as a trade or a market's phase.

    The ledger keeps the latest record for each key, so restoring a session never runs a rule again.
    """

    table: ClassVar[str]

    @property
    def key(self) -> Hashable:
        raise NotImplementedError

    @property
    def due(self) -> datetime | None:
        """When the venue must next act on this record."""
        return None


class Numbered(Record, frozen=True):
    """A record with an id. Kinds that share a `sequence` never share an id."""

    id: int

    sequence: ClassVar[str]

    @property
    def key(self) -> Hashable:
        return self.id


class Outcome(Struct, frozen=True):
    """What a command did, as its sender may see it."""

    events: list[Event]
    id: int | None = None
