"""A small braille chart. It draws in about a millisecond, so it can follow the cursor."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from math import ceil, floor, log10

from mtstui.formats import number
from mtstui.widgets.spans import Line, Span

Point = tuple[float, float]

_BRAILLE = 0x2800
_DOTS = ((1, 2, 4, 64), (8, 16, 32, 128))


@dataclass(frozen=True)
class Series:
    points: Sequence[Point]
    tone: str
    marker: str = ""  # none joins the points with a line


@dataclass(frozen=True)
class Axis:
    """Positions worth labelling along x, in order of preference."""

    ticks: Sequence[float]
    label: Callable[[float], str]
    steps: Sequence[int] = ()  # if given, it labels the multiples of the first that leaves room for them all


class Chart:
    """Drawn again only for a new size."""

    def __init__(self, axis: Axis, *series: Series) -> None:
        self._axis, self._series = axis, series
        self._size, self._lines = (0, 0), list[Line]()

    def lines(self, width: int, height: int) -> list[Line]:
        if self._size != (width, height):
            self._size, self._lines = (width, height), plot(self._series, self._axis, width, height)
        return self._lines


def plot(series: Sequence[Series], axis: Axis, width: int, height: int, money: bool = False) -> list[Line]:
    """Later series cover earlier ones. Money has no decimals unless it needs them."""
    points = [point for one in series for point in one.points]
    if not points or height < 3:
        return []
    (left, right), (low, high) = (_extent([point[side] for point in points]) for side in (0, 1))
    rows = height - 1
    labels = _round_labels(low, high, rows, money)
    margin = max(map(len, labels.values()), default=0)
    columns = width - margin - 1
    if columns < 4:
        return []

    def dot(point: Point) -> tuple[int, int]:
        x, y = (point[0] - left) / (right - left), (high - point[1]) / (high - low)
        return round(x * (columns * 2 - 1)), round(y * (rows * 4 - 1))

    cells = [[(" ", "")] * columns for _ in range(rows)]
    for one in series:
        dots = [dot(point) for point in one.points]
        for x, y in dots if one.marker else _joined(_thinned(dots)):
            under = ord(cells[y // 4][x // 2][0]) - _BRAILLE
            glyph = one.marker or chr(_BRAILLE + (_DOTS[x % 2][y % 4] | (under if 0 < under < 256 else 0)))
            cells[y // 4][x // 2] = glyph, one.tone
    lines: list[Line] = []
    for row, line in enumerate(cells):
        label = f"{labels[row]:>{margin}}┤" if row in labels else f"{'':>{margin}}│"
        runs = groupby(line, key=lambda cell: cell[1])
        lines.append(
            [Span(label, "dim"), *(Span("".join(glyph for glyph, _ in run), tone) for tone, run in runs)]
        )
    ticks = {
        tick: (dot((tick, high))[0] // 2, axis.label(tick)) for tick in axis.ticks if left <= tick <= right
    }
    evenly = ([mark for tick, mark in ticks.items() if tick % step == 0] for step in axis.steps)
    marks = next(
        (marks for marks in evenly if marks and len(_ruler(marks, columns).split()) == len(marks)),
        list(ticks.values()),
    )
    return [*lines, [Span(" " * (margin + 1) + _ruler(marks, columns), "dim")]]


def _round_labels(low: float, high: float, rows: int, money: bool) -> dict[int, str]:
    """Multiples of 1, 2 or 5 times a power of ten, each on the row that it falls in."""
    least = max((high - low) * (1.25 if money else 1.8) / rows, 0.01 if money else 0.0001)
    power = 10.0 ** floor(log10(least))
    steps = [power * factor for factor in (0.5, 1, 2, 5, 10)]
    step = next(step for step in steps if step >= least)
    if floor(high / step) - ceil(low / step) < 1:  # one label alone gives no scale
        step = max(steps[steps.index(step) - 1], 0.01 if money else 0.0001)
    decimals = 0 if money and step >= 1 else max(ceil(-log10(step) - 1e-9), 2)
    values = (count * step for count in range(ceil(low / step), floor(high / step) + 1))
    return {
        round((high - value) / (high - low) * (rows * 4 - 1)) // 4: number(value, decimals)
        for value in values
    }


def _extent(values: Sequence[float]) -> tuple[float, float]:
    low, high = min(values), max(values)
    return (low, high) if high - low > 1e-6 else (low - 0.01, high + 0.01)


def _thinned(dots: Sequence[tuple[int, int]]) -> list[tuple[int, int]]:
    """One dot to a column of dots, at their mean height, or a long series would draw as a thick band."""
    columns = ((x, [y for _, y in group]) for x, group in groupby(dots, key=lambda dot: dot[0]))
    return [(x, round(sum(heights) / len(heights))) for x, heights in columns]


def _joined(dots: Sequence[tuple[int, int]]) -> list[tuple[int, int]]:
    path = list(dots[:1])
    for (x0, y0), (x1, y1) in pairwise(dots):
        steps = max(abs(x1 - x0), abs(y1 - y0))
        path += [
            (floor(x0 + (x1 - x0) * n / steps + 0.5), floor(y0 + (y1 - y0) * n / steps + 0.5))
            for n in range(1, steps + 1)
        ]
    return path


def _ruler(ticks: Sequence[tuple[int, str]], columns: int) -> str:
    ruler = " " * columns
    for column, label in ticks:
        start = max(min(column - len(label) // 2, columns - len(label)), 0)
        if not ruler[max(start - 1, 0) : start + len(label) + 1].strip():
            ruler = ruler[:start] + label + ruler[start + len(label) :]
    return ruler
