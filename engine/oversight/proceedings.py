"""The steps that inquiries, applications and invoices share."""

from datetime import datetime
from typing import TypeVar

from msgspec.structs import replace

from engine.bonds.calendar import TARGET
from engine.model.proceedings import Proceeding, Turn
from engine.model.refusal import ASSUMPTION, PROTOCOL, Refusal
from engine.model.values import OPERATOR
from engine.model.wording import counted
from engine.rulebooks.schema import Figure
from engine.trading.ledger import Ledger

P = TypeVar("P", bound=Proceeding)


def trading_days_on(moment: datetime, days: int) -> datetime:
    return datetime.combine(TARGET.add(moment.date(), days), moment.time())


def time_allowed(days: Figure[int], unit: str) -> str:
    """For a step whose article sets no deadline, so that ours is not read as the article's."""
    return f" The time allowed, {counted(days.value, unit)}, is a {ASSUMPTION}." if days.assumed else ""


def step(
    ledger: Ledger, proceeding: P, state: str, turn: Turn, what: str, deadline: datetime | None = None
) -> None:
    """Records it, and tells the firm."""
    now = ledger.now
    timeline = *proceeding.timeline, (now, what)
    ledger.record(replace(proceeding, time=now, state=state, turn=turn, deadline=deadline, timeline=timeline))
    then = f" Answer on the Cases page by {deadline:%d %b %Y}." if deadline and turn == "firm" else ""
    ledger.notify(proceeding.firm, f"{proceeding.title}. {what}{then}", proceeding.citation)


def open_proceeding(ledger: Ledger, kind: type[P], by: str, proceeding_id: int) -> P:
    proceeding = ledger.table(kind).get(proceeding_id)
    if proceeding is None or by not in (proceeding.firm, OPERATOR):
        raise Refusal("unknown", PROTOCOL, f"You have no {kind.noun} {proceeding_id}.")
    if proceeding.turn == "nobody":
        raise Refusal("state", PROTOCOL, f"{proceeding.title} is over: {proceeding.state}.")
    return proceeding


def own_proceeding(ledger: Ledger, kind: type[P], by: str, proceeding_id: int) -> P:
    proceeding = open_proceeding(ledger, kind, by, proceeding_id)
    if by != proceeding.firm:
        raise Refusal("role", PROTOCOL, f"That step is {proceeding.firm}'s to take. Wait for it.")
    return proceeding
