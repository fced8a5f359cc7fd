"""Cancellation and sanction cases in words."""

from collections.abc import Sequence
from datetime import datetime

from engine.model.cancellation import OPEN_CASES, CaseLine, CaseView
from engine.model.membership import Sanction
from engine.model.trades import RepoTrade, Trade
from engine.model.values import OPERATOR
from engine.model.wording import size_text
from mtstui import formats
from mtstui.desk.names import REPO_VERBS, Names
from mtstui.widgets.spans import Line, Span, facts, wrapped

TESTS = {"poll": "Poll", "bv_mid": "BV Mid", "trimmed_poll": "Trimmed poll", "bpv": "BPV", "repo": "Repo"}
_STAGES = {
    "notice": "awaiting answer",
    "hearing": "hearing fixed",
    "brief": "further brief due",
    "deciding": "decision due",
    "decided": "open to appeal",
    "appealed": "under appeal",
    "ruled": "upheld on appeal",
    "arbitration": "in arbitration",
    "final": "final",
}
_STATES = {
    "awaiting_reply": ("awaiting a reply", "warn"),
    "awaiting_poll": ("poll due", "warn"),
    "awaiting_operator": ("approval due", "warn"),
    "cancelled": ("cancelled", "up"),
    "repriced": ("repriced", "up"),
    "stands": ("trade stands", ""),
}
_TIME_WIDTH = 10


def deal(trade: Trade | RepoTrade, names: Names, firm: str) -> str:
    """From the firm's side, or for the operator with no side."""
    size, bought = size_text(trade.size), trade.buyer == firm
    if isinstance(trade, RepoTrade):
        verb = "" if firm == OPERATOR else f"{REPO_VERBS['buy' if bought else 'sell']} "
        return f"{verb}{size} {names.contract(trade.contract)} at {trade.rate}%"
    verb = "" if firm == OPERATOR else "bought " if bought else "sold "
    return f"{verb}{size} {names.bond(trade.isin)} at {trade.original_price or trade.price}"


def asker(line: CaseLine, firm: str) -> str:
    if firm == OPERATOR:
        return line.trade.buyer if line.case.asked_by == "buy" else line.trade.seller
    return "you" if line.case.mine else "they"


def needs_reply(case: CaseView, firm: str) -> bool:
    return case.status == "awaiting_reply" and not case.mine and firm != OPERATOR


def state(case: CaseView, firm: str) -> Span:
    return Span("your reply is due", "key") if needs_reply(case, firm) else Span(*_STATES[case.status])


def timeline(case: CaseView, firm: str) -> Sequence[tuple[datetime, str]]:
    return case.timeline if firm == OPERATOR else case.own_timeline()


def stage(case: Sanction) -> str:
    """A stage lasts to its deadline, even once the firm has done its part."""
    if case.stage == "notice" and case.answered:
        return "answered"
    return "brief filed" if case.stage == "brief" and case.briefed else _STAGES[case.stage]


def outcome(case: Sanction) -> str:
    if case.measure in (None, "none"):
        return "no measure" if case.measure else ""
    return f"fine of {case.fine:,}" if case.fine else str(case.measure)


def cancellation_page(line: CaseLine, names: Names, firm: str, now: datetime, width: int) -> list[Line]:
    case, trade = line.case, line.trade
    what = deal(trade, names, firm)
    parties = f", {trade.seller} to {trade.buyer}" if firm == OPERATOR else ""
    lines = wrapped(f"{what[0].upper()}{what[1:]}{parties}: {state(case, firm).text}.", width, "title")
    lines += wrapped(f"Reason given: {case.reason}", width) if case.reason else []
    if case.test:
        lines += [[Span(f"{TESTS[case.test]} test", "heading"), Span(f"  {case.citation.source}", "dim")]]
        lines += [row for step in case.working for row in wrapped(f" {step}", width, indent="   ")]
    lines += [[Span("Timeline", "heading")]]
    lines += facts(((f" {at:%H:%M:%S}", text) for at, text in timeline(case, firm)), width, _TIME_WIDTH)
    if case.status in OPEN_CASES:
        lines += [[Span("Deadlines", "heading"), Span(f"  {case.citation.source}", "dim")]]
        lines += facts(_deadlines(line, now), width, _TIME_WIDTH)
    return lines


def sanction_page(case: Sanction, now: datetime, width: int) -> list[Line]:
    measure = f" ({outcome(case)})" if case.measure else ""
    lines = wrapped(f"{case.firm}: {stage(case)}{measure}.", width, "title")
    steps = [(f" {at:%d %b}", text) for at, text in case.timeline]
    if case.deadline:
        left = f"in {formats.countdown(case.deadline - now)}" if case.deadline > now else "and it is overdue"
        steps.append((f" {case.deadline:%d %b}", f"This step's deadline, {left}."))
    return [*lines, [Span("Timeline", "heading")], *facts(steps, width, _TIME_WIDTH)]


def _deadlines(line: CaseLine, now: datetime) -> list[tuple[str, str]]:
    def due(step: str, at: datetime) -> tuple[datetime, str]:
        source = " (simulator assumption)" * (f"{step.lower()}_due" in line.assumed)
        return at, f"{step} due, in {formats.countdown(at - now)}{source}."

    case = line.case
    in_time = "The request was in time" if case.requested <= case.window_ends else "The request came too late"
    pairs = [] if case.price else [(case.window_ends, f"Last moment to ask for the test. {in_time}.")]
    if case.status == "awaiting_reply":
        pairs.append(due("Reply", case.reply_due))
    pairs.append(due("Decision", case.decision_due))
    return [(f" {at:%H:%M:%S}", text) for at, text in sorted(pairs)]
