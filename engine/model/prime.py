"""MTS Prime: a Prime's hold on its Third Party Clients, and the market's extra statistics."""

from collections.abc import Hashable
from decimal import Decimal
from typing import Annotated, Literal

from msgspec import Meta

from engine.model.base import Command, Label, Moment, Query, Record, View
from engine.model.book import MAIN_REF, OwnQuote
from engine.model.trades import DayFigures
from engine.model.values import Side

CLIENT = "third_party_client"
Entry = Literal["order", "quote", "rfq", "accept"]


class SetCreditLine(Command, frozen=True, tag="credit_line"):
    client: str
    line: Annotated[int, Meta(ge=0, le=10**15)]

    trading = False


class BlockClient(Command, frozen=True, tag="block"):
    client: str
    blocked: bool = True

    trading = False


class DeleteClientQuote(Command, frozen=True, tag="client_withdraw"):
    client: str
    isin: str
    ref: Label = MAIN_REF

    trading = False


class ClientTerms(Record, frozen=True, tag="client_terms"):
    client: str
    prime: str
    line: int | None
    blocked: bool

    table = "client_terms"

    @property
    def key(self) -> Hashable:
        return self.client


class CreditLine(View, frozen=True):
    """Gross nominal: a sale uses it just as a purchase does."""

    client: str
    prime: str
    line: int | None
    traded: int
    resting: int
    blocked: bool

    @property
    def free(self) -> int | None:
        return None if self.line is None else max(self.line - self.traded - self.resting, 0)


class Credit(Query[list[CreditLine]], frozen=True, tag="credit"):
    """A client's own line, or those of a Prime's clients."""

    by: str


class Copied(Record, frozen=True, tag="drop_copy"):
    id: int  # in its Prime's own series
    prime: str
    client: str
    entry: Entry
    isin: str
    side: Side
    size: int
    price: Decimal | None

    table = "drop_copy"

    @property
    def key(self) -> Hashable:
        return self.prime, self.id


class DropCopy(Query[list[Copied]], frozen=True, tag="drop_copy"):
    """What a Prime's clients have sent today, oldest first."""

    by: str
    since: Moment | None = None


class ClientQuotes(Query[list[OwnQuote]], frozen=True, tag="client_quotes"):
    by: str


class Hour(View, frozen=True):
    hour: int
    figures: DayFigures


class Periods(View, frozen=True):
    hours: list[Hour]
    lifetime: DayFigures | None  # since the session began


class PeriodStatistics(Query[Periods], frozen=True, tag="period_statistics"):
    by: str
    market: str
    isin: str
