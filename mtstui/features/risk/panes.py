"""The desk's trades and positions."""

from collections.abc import Sequence
from dataclasses import replace

from engine.bonds.futures import LOT
from engine.model.futures import FuturesPosition
from engine.model.trades import Position, Positions, Trade
from mtstui import formats
from mtstui.desk.desk import Desk
from mtstui.desk.pane import TablePane, bond_column, pane, side_cell, time_column
from mtstui.features.common.risk_wording import future_name, gain
from mtstui.features.common.trades import as_future, cash_trades
from mtstui.features.risk.trade_details import trade_details
from mtstui.widgets.dialog import Dialog, fact_sheet
from mtstui.widgets.grid import Column
from mtstui.widgets.spans import Span


@pane("trades")
class TradesPane(TablePane[Trade]):
    heading = "My trades"
    empty = "No trades yet. Your trades in every market show here."
    newest_first = True

    async def details(self, row: Trade) -> Dialog:
        return await trade_details(self.desk, row)

    def columns(self) -> Sequence[Column[Trade]]:
        firm, layout = self.desk.firm, self.desk.layout

        odd_sizes = layout.hedges_on or "orders" not in layout.actions
        size = formats.nominal if odd_sizes else formats.millions

        def against_mid(trade: Trade) -> Span:
            value = formats.against_mid(trade, firm)
            return Span(formats.money(value), formats.sign_tone(value))

        def side(trade: Trade) -> Span:
            if trade.status == "cancelled":
                return Span("void", "warn")
            return side_cell(trade.bought_by(firm))

        def how(trade: Trade) -> Span:
            if trade.negotiation:
                return Span(f"{trade.origin[:5]} {trade.negotiation}", "dim")
            own = "buy" if trade.bought_by(firm) else "sell"
            client = trade.buyer_client if own == "buy" else trade.seller_client
            took, quoted = (
                ("I took", "my quote") if client in (None, firm) else (f"{client} took", f"{client} quote")
            )
            if trade.aggressor is None:
                return Span(trade.origin, "dim")
            return Span(took if trade.aggressor == own else quoted, "dim")

        return [
            Column("No.", 6, lambda t: Span(str(t.id), "dim"), lambda t: t.id, optional=7),
            time_column(self.desk, optional=1),
            Column("Side", 4, side, left=True),
            Column("Size  " if odd_sizes else "Size", 7, lambda t: size(t.size), lambda t: t.size),
            bond_column(self.desk),
            Column("Price ", 7, lambda t: formats.price(t.price), lambda t: t.price),
            *([Column("v mid", 8, against_mid, optional=1)] if odd_sizes else []),
            Column("With", 4, lambda t: t.other_side(firm), left=True, optional=2),
            *([Column("Client", 9, _clients, left=True)] if self.desk.status.role == "prime" else []),
            Column(
                "Settles", 8, lambda t: f"{t.settlement_date:%d %b}", lambda t: t.settlement_date, optional=4
            ),
            Column("Amount", 16, lambda t: formats.number(t.amount, 2), lambda t: t.amount, optional=3),
            Column(
                "Ccy", 3, lambda t: Span(t.currency, "dim"), left=True, optional=3 if _mixed(self.desk) else 9
            ),
            Column("How", 10, how, left=True, optional=5),
            Column("Market", 10, lambda t: Span(t.market, "dim"), lambda t: t.market, left=True, optional=8),
            Column(
                "Status",
                9,
                lambda t: (
                    Span("repriced", "warn")
                    if t.original_price and t.status == "active"
                    else Span(t.status, "dim" if t.status == "active" else "warn")
                ),
                left=True,
                optional=6,
            ),
        ]

    async def rows(self) -> Sequence[Trade]:
        return await cash_trades(self.desk)


def _mixed(desk: Desk) -> bool:
    return any(bond.currency != "EUR" for bond in desk.bonds.values())


def _clients(trade: Trade) -> str:
    return "/".join(filter(None, (trade.buyer_client, trade.seller_client)))


