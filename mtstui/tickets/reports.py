"""The forms of the Reports page."""

import asyncio
from collections.abc import Sequence
from pathlib import Path

from msgspec.structs import replace

from engine.model.refusal import InputError
from engine.model.reports import Report
from engine.model.wording import counted
from mtstui.desk import Desk
from mtstui.exports import files
from mtstui.tickets.ticket import Ticket
from mtstui.typed.moments import parse_date
from mtstui.widgets.fields import Choice, Field, TextField

_FORMATS = {"csv": "CSV", "xlsx": "XLSX", "json": "JSON", "table": "Table"}


class CoverTicket(Ticket):
    send_label = "Show"

    def __init__(self, desk: Desk, query: Report) -> None:
        self._query = query
        self._market = TextField("Market", query.market or "", 20, "all")
        self._day = TextField("Day", str(query.day or ""), 20, "all")
        self._issuer = TextField("Issuer", query.issuer or "", 20, "such as IT")
        self._markets = [code for code, market in desk.markets.items() if market.role or desk.supervises]
        fields = [self._market, self._day, *([self._issuer] if query.kind == "debt-office" else [])]
        super().__init__(desk, "What the reports cover", [[field] for field in fields])

    def key_hints(self) -> list[tuple[str, str]]:
        return [("Tab", "Next"), *([("↑↓", "Step")] if self.focused_field is self._market else [])]

    def step(self, field: Field, direction: int) -> bool:
        if field is not self._market:
            return False
        codes = ["", *self._markets]
        at = codes.index(self._market.text) if self._market.text in codes else 0
        self._market.set(codes[(at - direction) % len(codes)])
        return True

    async def preview(self) -> Sequence[str]:
        query = self._asked()
        market = self.desk.markets.get(query.market or "")
        where = market.name if market else query.market or "Every market"
        return [
            f"{where}, {f'on {query.day:%a %d %b %Y}' if query.day else 'every day'}. An empty field means all."
        ]

    async def submit(self) -> None:
        query = self._asked()
        await self.desk.ask(replace(query, last=1))  # so that a refusal shows here, where it can be mended
        self.desk.selection.report = query

    def _asked(self) -> Report:
        market, day = (field.text.strip().lower() for field in (self._market, self._day))
        return replace(
            self._query,
            market=None if market in ("", "all") else market,
            day=None if day in ("", "all") else parse_date(day),
            issuer=self._issuer.text.strip().upper() or None,
        )


class ExportTicket(Ticket):
    send_label = "Export"

    def __init__(self, desk: Desk, query: Report) -> None:
        self._query = query
        self._format = Choice("Format", _FORMATS, "csv")
        self._file = TextField("File", files.usual_stem(query), 60)
        self._replace = Choice("If it exists", {False: "Keep it", True: "Replace it"}, False)
        title = f"Export the {query.kind.replace('-', ' ')} report"
        super().__init__(desk, title, [[self._format], [self._file], [self._replace]])

    def key_hints(self) -> list[tuple[str, str]]:
        return [("Tab", "Next"), *([] if self.focused_field is self._file else [self.focused_field.hint])]

    async def preview(self) -> Sequence[str]:
        path = self._checked_path()
        return [f"{'Replaces' if path.exists() else 'Writes'} {path}, with every row and column."]

    async def submit(self) -> None:
        path = self._checked_path()
        table = await self.desk.ask(self._query)
        await asyncio.to_thread(files.write, table, path, self._format.value, self._replace.value)
        self.desk.say(f"Wrote {counted(len(table.rows), 'row')} to {path}", "done")

    def _checked_path(self) -> Path:
        typed, suffix = self._file.text.strip(), files.SUFFIXES[self._format.value]
        if not Path(typed).name:
            raise InputError("The file has no name. Tab to it and type one.")
        try:
            path = Path(typed if Path(typed).suffix else typed + suffix).expanduser().absolute()
        except RuntimeError:
            raise InputError(f'"{typed}" starts with a home folder that does not exist.') from None
        try:
            files.check_target(path, self._format.value, self._replace.value)
        except files.FileInTheWay as error:
            raise InputError(f"{error} Change the name, or choose Replace it.") from None
        return path
