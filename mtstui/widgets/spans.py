"""Lines made of spans: text, a tone from the theme, and what a click on it does."""

import re
import textwrap
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from rich.cells import cell_len, set_cell_size


class Span(NamedTuple):
    text: str
    tone: str = ""
    click: str = ""


Line = Sequence[Span]

_FIGURE = re.compile(r"(?<=\s)[-+−]?\d\w*(?:[.,:]\d\w*)*")


def width_of(line: Iterable[Span]) -> int:
    return sum(cell_len(span.text) for span in line)


def clipped(text: str, width: int) -> str:
    """Exactly `width` cells wide. A figure is left out whole, as part of one would be a wrong figure."""
    if cell_len(text) <= width:
        return set_cell_size(text, width)
    if width < 1:
        return ""
    kept = set_cell_size(text, width - 1)
    for figure in _FIGURE.finditer(text):
        if figure.start() < len(kept) < figure.end():
            return set_cell_size(kept[: figure.start()], width - 1) + "…"
    return kept + "…"


def wrapped(text: str, width: int, tone: str = "", indent: str = "") -> list[Line]:
    lines = textwrap.wrap(text, max(width, len(indent) + 1), subsequent_indent=indent, break_on_hyphens=False)
    return [[Span(line, tone)] for line in lines or [""]]


def inset(lines: Iterable[Line]) -> list[Line]:
    """One cell in from a pane's border."""
    return [[Span(" "), *line] for line in lines]


def plain(lines: Iterable[Line]) -> str:
    return "\n".join("".join(span.text for span in line).rstrip() for line in lines)


def spread(left: Line, right: Line, width: int) -> Line:
    return [*left, Span(" " * max(width - width_of(left) - width_of(right), 1)), *right]


def hints(*pairs: tuple[str, str]) -> list[Span]:
    """Keys and what they do. A click on one presses it."""
    spans = []
    for key, label in pairs:
        click = {"Esc": "escape", "↑↓": "up", "←→": "right"}.get(key, key.lower())
        spans += [Span(key, "key", click), Span(f" {label}", "dim", click), Span("  ")]
    return spans[:-1]


def facts(pairs: Iterable[tuple[str, str]], width: int, label_width: int) -> list[Line]:
    """Labelled values, each wrapped beside its label."""
    return [
        [Span(f"{'' if row else label:<{label_width}}", "dim"), *line]
        for label, value in pairs
        for row, line in enumerate(wrapped(value, width - label_width))
    ]


def folded(line: Line, width: int) -> list[Line]:
    """A line that is too long, broken between words. Each keeps its tone and its click."""
    if width_of(line) <= width:
        return [line]
    lines: list[list[Span]] = [[]]
    for span in line:
        for word in re.findall(r" +|[^ ]+", span.text):
            if lines[-1] and width_of(lines[-1]) + cell_len(word) > width:
                lines.append([])
            if lines[-1] or word.strip():
                lines[-1].append(span._replace(text=word))
    return [line for line in lines if line]