Held = Position | FuturesPosition


@pane("positions")
class PositionsPane(TablePane[Held]):
    heading = "Positions"
    empty = "No positions yet. After a trade, its P&L and risk show here."
    _followed = ""

    def arrive(self) -> None:
        # Once for each choice of bond, or the cursor could never rest on a future.
        chosen = self.desk.selection.chosen_isin
        if chosen != self._followed and self.grid.select(chosen):
            self._followed = chosen
        super().arrive()

    def key(self, row: Held) -> str:
        return row.isin if isinstance(row, Position) else row.future

    def columns(self) -> Sequence[Column[Held]]:
        desk, bonds = self.desk, bond_column(self.desk)

        def name(row: Held) -> str:
            return desk.names.bond(row.isin) if isinstance(row, Position) else future_name(row.future)

        def years(row: Held) -> float:
            return desk.all_bonds[row.isin if isinstance(row, Position) else row.cheapest].years

        def nominal(row: Held) -> int:
            return row.nominal if isinstance(row, Position) else row.lots * LOT

        def size(row: Held) -> str:
            if isinstance(row, Position):
                return formats.nominal(row.nominal, True)
            return f"{formats.number(row.lots, 0, signed=True)} lots"

        def held(row: Held) -> Span:
            if not isinstance(row, Position) or row.held is None:
                return Span("")
            return Span(formats.nominal(row.held), "warn" if row.held < 0 else "dim")

        def to_close(row: Held) -> Span:
            return gain(-row.closing_cost) if isinstance(row, FuturesPosition) else Span("")

        def currency(row: Held) -> Span:
            return Span(row.currency if isinstance(row, Position) else "EUR", "dim")

        return [
            replace(bonds, cell=name, sort=years),
            Column("Nominal  ", 12, size, nominal),
            Column("Held  ", 9, held, optional=3),
            Column("Average", 8, lambda p: formats.number(p.average_price, 3), optional=2),
            Column("Mark", 8, lambda p: formats.number(p.mark, 3), optional=3, flash=True),
            Column("Realised", 10, lambda p: gain(p.realised), lambda p: p.realised, optional=4),
            Column("Open", 10, lambda p: gain(p.unrealised), lambda p: p.unrealised, optional=5),
            Column("To close", 9, to_close, optional=5),
            Column("P&L", 10, lambda p: gain(p.pnl), lambda p: p.pnl),
            Column("BPV", 9, lambda p: formats.money(p.bpv), lambda p: p.bpv, optional=1),
            Column("Ccy", 3, currency, left=True, optional=1 if _mixed(desk) else 6),
        ]

    async def rows(self) -> Sequence[Held]:
        portfolio = await self.desk.ask(Positions(self.desk.firm))
        totals = [
            f"{ccy} P&L {formats.money(t.total_pnl)}"
            + f" (futures {formats.money(t.futures_pnl)})" * bool(t.futures_pnl)
            + f" (carry {formats.money(t.carry)})" * bool(t.carry)
            + f" BPV {formats.money(t.total_bpv)}"
            for ccy, t in portfolio.totals.items()
        ]
        self.label(self.heading, " · ".join(totals))
        return [*portfolio.positions, *portfolio.futures]

    def action_for(self, name: str) -> str:
        row = self.grid.selected
        return as_future(name, row.future) if isinstance(row, FuturesPosition) else name

    async def details(self, row: Held) -> Dialog | None:
        if isinstance(row, Position):
            return None
        return fact_sheet(
            f"{future_name(row.future)}, {row.month}",
            [
                ("Realised", f"{formats.money(row.realised)}, after fees"),
                ("At the mark", f"{formats.money(row.unrealised)}, at €1,000 a point for each lot"),
                (
                    "To close",
                    f"{formats.money(-row.closing_cost)}, held back for the price that closing would move",
                ),
                ("P&L", formats.money(row.pnl)),
            ],
        )
