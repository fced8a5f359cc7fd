"""The forms of the Reports page."""

from collections.abc import Sequence
from functools import partial

from msgspec.structs import replace

from engine.model.reports import Report
from engine.model.wording import counted
from mtstui.desk.desk import Desk
from mtstui.desk.save import Contents, SaveTicket
from mtstui.desk.ticket import Ticket
from mtstui.exports import files
from mtstui.features.reports.panes import Wanted
from mtstui.typed.moments import parse_date
from mtstui.widgets.fields import Field, TextField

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
        self.desk.selection.part(Wanted).report = query

    def _asked(self) -> Report:
        market, day = (field.text.strip().lower() for field in (self._market, self._day))
        return replace(
            self._query,
            market=None if market in ("", "all") else market,
            day=None if day in ("", "all") else parse_date(day),
            issuer=self._issuer.text.strip().upper() or None,
        )


def export_ticket(desk: Desk, query: Report) -> Ticket:
    async def make(format_: str) -> Contents:
        table = await desk.ask(query)
        return Contents(counted(len(table.rows), "row"), partial(files.file_contents, table, format_))

    title = f"Export the {query.kind.replace('-', ' ')} report"
    return SaveTicket(desk, title, files.usual_stem(query), _FORMATS, make)
