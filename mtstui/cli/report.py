"""`mtstui report`."""

import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated, get_args

from typer import Argument, Option

from engine.model.refusal import InputError, Refusal
from engine.model.reports import Report, ReportKind, Table
from engine.model.values import OPERATOR
from engine.model.wording import counted, did_you_mean, listed

_KINDS: dict[str, ReportKind] = {kind: kind for kind in get_args(ReportKind)}


class Format(StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"
    XLSX = "xlsx"


def report(
    session: Annotated[str, Argument(metavar="SESSION", help="A name from `mtstui sessions`, or a path.")],
    kind: Annotated[str, Argument(metavar="KIND", help=f"One of {listed(_KINDS)}.")],
    format_: Annotated[
        Format | None, Option("--format", help="Default: as the output file is named, or else table.")
    ] = None,
    firm: Annotated[
        str, Option("--firm", metavar="CODE", help="Whose report: it holds only what that firm may see.")
    ] = OPERATOR,
    market: Annotated[
        str | None, Option("--market", metavar="CODE", help="One market. Default: all.")
    ] = None,
    day: Annotated[str | None, Option("--date", metavar="YYYY-MM-DD", help="One day. Default: all.")] = None,
    issuer: Annotated[
        str | None, Option("--issuer", metavar="COUNTRY", help="For debt-office: whose bonds, such as IT.")
    ] = None,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="FILE", help="Write to this file instead of printing.")
    ] = None,
    force: Annotated[bool, Option("--force", help="Replace the output file if it exists.")] = False,
) -> None:
    """Print or export a report from a session, which may be open and is never changed."""
    from mtstui.client.sessions import find_session
    from mtstui.exports import files
    from mtstui.exports.encodings import ENCODINGS
    from mtstui.typed.moments import parse_date

    if kind not in _KINDS:
        raise InputError(f'There is no report "{kind}".{did_you_mean(kind, _KINDS)} Use {listed(_KINDS)}.')
    path = find_session(session)
    query = Report(firm, _KINDS[kind], market, parse_date(day) if day else None, issuer)
    chosen = format_ or (output and files.format_of(output)) or Format.TABLE
    if output is None and chosen != Format.XLSX:
        sys.stdout.buffer.write(ENCODINGS[chosen](_read(path, query)))
        return
    output = output or Path(files.usual_stem(query) + files.SUFFIXES[chosen])
    try:
        files.check_target(output, chosen, force)
        table = _read(path, query)
        files.write(table, output, chosen, force)
    except files.FileInTheWay as error:
        raise InputError(
            f"{error} Add --force to replace it, or choose another name with --output."
        ) from None
    print(f"Wrote {counted(len(table.rows), 'row')} to {output}", *table.notes, sep="\n")


def _read(path: Path, query: Report) -> Table:
    from engine.session import Session
    from engine.store.reading_copy import reading_copy

    with reading_copy(path) as file:
        session = Session.resume(file, bots=False)
        if session is None:
            raise InputError(f"Nothing has been saved in {path}, so there is nothing to report.")
        try:
            return session.ask(query)
        except Refusal as refusal:
            raise InputError(refusal.message) from None
