"""Cancellations, sanctions, inquiries, applications and invoices: the list, and the working of the one selected."""

import re
from collections.abc import Hashable, Sequence
from datetime import datetime

from engine.model.cancellation import Cancellations, CaseLine
from engine.model.membership import OPERATORS_STAGES, Sanction, Sanctions
from engine.model.prime import CLIENT
from engine.model.proceedings import Proceeding, Proceedings
from engine.model.values import OPERATOR
from mtstui import formats
from mtstui.desk.desk import Desk
from mtstui.desk.pane import Pane, TablePane, hint, pane
from mtstui.features.cancellation import cases
from mtstui.features.cancellation.details import AnyCase, case_page, case_title
from mtstui.widgets.dialog import Dialog, Reader
from mtstui.widgets.grid import Column
from mtstui.widgets.spans import Line, Span, clipped, inset

_PRICE = re.compile(r" at -?[\d.]+%?$")


@pane("cases")
class CasesPane(TablePane[AnyCase]):
    heading = "Cases"
    ticking = True

    def key(self, row: AnyCase) -> Hashable:
        kind = "case" if isinstance(row, CaseLine) else "sanction" if isinstance(row, Sanction) else "matter"
        return kind, _number(row)

    def enter_action(self) -> str:
        if self.desk.firm == OPERATOR:
            return "attend_to"
        return "answer_operator" if isinstance(self.grid.selected, Sanction | Proceeding) else "cancel_trade"

    def empty_text(self) -> str:
        if self.desk.firm == OPERATOR:
            return "No firm has asked to cancel a trade yet. Press > to speed the day up."
        if self.desk.status.role == CLIENT:
            return "No case yet. Your trades are in your Prime's name, so only it can ask to cancel one."
        return "No case yet. Press C on one of your trades to ask for it to be cancelled."

    async def details(self, row: AnyCase) -> Dialog:
        return Reader(case_title(row), lambda width: case_page(self.desk, row, width), 92)

    def columns(self) -> Sequence[Column[AnyCase]]:
        desk = self.desk

        def about(row: AnyCase) -> str:
            if isinstance(row, CaseLine):
                # The column before it names who asked, and "they bought" would be the wrong way round.
                return "you " * (firm(row) == "they") + cases.deal(row.trade, desk.names, desk.firm)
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
            Column("About", 30, about, left=True, grow=True, clip=_without_price),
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
        if isinstance(row, Proceeding):
            mine = row.turn == ("operator" if self.desk.firm == OPERATOR else "firm")
            return Span(row.state, "warn" if mine else "")
        if row.stage == "final":
            return Span(cases.outcome(row))
        return Span(cases.stage(row), "warn" if row.stage in OPERATORS_STAGES else "")


@pane("sanctions")
class SanctionsPane(CasesPane):
    heading = "Sanctions, inquiries, applications and invoices"

    def empty_text(self) -> str:
        return "Nothing yet. On the Firms page f charges a firm, q questions it and b sends it an invoice."

    async def rows(self) -> Sequence[AnyCase]:
        return (await _with_the_operator(self.desk))[::-1]


@pane("case")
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


def _without_price(about: str, width: int) -> str:
    """A price with digits cut off would be a wrong price. The pane below gives it."""
    terms = _PRICE.sub("", about) if len(about) > width else about
    return clipped(terms, width)


async def _with_the_operator(desk: Desk) -> list[AnyCase]:
    return [*await desk.ask(Sanctions(desk.firm)), *await desk.ask(Proceedings(desk.firm))]


def _number(row: AnyCase) -> int:
    return row.case.trade if isinstance(row, CaseLine) else row.id


def _market(row: AnyCase) -> str:
    return row.case.market if isinstance(row, CaseLine) else row.market


def _due(row: AnyCase) -> datetime | None:
    return row.case.due if isinstance(row, CaseLine) else row.deadline
