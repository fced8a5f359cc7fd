"""The life of a request for quotes, in one table. A market with one phase starts at "executing"."""

from typing import Literal

from engine.model.refusal import Refusal
from engine.model.rfq import Answer, QuoteState, Rfq, RfqState
from engine.rulebooks.schema import RfqRules

Step = Literal["quote", "withdraw", "await", "execute", "extend", "accept", "finish", "cancel", "expire"]

LIFE: dict[tuple[RfqState, Step], RfqState] = {
    ("collecting", "quote"): "collecting",
    ("collecting", "withdraw"): "collecting",
    ("collecting", "await"): "collecting",  # to execute on the first quote
    ("collecting", "execute"): "executing",
    ("collecting", "cancel"): "cancelled",
    ("collecting", "expire"): "expired",
    ("executing", "quote"): "executing",
    ("executing", "withdraw"): "executing",
    ("executing", "extend"): "executing",
    ("executing", "accept"): "executing",  # one leg of a list
    ("executing", "finish"): "traded",
    ("executing", "cancel"): "cancelled",
    ("executing", "expire"): "expired",
}
DEALERS_STEPS = ("quote", "withdraw")


def after(rfq: Rfq, step: Step, rules: RfqRules) -> RfqState:
    """The state that a step leads to. Raises `Refusal` if the table has no such step."""
    if state := LIFE.get((rfq.state, step)):
        return state
    if rfq.state == "collecting":
        cause = (
            "In Quote Collection every quote is only indicative."
            if step != "extend"
            else "There is no phase to extend yet."
        )
        raise Refusal("state", rules.two_phases, f"{cause} Open the Execution Phase first.")
    if rfq.state == "executing":
        raise Refusal("state", rules.two_phases, _nothing_to_open(rfq))
    timed_out = rules.execution_s if rfq.execution_ends and rfq.execution_ends < rfq.ends else rules.life_s
    citation = timed_out if rfq.state == "expired" else rules.two_phases
    ended = "was cancelled" if rfq.state == "cancelled" else rfq.state
    raise Refusal("state", citation, f"RFQ {rfq.id} {ended} at {rfq.time:%H:%M:%S}. It takes a new request.")


def _nothing_to_open(rfq: Rfq) -> str:
    ready = any(quote_state(rfq, answer) == "executable" for answer in rfq.answers.values())
    then = "Accept" if ready else "Wait for"
    if rfq.agreed:
        return f"A registration has no Execution Phase to open. {then} {rfq.dealers[0]}'s reply, or cancel."
    cause = (
        "Here a quote is firm at once, with no Execution Phase" if rfq.firm else "The Execution Phase is open"
    )
    return f"{cause}. {then} a quote, or cancel."


def quote_state(rfq: Rfq, answer: Answer | None) -> QuoteState:
    if answer is None:
        return "waiting"
    if not answer.levels:
        return "passed"
    if answer.suspended:
        return "suspended"
    return "executable" if rfq.execution_ends or rfq.firm else "indicative"
