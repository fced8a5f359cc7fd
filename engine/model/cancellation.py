"""Asking for a trade to be cancelled or repriced, and the case that follows."""

from collections.abc import Hashable
from datetime import datetime
from decimal import Decimal
from typing import Literal

from engine.model.base import Command, Event, Moment, OperatorCommand, Query, Record, Text, Value, View
from engine.model.refusal import Citation
from engine.model.trades import RepoTrade, Trade
from engine.model.values import Side

CaseStatus = Literal[
    "awaiting_reply", "awaiting_poll", "awaiting_operator", "cancelled", "repriced", "stands"
]
Test = Literal["poll", "bv_mid", "trimmed_poll", "bpv", "repo"]
Pair = tuple[Decimal, Decimal]  # bid, ask

OPEN_CASES = ("awaiting_reply", "awaiting_poll", "awaiting_operator")


class RequestCancellation(Command, frozen=True, tag="cancel_request"):
    """With a `price`, it asks for the trade to be repriced instead."""

    trade: int
    reason: Text = ""
    price: Decimal | None = None
    market: str | None = None

    trading = False


class ReplyToCancellation(Command, frozen=True, tag="cancel_reply"):
    trade: int
    agree: bool
    market: str | None = None

    trading = False


class EnterPoll(OperatorCommand, frozen=True, tag="cancel_poll"):
    trade: int
    quotes: tuple[Pair, ...] | None = None
    prices: tuple[Decimal, ...] | None = None
    dealers: tuple[str, ...] = ()
    market: str | None = None
    reason: Text = ""


class AmendPrice(OperatorCommand, frozen=True, tag="amend"):
    trade: int
    approve: bool = True
    reason: Text = ""


class Finding(Value, frozen=True):
    """A unilateral test, with its working line by line."""

    test: Test
    cancel: bool
    working: tuple[str, ...]
    low: Decimal | None = None
    high: Decimal | None = None


class Case(Record, frozen=True, tag="case_changed"):
    """Its words name no firm, so that an anonymous trade stays so."""

    trade: int
    market: str
    buyer: str
    seller: str
    asked_by: Side
    reason: str
    status: CaseStatus
    requested: datetime
    window_ends: datetime
    reply_due: datetime
    decision_due: datetime
    timeline: tuple[tuple[datetime, str], ...]
    citation: Citation
    price: Decimal | None = None
    finding: Finding | None = None
    asked_before: tuple[Side, ...] = ()  # for cancellation, in earlier cases on this trade

    table = "case"

    @property
    def key(self) -> Hashable:
        return self.trade

    @property
    def requester(self) -> str:
        return self.buyer if self.asked_by == "buy" else self.seller

    @property
    def asked_to_cancel(self) -> tuple[Side, ...]:
        return self.asked_before if self.price else (*self.asked_before, self.asked_by)

    @property
    def counterparty(self) -> str:
        return self.seller if self.asked_by == "buy" else self.buyer

    @property
    def due(self) -> datetime | None:
        if self.status not in OPEN_CASES:
            return None
        return self.reply_due if self.status == "awaiting_reply" else self.decision_due


class CaseView(Event, frozen=True, tag="cancellation"):
    trade: int
    market: str
    asked_by: Side
    mine: bool  # whether the viewer asked
    reason: str
    status: CaseStatus
    requested: datetime
    window_ends: datetime
    reply_due: datetime
    decision_due: datetime
    timeline: tuple[tuple[datetime, str], ...]
    citation: Citation
    price: Decimal | None = None
    test: Test | None = None
    working: tuple[str, ...] = ()
    low: Decimal | None = None
    high: Decimal | None = None


class Cancellation(Query[CaseView], frozen=True, tag="cancellation"):
    by: str
    trade: int
    market: str | None = None


class CaseLine(View, frozen=True):
    case: CaseView
    trade: Trade | RepoTrade


class Cancellations(Query[list[CaseLine]], frozen=True, tag="cancellations"):
    by: str
    since: Moment | None = None


class Routes(View, frozen=True):
    """What is still open to a party of a trade."""

    window_ends: datetime
    requests_end: datetime
    test: str
    citation: Citation
    may_reprice: bool


class CancellationRoutes(Query[Routes], frozen=True, tag="cancel_routes"):
    by: str
    trade: int


class PollAnswer(View, frozen=True):
    dealer: str
    bid: Decimal
    ask: Decimal


class PollAnswers(Query[list[PollAnswer]], frozen=True, tag="poll_answers"):
    """For the operator: where bot dealers other than the parties saw the market at the time of the trade."""

    by: str
    trade: int
