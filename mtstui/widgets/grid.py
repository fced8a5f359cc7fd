"""A table for everything that ticks. It formats only the rows on screen, and selects by record key."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from itertools import chain, pairwise
from time import monotonic
from typing import Any, Generic, NamedTuple, TypeVar

from mtstui.widgets.cursor import Cursor, scrollbar
from mtstui.widgets.sorted_rows import SortedRows
from mtstui.widgets.spans import Line, Span, clipped, inset, wrapped

R = TypeVar("R")

FLASH_S = 0.5
_WIDEST_GAP = 4
_QUICKLY_SORTED = 1_000


@dataclass(frozen=True, eq=False)
class Column(Generic[R]):
    title: str
    width: int
    cell: Callable[[R], str | Span]
    sort: Callable[[R], Any] | None = None
    left: bool = False
    optional: int = 0  # when room is short, the highest goes first
    grow: bool = False
    wants: int = 0  # its width if there is room; for one that grows, columns optional above 1 make way
    flash: bool = False
    click: str = ""  # the action that a click on a cell runs
    clip: Callable[[str, int], str] = clipped  # for a column on the left


class Slot(NamedTuple):
    """The room that a column got."""

    column: Column[Any]
    gap: int
    width: int

    def span(self, row: object) -> Span:
        made = self.column.cell(row)
        text, tone, _ = Span(made) if isinstance(made, str) else made
        if self.column.left:
            return Span(self.column.clip(text, self.width), tone, self.column.click)
        # A number with digits cut off would be a wrong number.
        return Span(
            text.rjust(self.width) if len(text) <= self.width else "#" * self.width, tone, self.column.click
        )


class Drawn:
    """A row on screen. Most are as they were at the last frame, and are not put together again."""

    def __init__(self, row: object, slots: list[Slot], before: "Drawn | None", now: float) -> None:
        self.row = row
        self.slots = slots
        self.spans: list[Span] = [slot.span(row) for slot in slots]
        self.lit_until: dict[int, float] = {}  # by column
        if before and before.slots is slots:
            self.lit_until = before.lit_until | {
                place: now + FLASH_S
                for place, slot in enumerate(slots)
                if slot.column.flash and self.spans[place].text != before.spans[place].text
            }
        self._line: tuple[object, Line] = None, []

    def line(self, here: bool, slack: int, bar: str, now: float) -> Line:
        self.lit_until = {place: until for place, until in self.lit_until.items() if now < until}
        if self._line[0] != (look := (here, slack, bar, *self.lit_until)):
            base = " cursor" if here else ""
            line = [Span("▶" if here else " ", f"key{base}")]
            for place, (slot, span) in enumerate(zip(self.slots, self.spans, strict=True)):
                tone = span.tone + (" flash" if place in self.lit_until else base)
                line += [Span(" " * slot.gap, base), Span(span.text, tone, span.click)]
            self._line = look, [*line, Span(" " * slack, base), Span(bar, "rule")]
        return self._line[1]


class Grid(Generic[R]):
    def __init__(self, columns: Sequence[Column[R]], key: Callable[[R], Hashable]) -> None:
        self.columns = columns
        self.rows: Sequence[R] = ()
        self.sorted_by: Column[R] | None = None
        self.descending = False
        self.flashing = False
        self.most_room: int | None = None  # it shows no more columns than would fit in this
        self.cursor = Cursor()
        self._key = key
        self._last_selected: R | None = None  # while there are no rows
        self._given: tuple[R, ...] = ()
        self._sorted: SortedRows[R] | None = None  # while its order still holds
        self._height = 1
        self._slots: list[Slot] = []
        self._seen: dict[Hashable, Drawn] = {}

    @property
    def selected(self) -> R | None:
        return self.rows[self.cursor.index] if self.cursor.index < len(self.rows) else None

    def set_rows(self, rows: Sequence[R], follow_newest: bool = False) -> None:
        """The cursor stays on its record. With `follow_newest`, one on the top row stays at the top."""
        before, count, given = self.selected or self._last_selected, len(self.rows), tuple(rows)
        self._last_selected = None if given else before
        self.rows, self._given = self._ordered(given), given
        if before is not None and not (follow_newest and self.cursor.index == 0):
            self.select(self._key(before), len(self.rows) - count)
        self.cursor.window(len(self.rows), self._height)

    def select(self, key: Hashable, added: int = 0) -> bool:
        """It looks first where so many added rows can have pushed the cursor's record."""
        rows, here = self.rows, self.cursor.index
        near = ((index, rows[index]) for index in range(here, min(here + max(added, 0) + 1, len(rows))))
        index = next((index for index, row in chain(near, enumerate(rows)) if self._key(row) == key), None)
        if index is not None:
            self.cursor.index = index
        return index is not None

    def sort(self, column: Column[R] | None) -> None:
        """Sorting by the same column again reverses it."""
        self.descending = column is self.sorted_by and not self.descending
        self.sorted_by, self._sorted = column, None
        self.set_rows(self._given)

    def follow(self, other: "Grid[R]") -> None:
        """Takes the order and the cursor of another grid of the same records."""
        if other.sorted_by or self.sorted_by:
            self.sorted_by = other.sorted_by and self.columns[other.columns.index(other.sorted_by)]
            self.descending, self._sorted = other.descending, None
            self.set_rows(self._given)
        if other.selected is not None:
            self.select(self._key(other.selected))

    def press(self, key: str) -> bool:
        return self.cursor.press(key, len(self.rows), self._height)

    def forget(self) -> None:
        """Formats every row afresh, for when a cell depends on more than its record."""
        self._seen.clear()
        self._sorted = None

    def shown_columns(self, width: int) -> list[Column[R]]:
        return _kept(self.columns, min(width, self.most_room or width) - 2)

    def room_needed(self, width: int) -> int:
        """The least in which it shows all that it does in `width`."""
        columns = _kept(self.columns, width - 2)
        return min(sum(max(column.width, column.wants) + 1 for column in columns) + 1, width)

    def draw(self, width: int, height: int, active: bool, empty: str) -> list[Line]:
        if self._height != max(height - 1, 1):
            self._height = max(height - 1, 1)
            self.cursor.top = max(self.cursor.index - self._height // 2, 0)
        if (fitted := _fit(self.shown_columns(width), width - 2)) != self._slots:
            self._slots = fitted
        slots = self._slots
        lines: list[Line] = [[Span(" "), *map(self._heading, slots)]]
        if not self.rows:
            return lines + inset(wrapped(empty, width - 2, "dim"))
        now, window, seen = monotonic(), self.cursor.window(len(self.rows), self._height), self._seen
        self._seen, self.flashing = {}, False
        slack = width - 2 - sum(slot.gap + slot.width for slot in slots)
        for index in window:
            row = self.rows[index]
            drawn = seen.get(key := self._key(row))
            if drawn is None or drawn.slots is not slots or drawn.row != row:
                drawn = Drawn(row, slots, drawn, now)
            self._seen[key] = drawn
            bar = scrollbar(index - window.start, window.start, len(self.rows), self._height)
            lines.append(drawn.line(active and index == self.cursor.index, slack, bar, now))
            self.flashing |= bool(drawn.lit_until)
        return lines

    def _ordered(self, rows: tuple[R, ...]) -> Sequence[R]:
        value = self.sorted_by.sort if self.sorted_by else None
        if value is None:
            return rows
        added = len(rows) - len(self._given)
        only_grew = len(rows) > _QUICKLY_SORTED and added >= 0 and rows[added:] == self._given
        if self._sorted is not None and only_grew:
            self._sorted.grow_to(rows)
        else:
            self._sorted = SortedRows(rows, value, self.descending)
        return self._sorted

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


def _fit(columns: Sequence[Column[R]], width: int) -> list[Slot]:
    widths, gaps = [column.width for column in columns], [min(place, 1) for place in range(len(columns))]

    def spare() -> int:
        return max(width - sum(widths) - sum(gaps), 0)

    for place, column in enumerate(columns):
        widths[place] += min(max(column.wants - column.width, 0), spare())
    # A figure with text straight after it reads as one cell, so those gaps widen first, and then the last ones.
    touching = {place for place, (a, b) in enumerate(pairwise(columns), 1) if b.left and not a.left}
    order = sorted(range(1, len(columns)), key=lambda place: (place not in touching, -place))
    grows = any(column.grow for column in columns)
    if grows:
        order = order if spare() >= len(order) else order[: len(touching)]
    for place in (order * (1 if grows else _WIDEST_GAP - 1))[: spare()]:
        gaps[place] += 1
    extra = spare()
    return [
        Slot(column, gap, room + extra * column.grow)
        for column, gap, room in zip(columns, gaps, widths, strict=True)
    ]


def _kept(wanted: Sequence[Column[R]], width: int) -> list[Column[R]]:
    columns = list(wanted)
    while columns and (last := max(reversed(columns), key=lambda column: column.optional)).optional:
        needed = (max(c.width, c.wants if c.grow and last.optional > 1 else 0) + 1 for c in columns)
        if sum(needed) - 1 <= width:
            break
        columns.remove(last)
    return columns
