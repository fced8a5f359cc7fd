"""Cancellation and sanction cases: the list, and the working of the one selected."""

from collections.abc import Hashable, Sequence
from datetime import datetime

from engine.model.cancellation import Cancellations, CaseLine
from engine.model.membership import Sanction, Sanctions
from engine.model.values import OPERATOR
from mtstui import cases, formats
from mtstui.desk import Desk
from mtstui.panes.base import Pane, TablePane, hint
from mtstui.widgets.grid import Column
from mtstui.widgets.spans import Line, Span

AnyCase = CaseLine | Sanction


class CasesPane(TablePane[AnyCase]):
    heading = "Cases"
    ticking = True

    def key(self, row: AnyCase) -> Hashable:
        return ("sanction", row.id) if isinstance(row, Sanction) else ("case", row.case.trade)

    def enter_action(self) -> str:
        return "attend_to" if self.desk.firm == OPERATOR else "cancel_trade"

    def empty_text(self) -> str:
        if self.desk.firm == OPERATOR:
            return "No firm has asked to cancel a trade yet. Press > to speed the day up."
        return "No case yet. Press C on one of your trades to ask for it to be cancelled."

    def columns(self) -> Sequence[Column[AnyCase]]:
        desk = self.desk

        def about(row: AnyCase) -> str:
            return row.charge if isinstance(row, Sanction) else cases.deal(row.trade, desk.names, desk.firm)

        def firm(row: AnyCase) -> str:
            return row.firm if isinstance(row, Sanction) else cases.asker(row, desk.firm)

        def market(row: AnyCase) -> Span:
            return Span(desk.markets[(row if isinstance(row, Sanction) else row.case).market].name, "dim")

        def left(row: AnyCase) -> str:
            due = _due(row)
            return "" if due is None else formats.countdown(due - desk.now) if due > desk.now else "late"

        return [
            Column(
                "No.",
                5,
                lambda row: Span(str(row.id if isinstance(row, Sanction) else row.case.trade), "dim"),
            ),
            Column("Firm", 4, firm, firm, left=True),
            Column("About", 30, about, left=True, grow=True),
            Column("Market", 17, market, market, left=True, optional=1),
            Column("State", 17, self._state, self._state, left=True),
            Column("Due in", 6, left, _due),
        ]

    async def rows(self) -> Sequence[AnyCase]:
        desk = self.desk
        own = [] if desk.firm == OPERATOR else await desk.ask(Sanctions(desk.firm))
        rows: list[AnyCase] = [*own, *await desk.ask(Cancellations(desk.firm))]
        rows.reverse()
        return sorted(rows, key=lambda row: _due(row) is None)

    def _state(self, row: AnyCase) -> Span:
        if isinstance(row, CaseLine):
            return cases.state(row.case, self.desk.firm)
        if row.stage == "final":
            return Span(cases.outcome(row))
        return Span(cases.STAGES[row.stage], "warn" if row.stage in cases.OPERATORS_STAGES else "")


class SanctionsPane(CasesPane):
    heading = "Sanctions"

    def empty_text(self) -> str:
        return "No case yet. Press f to send a firm notice of an alleged breach."

    async def rows(self) -> Sequence[AnyCase]:
        return (await self.desk.ask(Sanctions(self.desk.firm)))[::-1]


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
        market = self.desk.markets[(self._row if isinstance(self._row, Sanction) else self._row.case).market]
        self.label(f"{case_title(self._row)} · {market.name}", "i shows all" if len(lines) > height else "")
        return [[Span(" "), *line] for line in lines]


def case_title(row: AnyCase) -> str:
    return f"Sanction case {row.id}" if isinstance(row, Sanction) else f"Case on trade {row.case.trade}"


def case_page(desk: Desk, row: AnyCase, width: int) -> list[Line]:
    if isinstance(row, Sanction):
        return cases.sanction_page(row, desk.now, width)
    return cases.cancellation_page(row, desk.names, desk.firm, desk.now, width)


def _due(row: AnyCase) -> datetime | None:
    return row.deadline if isinstance(row, Sanction) else cases.due(row.case)
