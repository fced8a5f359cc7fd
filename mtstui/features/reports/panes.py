"""The kinds of report, and a preview of the one selected."""

from collections.abc import Hashable, Sequence

from msgspec.structs import replace

from engine.model.refusal import Refusal
from engine.model.reports import Report, ReportType, ReportTypes, Table
from engine.model.wording import counted
from mtstui.desk.desk import Desk
from mtstui.desk.pane import TablePane, hint, pane
from mtstui.desk.selection import Part
from mtstui.exports.text import TextColumn, text_columns
from mtstui.widgets.grid import Column
from mtstui.widgets.lines import Clicked
from mtstui.widgets.spans import Line, Span

_PREVIEW_ROWS = 500
_WIDEST = 40
_SIDEWAYS = {"[": -1, "left_square_bracket": -1, "]": 1, "right_square_bracket": 1}


class Wanted(Part):
    report: Report | None = None

    @property
    def state(self) -> object:
        return self.report


def wanted_report(desk: Desk) -> Report:
    """What the page shows. At first, today's trades in every market."""
    return desk.selection.part(Wanted).report or Report(desk.firm, "trades", day=desk.now.date())


def with_kind(desk: Desk, query: Report, chosen: ReportType) -> Report:
    issuer = (
        (query.issuer or desk.names.country(desk.selection.chosen_isin))
        if chosen.kind == "debt-office"
        else None
    )
    return replace(query, kind=chosen.kind, issuer=issuer)


@pane("reports")
class ReportsPane(TablePane[ReportType]):
    heading = "Reports"
    empty = ""
    default_action = "export_report"

    def key(self, row: ReportType) -> Hashable:
        return row.kind

    def columns(self) -> Sequence[Column[ReportType]]:
        return [
            Column("Report", 19, lambda row: row.title, left=True),
            Column("Holds", 49, lambda row: Span(row.about, "dim"), left=True, grow=True, optional=1),
        ]

    async def rows(self) -> Sequence[ReportType]:
        self.label(self.heading, "Enter Export · V Market and day · Tab Preview")
        return await self.desk.ask(ReportTypes(self.desk.firm))

    async def update(self) -> None:
        await super().update()
        if not self.active:
            self.announce()  # a resize can move the cursor while the preview has the keys

    def press(self, key: str) -> bool:
        if key not in _SIDEWAYS:
            return super().press(key)
        for preview in self.siblings:
            if isinstance(preview, PreviewPane):
                preview.press(key)
                preview.redraw()
        return True

    def announce(self, chosen: bool = True) -> None:
        super().announce(chosen)
        if row := self.grid.selected:
            self.desk.selection.part(Wanted).report = with_kind(self.desk, wanted_report(self.desk), row)


@pane("preview")
class PreviewPane(TablePane[int]):
    """A report is read once, not at every tick: it can be long, and rows that move cannot be read."""

    heading = "Preview"
    default_action = "export_report"

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._query: Report | None = None
        self._table: Table | None = None
        self._columns: list[TextColumn] = []
        self._widths: list[int] = []
        self._first = self._hidden = 0
        self._fault = self._as_of = ""

    def key(self, row: int) -> Hashable:
        return row

    def columns(self) -> Sequence[Column[int]]:
        return []

    def empty_text(self) -> str:
        return self._fault or "Nothing to report here yet. Press V for another market or day."

    async def rows(self) -> Sequence[int]:
        if (query := wanted_report(self.desk)) != self._query:
            await self._read(query)
        return range(len(self._table.rows) if self._table else 0)

    def on_hide(self) -> None:
        self._query = None

    def press(self, key: str) -> bool:
        if (step := _SIDEWAYS.get(key)) is None:
            return super().press(key)
        self._first = max(self._first + (step if step < 0 or self._hidden else 0), 0)
        return True

    def clicked(self, click: Clicked) -> str:
        return "" if click.target.startswith("sort ") else super().clicked(click)

    def content(self, width: int, height: int) -> Sequence[Line]:
        table = self._table
        if table is None or not table.rows:
            self.label(table.title if table else self.heading)
            return hint(self.empty_text(), width)
        self.grid.columns = self._fitting(width - 2)
        self.grid.forget()
        count = f"{'' if table.complete else 'last '}{counted(len(table.rows), 'row')} at {self._as_of}"
        self.label(table.title, f"{count} · [ ] More columns" if self._first or self._hidden else count)
        notes = [line for note in table.notes for line in hint(note, width)][: height // 3]
        return [*super().content(width, height - len(notes)), *notes]

    async def _read(self, query: Report) -> None:
        self._query, self._first, self._as_of = query, 0, f"{self.desk.now:%H:%M:%S}"
        self.grid.set_rows(())
        try:
            self._table, self._fault = await self.desk.ask(replace(query, last=_PREVIEW_ROWS)), ""
        except Refusal as refusal:
            self._table, self._fault = None, refusal.message
            return
        # The title already gives the one day or market, and an empty column only takes room.
        said = {"day": query.day, "market": query.market}
        columns = zip(self._table.columns, text_columns(self._table, dated=not query.day), strict=True)
        self._columns = [column for name, column in columns if any(column.cells) and not said.get(name)]
        self._widths = [min(column.width, _WIDEST) for column in self._columns]

    def _fitting(self, room: int) -> list[Column[int]]:
        shown: list[Column[int]] = []
        for column, width in list(zip(self._columns, self._widths, strict=True))[self._first :]:
            if shown and width > room:
                break
            shown.append(Column(column.title, width, column.cells.__getitem__, left=not column.numeric))
            room -= width + 2
        self._hidden = len(self._columns) - self._first - len(shown)
        return shown
