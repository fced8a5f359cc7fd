"""The settlement blotter, and the story and the text of the instruction selected."""

from collections.abc import Hashable, Sequence
from datetime import datetime
from itertools import groupby

from engine.model.prime import CLIENT
from engine.model.settlement import (
    FAILING,
    OPEN,
    Instruction,
    InstructionDetail,
    ReadInstruction,
    Settlements,
)
from mtstui import formats
from mtstui.desk.desk import Desk
from mtstui.desk.pane import Pane, TablePane, hint, pane
from mtstui.features.settlement.tickets import InstructionReader
from mtstui.features.settlement.wording import (
    TONES,
    message_lines,
    security,
    state_cell,
    story,
)
from mtstui.widgets.dialog import Dialog
from mtstui.widgets.grid import Column
from mtstui.widgets.spans import Line, Span, inset

_PAGE = 1_000
_FILTERS: tuple[tuple[str, Sequence[str]], ...] = (
    ("all", tuple(TONES)),
    ("open", OPEN),
    ("failing", FAILING),
)


@pane("settlements")
class SettlementsPane(TablePane[Instruction]):
    heading = "Settlement"
    newest_first = ticking = True

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._all: list[Instruction] = []
        self._filter = 0

    def key(self, row: Instruction) -> Hashable:
        return row.reference

    def empty_text(self) -> str:
        if self._all:
            return f"No instruction is {_FILTERS[self._filter][0]}. Press F to see the others."
        if self.desk.status.role == CLIENT:
            tip = "" if self.desk.in_class else " Press r to see its desk."
            return f"Your trades are in your Prime's name, so it settles them.{tip}"
        if self.desk.status.role == "prime":
            return "No instruction yet. Each trade makes one, unless it is between two of your clients."
        return (
            "No instruction yet. Each trade makes one, and each repo one for its start and one for its end."
        )

    async def details(self, row: Instruction) -> Dialog:
        return InstructionReader(
            self.desk, await self.desk.ask(ReadInstruction(self.desk.firm, row.reference))
        )

    def columns(self) -> Sequence[Column[Instruction]]:
        desk = self.desk

        def way(row: Instruction) -> Span:
            return Span(row.direction.title(), "bid" if row.direction == "receive" else "ask")

        def bond(row: Instruction) -> str:
            return security(desk, row)

        def amount(row: Instruction) -> str:
            return f"{formats.number(row.amount, 2)} {row.currency}"

        def market(row: Instruction) -> Span:
            return Span(desk.markets[row.market].name, "dim")

        firm: Column[Instruction] = Column("Firm", 4, lambda row: row.firm, lambda row: row.firm, left=True)
        return [
            Column("Ref", 11, lambda row: Span(row.reference, "dim"), lambda row: row.trade, left=True),
            *([firm] if desk.supervises else []),
            Column(
                "Due", 6, lambda row: f"{row.settlement_date:%d %b}", lambda r: r.settlement_date, left=True
            ),
            Column("Bonds", 7, way, lambda row: row.direction, left=True),
            Column("Size  ", 8, lambda row: formats.nominal(row.size), lambda row: row.size),
            Column("Bond", 16, bond, bond, left=True),
            Column("Cash", 20, amount, lambda row: (row.currency, row.amount), optional=2),
            Column("With", 4, lambda row: row.counterparty, lambda row: row.counterparty, left=True),
            Column("Sent by", 7, lambda row: row.sent_by, lambda row: row.sent_by, left=True, optional=1),
            Column("Market", 17, market, lambda row: row.market, left=True, optional=3),
            Column("State", 10, lambda row: state_cell(row.state), lambda row: row.state, left=True),
        ]

    async def rows(self) -> Sequence[Instruction]:
        by_trade = await self.desk.lists.newest_first(Settlements, self._ask, lambda rows: rows[0].trade)
        self._all = [row for rows in by_trade for row in reversed(rows)]
        return self._filtered()

    async def _ask(self, since: datetime | None) -> list[list[Instruction]]:
        """By trade, whose instructions are replaced together. In pages, as the operator's run to many thousands."""
        found = page = await self.desk.ask(Settlements(self.desk.firm, since, limit=_PAGE))
        while len(page) >= _PAGE:
            page = await self.desk.ask(Settlements(self.desk.firm, since, page[-1].trade, _PAGE))
            found += page
        return [list(rows) for _, rows in groupby(found, lambda row: row.trade)]

    def press(self, key: str) -> bool:
        if key != "F":
            return super().press(key)
        self._filter = (self._filter + 1) % len(_FILTERS)
        self.grid.set_rows(self._filtered(), self.newest_first)
        self.announce()
        return True

    def _filtered(self) -> list[Instruction]:
        name, states = _FILTERS[self._filter]
        rows = [row for row in self._all if row.state in states]
        following = _FILTERS[(self._filter + 1) % len(_FILTERS)][0]
        self.label(f"{self.heading} · {name} ({len(rows):,})", f"F shows {following} · i reads and exports")
        return rows


@pane("instruction")
class InstructionPane(Pane):
    heading = "Instruction"
    ticking = True

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self.detail: InstructionDetail | None = None

    async def update(self) -> None:
        desk, row = self.desk, self.desk.selection.row
        chosen = isinstance(row, Instruction) and row.reference
        self.detail = await desk.ask(ReadInstruction(desk.firm, chosen)) if chosen else None

    def content(self, width: int, height: int) -> Sequence[Line]:
        lines = self.about(self.detail, width - 2) if self.detail else []
        self.label(self.heading, "i shows all" if len(lines) > height else "")
        return inset(lines) or hint("The selected instruction shows here.", width)

    def about(self, detail: InstructionDetail, width: int) -> list[Line]:
        return story(self.desk, detail, width)


@pane("iso15022")
class MessagePane(InstructionPane):
    heading = "ISO 15022 · fictional BICs and accounts"

    def about(self, detail: InstructionDetail, width: int) -> list[Line]:
        return message_lines(detail, width)
