"""A table for everything that ticks. It formats only the rows on screen, and selects by record key."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from time import monotonic
from typing import Any, Generic, NamedTuple, TypeVar

from mtstui.widgets.cursor import Cursor, scrollbar
from mtstui.widgets.spans import Line, Span, clipped, wrapped

R = TypeVar("R")

FLASH_S = 0.5
_WIDEST_GAP = 4


@dataclass(frozen=True, eq=False)
class Column(Generic[R]):
    title: str
    width: int
    cell: Callable[[R], str | Span]
    sort: Callable[[R], Any] | None = None
    left: bool = False
    optional: int = 0  # when room is short, the highest goes first
    grow: bool = False
    flash: bool = False
    click: str = ""  # the action that a click on a cell runs


class Slot(NamedTuple):
    """The room that a column got."""

    column: Column[Any]
    gap: int
    width: int

    def span(self, row: object) -> Span:
        made = self.column.cell(row)
        text, tone, _ = Span(made) if isinstance(made, str) else made
        if self.column.left:
            return Span(clipped(text, self.width), tone, self.column.click)
        # A number with digits cut off would be a wrong number.
        return Span(
            text.rjust(self.width) if len(text) <= self.width else "#" * self.width, tone, self.column.click
        )


Cell = tuple[Span, float]  # and when its text last changed
Drawn = tuple[object, list[Slot], list[Cell]]


class Grid(Generic[R]):
    def __init__(self, columns: Sequence[Column[R]], key: Callable[[R], Hashable]) -> None:
        self.columns = columns
        self.rows: Sequence[R] = ()
        self.sorted_by: Column[R] | None = None
        self.descending = False
        self.flashing = False
        self.cursor = Cursor()
        self._key = key
        self.given: Sequence[R] = ()
        self._height = 1
        self._seen: dict[Hashable, Drawn] = {}

    @property
    def selected(self) -> R | None:
        return self.rows[self.cursor.index] if self.cursor.index < len(self.rows) else None

    def set_rows(self, rows: Sequence[R], follow_newest: bool = False) -> None:
        """The cursor stays on its record. With `follow_newest`, one on the top row stays at the top."""
        before, self.given = self.selected, rows
        self.rows = self._ordered(rows)
        if before is not None and not (follow_newest and self.cursor.index == 0):
            self.select(self._key(before))
        self.cursor.window(len(self.rows), self._height)

    def select(self, key: Hashable) -> bool:
        if (row := self.selected) is not None and self._key(row) == key:
            return True
        index = next((index for index, row in enumerate(self.rows) if self._key(row) == key), None)
        if index is not None:
            self.cursor.index = index
        return index is not None

    def sort(self, column: Column[R] | None) -> None:
        """Sorting by the same column again reverses it."""
        self.descending = column is self.sorted_by and not self.descending
        self.sorted_by = column
        self.set_rows(self.given)

    def press(self, key: str) -> bool:
        return self.cursor.press(key, len(self.rows), self._height)

    def forget(self) -> None:
        """Formats every row afresh, for when a cell depends on more than its record."""
        self._seen.clear()

    def draw(self, width: int, height: int, active: bool, empty: str) -> list[Line]:
        if self._height != max(height - 1, 1):
            self._height = max(height - 1, 1)
            self.cursor.top = max(self.cursor.index - self._height // 2, 0)
        slots = _fit(self.columns, width - 2)
        lines: list[Line] = [[Span(" "), *map(self._heading, slots)]]
        if not self.rows:
            return lines + [[Span(" "), *line] for line in wrapped(empty, width - 2, "dim")]
        now, window, seen = monotonic(), self.cursor.window(len(self.rows), self._height), self._seen
        self._seen, self.flashing = {}, False
        slack = " " * (width - 2 - sum(slot.gap + slot.width for slot in slots))
        for index in window:
            here = active and index == self.cursor.index
            base = " cursor" if here else ""
            line = [Span("▶" if here else " ", f"key{base}")]
            for slot, (span, changed) in zip(
                slots, self._cells(self.rows[index], slots, seen, now), strict=True
            ):
                flash = slot.column.flash and now - changed < FLASH_S
                self.flashing |= flash
                line += [
                    Span(" " * slot.gap, base),
                    span._replace(tone=span.tone + (" flash" if flash else base)),
                ]
            bar = scrollbar(index - window.start, window.start, len(self.rows), self._height)
            lines.append([*line, Span(slack, base), Span(bar, "rule")])
        return lines

    def _cells(self, row: R, slots: list[Slot], seen: dict[Hashable, Drawn], now: float) -> list[Cell]:
        key = self._key(row)
        old_row, old_slots, old = seen.get(key, (None, [], []))
        cells = old
        if old_row != row or old_slots != slots:
            cells = [(slot.span(row), -FLASH_S) for slot in slots]
            if old_slots == slots:
                cells = [
                    (span, changed if span.text == was.text else now)
                    for (span, _), (was, changed) in zip(cells, old, strict=True)
                ]
        self._seen[key] = row, slots, cells
        return cells

    def _ordered(self, rows: Sequence[R]) -> Sequence[R]:
        value = self.sorted_by.sort if self.sorted_by else None
        if value is None:
            return rows
        known = sorted((row for row in rows if value(row) is not None), key=value, reverse=self.descending)
        return known + [row for row in rows if value(row) is None]

    def _heading(self, slot: Slot) -> Span:
        column = slot.column
        mark = ("▼" if self.descending else "▲") if column is self.sorted_by else ""
        room = slot.gap + slot.width
        text = (
            (" " * slot.gap + column.title + mark).ljust(room)
            if column.left
            else (mark + column.title).rjust(room)
        )
        return Span(text[:room], "key" if mark else "heading", f"sort {self.columns.index(column)}")


def _fit(wanted: Sequence[Column[R]], width: int) -> list[Slot]:
    columns = list(wanted)
    while sum(column.width + 1 for column in columns) - 1 > width and any(
        column.optional for column in columns
    ):
        columns.remove(max(reversed(columns), key=lambda column: column.optional))
    spare, gaps = width - sum(column.width for column in columns), max(len(columns) - 1, 1)
    grows = any(column.grow for column in columns)
    gap = max(min(spare // gaps, 2 if grows else _WIDEST_GAP), 1)
    extra = max(spare - gap * gaps, 0)
    # With no column to grow, what is left over widens the last gaps by one.
    wider = len(columns) - (0 if grows or gap == _WIDEST_GAP else extra)
    return [
        Slot(column, gap + (place >= wider) if place else 0, column.width + extra * column.grow)
        for place, column in enumerate(columns)
    ]
