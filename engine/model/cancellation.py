"""Asking for a trade to be cancelled or repriced, and the case that follows."""

from collections.abc import Hashable
from datetime import datetime
from decimal import Decimal
from typing import Literal

from engine.model.base import Command, Event, Moment, OperatorCommand, Query, Record, Text, Value, View
from engine.model.refusal import Citation, Refusal
from engine.model.trades import RepoTrade, Trade
from engine.model.values import Side, opposite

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
    assumed: bool = False  # it took a step that the article does not settle


# How the parties' steps begin in a timeline. Stored sessions hold these words, so they stay.
ASKS: dict[Side, str] = {"buy": "The buyer asks", "sell": "The seller asks"}
REFUSES, AGREES, IS_SILENT = "The other party refuses", "The other party agrees", "The other party has not"
_OWN_REPLIES = {REFUSES: "You refuse", AGREES: "You agree", IS_SILENT: "You have not"}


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
    asked_before: tuple[Side, ...] = ()  # only in older sessions

    table = "case"

    @property
    def key(self) -> Hashable:
        return self.trade

    @property
    def requester(self) -> str:
        return self.buyer if self.asked_by == "buy" else self.seller

    @property
    def counterparty(self) -> str:
        return self.seller if self.asked_by == "buy" else self.buyer

    @property
    def due(self) -> datetime | None:
        return _due(self)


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

    @property
    def due(self) -> datetime | None:
        return _due(self)

    def own_timeline(self) -> list[tuple[datetime, str]]:
        """For one of the parties, with what it did itself in the second person. Each may have asked in turn."""
        side = self.asked_by if self.mine else opposite(self.asked_by)
        steps, replying = [], False
        for at, text in self.timeline:
            if text.startswith(tuple(ASKS.values())):
                replying = not text.startswith(ASKS[side])
            for theirs, own in _OWN_REPLIES.items() if replying else [(ASKS[side], "You ask")]:
                text = own + text.removeprefix(theirs) if text.startswith(theirs) else text
            steps.append((at, text))
        return steps


def _due(case: Case | CaseView) -> datetime | None:
    if case.status not in OPEN_CASES:
        return None
    return case.reply_due if case.status == "awaiting_reply" else case.decision_due


class Cancellation(Query[CaseView], frozen=True, tag="cancellation"):
    by: str
    trade: int
    market: str | None = None


class CaseLine(View, frozen=True):
    case: CaseView
    trade: Trade | RepoTrade
    assumed: tuple[str, ...] = ()  # which of reply_due and decision_due the article does not give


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
    end_citation: Citation  # for both ends
    agreement_ends: datetime | None  # None if the other party may agree for as long as a case is open


def too_late_to_ask(last: datetime, rule: Citation) -> Refusal:
    message = (
        f"Requests for this trade were taken until {last:%H:%M on %a %d %b}, just after the close. It stands."
    )
    return Refusal("phase", rule, message)


def too_late_to_agree(last: datetime, rule: Citation) -> Refusal:
    message = f"The parties could agree until {last:%H:%M on %a %d %b}, just after the close."
    return Refusal("phase", rule, f"{message} Only the poll can cancel it now.")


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
