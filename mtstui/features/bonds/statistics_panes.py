"""Today's and yesterday's figures for each bond."""

from collections.abc import Callable, Sequence
from typing import Any

from engine.model.trades import BondStatistics, DayFigures, Statistics
from mtstui import formats
from mtstui.desk.pane import TablePane, bond_column, no_bonds, pane, view_title
from mtstui.widgets.grid import Column
from mtstui.widgets.spans import Span

_FIGURES: dict[str, tuple[int, Callable[[Any], str]]] = {
    "low": (7, formats.price),
    "high": (7, formats.price),
    "average": (7, lambda value: formats.number(value, 3)),
    "last": (7, formats.price),
    "volume": (7, formats.millions),
    "trades": (6, str),
}


@pane("statistics")
class StatisticsPane(TablePane[BondStatistics]):
    heading = "Statistics"
    keyed_by_bond = True

    def columns(self) -> Sequence[Column[BondStatistics]]:
        today = [_column(name.title(), name, lambda row: row.today, "", 0) for name in _FIGURES]
        titles = {"low": "Y low", "high": "Y high", "average": "Y avg", "volume": "Y vol"}
        yesterday = [
            _column(title, name, lambda row: row.yesterday, "dim", 1 + (name != "average"))
            for name, title in titles.items()
        ]
        return [bond_column(self.desk), *today, *yesterday]

    async def rows(self) -> Sequence[BondStatistics]:
        desk = self.desk
        in_view = desk.isins_in_view()
        rows = [row for row in await desk.ask(Statistics(desk.firm, desk.market)) if row.isin in in_view]
        # Nominal in different currencies cannot be added.
        in_euros = [row for row in rows if desk.all_bonds[row.isin].currency == "EUR"]
        volume = formats.millions(sum(row.today.volume for row in in_euros if row.today))
        total = f"{volume}m today{' in euro bonds' * (len(in_euros) < len(rows))}"
        self.label(view_title(desk, self.heading), f"{total} · Y = yesterday; i shows both days")
        return rows

    def empty_text(self) -> str:
        return no_bonds(self.desk)


def _column(
    title: str, name: str, day: Callable[[BondStatistics], DayFigures | None], tone: str, optional: int
) -> Column[BondStatistics]:
    width, text = _FIGURES[name]

    def value(row: BondStatistics) -> object:
        return getattr(day(row), name, None)

    def cell(row: BondStatistics) -> Span:
        return Span("– ", "dim") if value(row) is None else Span(text(value(row)), tone)

    return Column(title, width, cell, value, optional=optional)
