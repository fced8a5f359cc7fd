"""How a report reads to a person, on the page and in a printed table."""

from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from rich.cells import cell_len

from engine.model.reports import Cell, Table
from engine.model.wording import counted, printable


class TextColumn(NamedTuple):
    title: str
    cells: list[str]
    numeric: bool

    @property
    def width(self) -> int:
        return max(map(cell_len, [self.title, *self.cells]))

    def aligned(self, text: str, width: int) -> str:
        gap = " " * (width - cell_len(text))
        return gap + text if self.numeric else text + gap


def heading(name: str) -> str:
    words = name.replace("_percent", " %").replace("_", " ")
    return (words[:1].upper() + words[1:]).replace("Isin", "ISIN").replace("Rfq", "RFQ")


def text_columns(table: Table, dated: bool = True) -> list[TextColumn]:
    """A column's numbers all get the same decimals, so that their points line up."""
    columns = []
    for index, name in enumerate(table.columns):
        values = [row[index] for row in table.rows]
        places = max((-int(v.as_tuple().exponent) for v in values if isinstance(v, Decimal)), default=0)
        number = "d" if name == "trade" else f",.{max(places, 0)}f"
        cells = [_text(value, number, dated) for value in values]
        columns.append(TextColumn(heading(name), cells, any(isinstance(v, int | Decimal) for v in values)))
    return columns


def as_text(table: Table) -> str:
    """A column that is empty in every row is left out."""
    padded = [
        [column.aligned(text, width) for text in (column.title, *column.cells)]
        for column in text_columns(table)
        if any(column.cells) or not table.rows
        for width in [column.width]
    ]
    lines = ["  ".join(cells).rstrip() for cells in zip(*padded, strict=True)]
    return "\n".join([table.title, *lines, counted(len(table.rows), "row"), *table.notes, ""])


def _text(value: Cell, number: str, dated: bool) -> str:
    if isinstance(value, str):
        return printable(value)
    if isinstance(value, int | Decimal):
        return format(value if number == "d" else Decimal(value), number)
    if isinstance(value, datetime):
        return value.isoformat(" ", "seconds") if dated else f"{value:%H:%M:%S}"
    return "" if value is None else str(value)
