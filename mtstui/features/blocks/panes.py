"""The Mid-Price book: each bond's mid, and the desk's own dark orders."""

from collections.abc import Sequence

from engine.model.mid_price import MidLine, MidOrder, MidOrders, MidOrderStatus, MidPrices
from mtstui import formats
from mtstui.desk.pane import TablePane, bond_column, no_bonds, pane, side_cell, time_column, view_title
from mtstui.features.common.assumptions import assumed_note, dotted
from mtstui.widgets.grid import Column
from mtstui.widgets.spans import Span

_STATES: dict[MidOrderStatus, Span] = {
    "stored": Span("waiting", "key"),
    "traded": Span("filled", "up"),
    "killed": Span("killed", "dim"),
    "remainder_withdrawn": Span("rest too small", "dim"),
    "withdrawn": Span("pulled", "dim"),
    "halted": Span("halted", "dim"),
    "closed": Span("market closed", "dim"),
}


def _mid(row: MidLine) -> Span:
    """Half of the finest tick needs a fourth decimal."""
    return (
        Span(formats.number(row.mid, 4).removesuffix("0") + " " * (row.mid * 1000 % 1 == 0))
        if row.mid
        else Span("none ", "dim")
    )


@pane("mid_prices")
class MidPricesPane(TablePane[MidLine]):
    heading = "Mid-Price book"
    keyed_by_bond = True
    default_action = "mid_order"

    def columns(self) -> Sequence[Column[MidLine]]:
        def source(row: MidLine) -> Span:
            return Span(row.source, "dim" if row.source == "book" else "warn")

        return [
            bond_column(self.desk),
            Column("Mid", 9, _mid, flash=True),
            Column("From", 10, source, lambda row: row.source, left=True),
            Column("Min fill", 8, lambda row: formats.millions(row.min_size), lambda row: row.min_size),
            Column(
                "Ccy",
                3,
                lambda row: Span(self.desk.all_bonds[row.isin].currency, "dim"),
                left=True,
                optional=1,
            ),
        ]

    async def rows(self) -> Sequence[MidLine]:
        desk = self.desk
        minimums = dict.fromkeys(("mid_price.liquid_min_size", "mid_price.other_min_size"), "minimums")
        note = await assumed_note(desk, minimums)
        self.label(view_title(desk, self.heading), dotted("nobody sees what waits here", note))
        in_view = desk.isins_in_view()
        return [line for line in await desk.ask(MidPrices(desk.firm, desk.market)) if line.isin in in_view]

    def empty_text(self) -> str:
        return no_bonds(self.desk)


@pane("mid_orders")
class MidOrdersPane(TablePane[MidOrder]):
    heading = "My Mid-Price orders"
    empty = "None yet. Press M to enter one in the selected bond."
    newest_first = True
    default_action = "pull_mid_order"

    def columns(self) -> Sequence[Column[MidOrder]]:
        return [
            time_column(self.desk, optional=2),
            Column("Side", 4, lambda row: side_cell(row.side == "buy"), left=True),
            Column("Size", 5, lambda row: formats.millions(row.size)),
            bond_column(self.desk),
            Column("Limit ", 7, lambda row: formats.price(row.price)),
            Column("Done", 5, lambda row: formats.millions(row.size - row.left or None)),
            Column("Min", 5, lambda row: Span(formats.millions(row.min_size), "dim"), optional=1),
            Column("State", 14, lambda row: _STATES[row.status], lambda row: row.status, left=True),
        ]

    async def rows(self) -> Sequence[MidOrder]:
        orders = await self.desk.ask(MidOrders(self.desk.firm, self.desk.market))
        self.label(self.heading, "Z pulls one" if any(order.status == "stored" for order in orders) else "")
        return orders[::-1]
