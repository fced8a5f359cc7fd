"""Cancellations, sanctions, inquiries, applications and invoices: the list, and the working of the one selected."""

from collections.abc import Hashable, Sequence
from datetime import datetime

from engine.model.cancellation import Cancellations, CaseLine
from engine.model.matters import Matter, Matters
from engine.model.membership import OPERATORS_STAGES, Sanction, Sanctions
from engine.model.values import OPERATOR
from mtstui import cases, formats
from mtstui.desk import Desk
from mtstui.panes.base import Pane, TablePane, hint
from mtstui.widgets.dialog import Dialog, Reader
from mtstui.widgets.grid import Column
from mtstui.widgets.spans import Line, Span, facts, inset, wrapped

AnyCase = CaseLine | Sanction | Matter
_DATE_WIDTH = 10


class CasesPane(TablePane[AnyCase]):
    heading = "Cases"
    ticking = True

    def key(self, row: AnyCase) -> Hashable:
        kind = "case" if isinstance(row, CaseLine) else "sanction" if isinstance(row, Sanction) else "matter"
        return kind, _number(row)

    def enter_action(self) -> str:
        if self.desk.firm == OPERATOR:
            return "attend_to"
        return "answer_operator" if isinstance(self.grid.selected, Sanction | Matter) else "cancel_trade"

    def empty_text(self) -> str:
        if self.desk.firm == OPERATOR:
            return "No firm has asked to cancel a trade yet. Press > to speed the day up."
        return "No case yet. Press C on one of your trades to ask for it to be cancelled."

    async def details(self, row: AnyCase) -> Dialog:
        return Reader(case_title(row), lambda width: case_page(self.desk, row, width), 92)

    def columns(self) -> Sequence[Column[AnyCase]]:
        desk = self.desk

        def about(row: AnyCase) -> str:
            if isinstance(row, CaseLine):
                return cases.deal(row.trade, desk.names, desk.firm)
            return row.charge if isinstance(row, Sanction) else row.about

        def firm(row: AnyCase) -> str:
            return cases.asker(row, desk.firm) if isinstance(row, CaseLine) else row.firm

        def market(row: AnyCase) -> Span:
            return Span(desk.markets[_market(row)].name, "dim")

        def left(row: AnyCase) -> str:
            due = _due(row)
            return "" if due is None else formats.countdown(due - desk.now) if due > desk.now else "late"

        return [
            Column("No.", 5, lambda row: Span(str(_number(row)), "dim")),
            Column("Firm", 4, firm, firm, left=True),
            Column("About", 30, about, left=True, grow=True),
            Column("Market", 17, market, market, left=True, optional=1),
            Column("State", 17, self._state, self._state, left=True),
            Column("Due in", 6, left, _due),
        ]

    async def rows(self) -> Sequence[AnyCase]:
        desk = self.desk
        own = [] if desk.firm == OPERATOR else await _with_the_operator(desk)
        lines = await desk.lists.newest_first(
            Cancellations, lambda since: desk.ask(Cancellations(desk.firm, since)), self.key
        )
        rows: list[AnyCase] = [*lines, *reversed(own)]
        return sorted(rows, key=lambda row: _due(row) is None)

    def _state(self, row: AnyCase) -> Span:
        if isinstance(row, CaseLine):
            return cases.state(row.case, self.desk.firm)
        if isinstance(row, Matter):
            mine = row.turn == ("operator" if self.desk.firm == OPERATOR else "firm")
            return Span(row.state, "warn" if mine else "")
        if row.stage == "final":
            return Span(cases.outcome(row))
        return Span(cases.stage(row), "warn" if row.stage in OPERATORS_STAGES else "")


class SanctionsPane(CasesPane):
    heading = "Sanctions, inquiries, applications and invoices"

    def empty_text(self) -> str:
        return "Nothing yet. On the Firms page f charges a firm, q questions it and b sends it an invoice."

    async def rows(self) -> Sequence[AnyCase]:
        return (await _with_the_operator(self.desk))[::-1]


class CasePane(Pane):
    heading = "Case"
    ticking = True

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._row: AnyCase | None = None

    async def update(self) -> None:
        row = self.desk.selection.row
        self._row = row if isinstance(row, AnyCase) else None

    def content(self, width: int, height: int) -> Sequence[Line]:
        if self._row is None:
            self.label(self.heading)
            return hint("A case's timeline, its deadlines and the working of its test show here.", width)
        lines = case_page(self.desk, self._row, width - 2)
        market = self.desk.markets[_market(self._row)]
        self.label(f"{case_title(self._row)} · {market.name}", "i shows all" if len(lines) > height else "")
        return inset(lines)


def case_title(row: AnyCase) -> str:
    if isinstance(row, Matter):
        return row.title
    return f"Sanction case {row.id}" if isinstance(row, Sanction) else f"Case on trade {row.case.trade}"


def case_page(desk: Desk, row: AnyCase, width: int) -> list[Line]:
    if isinstance(row, Matter):
        return _matter_page(row, desk.now, width)
    if isinstance(row, Sanction):
        return cases.sanction_page(row, desk.now, width)
    return cases.cancellation_page(row, desk.names, desk.firm, desk.now, width)


def _matter_page(matter: Matter, now: datetime, width: int) -> list[Line]:
    steps = [(f" {at:%d %b}", text) for at, text in matter.timeline]
    if due := matter.deadline:
        left = f"in {formats.countdown(due - now)}" if due > now else "and it has passed"
        steps.append((f" {due:%d %b}", f"The {matter.turn}'s deadline, {left}."))
    return [
        *wrapped(f"{matter.firm}: {matter.state}. {matter.about}", width, "title"),
        [Span("Timeline", "heading"), Span(f"  {matter.citation.source}", "dim")],
        *facts(steps, width, _DATE_WIDTH),
    ]


async def _with_the_operator(desk: Desk) -> list[AnyCase]:
    return [*await desk.ask(Sanctions(desk.firm)), *await desk.ask(Matters(desk.firm))]


def _number(row: AnyCase) -> int:
    return row.case.trade if isinstance(row, CaseLine) else row.id


def _market(row: AnyCase) -> str:
    return row.case.market if isinstance(row, CaseLine) else row.market


def _due(row: AnyCase) -> datetime | None:
    return cases.due(row.case) if isinstance(row, CaseLine) else row.deadline
