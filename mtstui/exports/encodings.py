"""A report for a program or a spreadsheet. Text is never left for a spreadsheet to run as a formula."""

import csv
import io
from collections.abc import Callable, Mapping, Sequence
from datetime import datetime
from decimal import Decimal
from typing import Any

import msgspec

from engine.model.reports import Cell, Table
from mtstui.exports.text import as_text, heading

SHEET_ROWS = 1_048_575  # all that Excel allows under a heading

_FORMULA_STARTS = ("=", "+", "-", "@")
_SAMPLE_ROWS = 200
_WIDEST = 60


def as_csv(table: Table) -> bytes:
    out = io.StringIO()
    writer = csv.writer(out)
    writer.writerow(table.columns)
    writer.writerows(map(_csv_cell, row) for row in table.rows)
    return out.getvalue().encode()


def as_json(table: Table) -> bytes:
    rows = [dict(zip(table.columns, row, strict=True)) for row in table.rows]
    report = {"title": table.title, "notes": table.notes, "columns": table.columns, "rows": rows}
    return msgspec.json.Encoder(decimal_format="number").encode(report) + b"\n"


def as_xlsx(table: Table) -> bytes:
    return workbook({"Report": table}, [table.title, *table.notes])


def workbook(tables: Mapping[str, Table], about_it: Sequence[str]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell
    from openpyxl.utils import get_column_letter

    def cell(sheet: Any, value: Cell) -> object:
        if not isinstance(value, str):
            return value
        clean = ILLEGAL_CHARACTERS_RE.sub(" ", value)
        if not (_looks_like_formula(clean) or clean.startswith("#")):  # as in #N/A
            return clean
        text = WriteOnlyCell(sheet, clean)
        text.data_type, text.quotePrefix = "s", True  # the prefix keeps it text after an edit too
        return text

    book = Workbook(write_only=True)
    parts = (
        (title if number == 1 else f"{title} {number}", table, start)
        for title, table in tables.items()
        for number, start in enumerate(range(0, len(table.rows) or 1, SHEET_ROWS), 1)
    )
    for title, table, start in parts:
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        for index, name in enumerate(table.columns):
            width = max(
                len(str(value)) for value in (name, *(row[index] for row in table.rows[:_SAMPLE_ROWS]))
            )
            sheet.column_dimensions[get_column_letter(index + 1)].width = min(width + 3, _WIDEST)
        sheet.append([heading(name) for name in table.columns])
        for row in table.rows[start : start + SHEET_ROWS]:
            sheet.append([cell(sheet, value) for value in row])
    about = book.create_sheet("About")
    for line in about_it:
        about.append([cell(about, line)])
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


ENCODINGS: dict[str, Callable[[Table], bytes]] = {
    "table": lambda table: as_text(table).encode(),
    "csv": as_csv,
    "json": as_json,
    "xlsx": as_xlsx,
}


def _looks_like_formula(text: str) -> bool:
    return text.lstrip().startswith(_FORMULA_STARTS)


def _csv_cell(value: Cell) -> object:
    if isinstance(value, str):
        return f"'{value}" if _looks_like_formula(value) else value
    if isinstance(value, datetime):
        return value.isoformat(" ", "milliseconds")
    return f"{value:f}" if isinstance(value, Decimal) else value
