"""A settlement instruction in words."""

from engine.model.settlement import (
    Instruction,
    InstructionDetail,
    SettlementState,
)
from engine.model.wording import size_text
from mtstui import formats
from mtstui.desk.desk import Desk
from mtstui.widgets.spans import Line, Span, facts, wrapped

TONES: dict[SettlementState, str] = {
    "waiting": "warn",
    "instructed": "",
    "settled": "up",
    "failed": "down",
    "recycled": "warn",
    "bought_in": "down",
    "sold_out": "down",
    "cancelled": "dim",
}
_LEGS = {"trade": "", "start": "Repo start: ", "end": "Repo end: "}
_STEP_WIDTH = 24


def story(desk: Desk, detail: InstructionDetail, width: int) -> list[Line]:
    """The terms, then each step so far with the latest first. Only the latest day of recycling is told."""
    one = detail.instruction
    way = "receives {} from" if one.direction == "receive" else "delivers {} to"
    bonds = way.format(f"{size_text(one.size)} {security(desk, one)}")
    terms = (
        f"{_LEGS[one.leg]}{one.firm} {bonds} {one.counterparty} on {one.settlement_date:%a %d %b}, "
        f"against {formats.number(one.amount, 2)} {one.currency}."
    )
    terms += f" It settles at {one.depository}." if one.depository else ""
    lines = wrapped(terms + (f" It replaces {one.replaces}." if one.replaces else ""), width, "title")
    for step in reversed({step.state: step for step in detail.steps}.values()):
        state = state_cell(step.state)
        (_, *first), *rest = facts([("", f"{step.reason} ({step.citation.source})")], width, _STEP_WIDTH)
        when = f"{step.time:%d %b}" if step.state == "recycled" else f"{step.time:%d %b %H:%M}"
        lines += [[Span(f"{when:<13}", "dim"), Span(f"{state.text:<11}", state.tone), *first], *rest]
    return lines


def message_lines(detail: InstructionDetail, width: int) -> list[Line]:
    if detail.message is None:
        return wrapped("No message has been sent for this instruction.", width, "dim")
    return [
        line
        for text in detail.message.splitlines()
        for line in wrapped(text, width, "dim" if text.startswith((":16", "{", "-}")) else "", "  ")
    ]


def security(desk: Desk, instruction: Instruction) -> str:
    return desk.names.bond(instruction.isin or instruction.basket or "")


def state_cell(state: SettlementState) -> Span:
    return Span(state.replace("_", " "), TONES[state])
