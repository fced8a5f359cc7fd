"""The futures, and the depth and the basket of the one under the cursor."""

from collections.abc import Hashable, Sequence
from decimal import Decimal
from itertools import zip_longest

from engine.bonds.futures import FUTURES
from engine.model.futures import (
    Deliverable,
    FutureLine,
    Futures,
    FuturesBasket,
    FuturesTrade,
    FuturesTrades,
    Level,
)
from engine.model.refusal import InputError, Refusal
from mtstui import formats
from mtstui.desk.desk import Desk
from mtstui.desk.pane import Pane, TablePane, bond_column, hint, pane, side_cell, time_column
from mtstui.features.common.risk_wording import future_name
from mtstui.features.common.trades import as_future
from mtstui.features.futures.board import NONE_LISTED, Chosen, chosen_future
from mtstui.widgets.dialog import Dialog, fact_sheet
from mtstui.widgets.grid import Column
from mtstui.widgets.spans import Line, Span

_KEY_LABELS = {"request_buy": "Buy", "request_sell": "Sell"}  # a future is never asked for by RFQ


@pane("futures")
class FuturesPane(TablePane[FutureLine]):
    heading = "Futures · a simulated outside exchange, no part of MTS"
    key_labels = _KEY_LABELS
    default_action = "futures buy"
    ticking = True
    _why_closed: str | None = None

    def key(self, row: FutureLine) -> Hashable:
        return row.future

    def columns(self) -> Sequence[Column[FutureLine]]:
        def change(row: FutureLine) -> Span:
            value = round(row.change / row.tick) * row.tick
            return Span(formats.price(value, signed=True), formats.sign_tone(value))

        def held(row: FutureLine) -> str:
            return formats.number(row.position or None, 0, signed=True)

        return [
            Column("Future", 9, lambda row: row.name, left=True),
            Column("Code", 4, lambda row: Span(row.future, "dim"), left=True, optional=4),
            Column("Month", 5, lambda row: Span(f"{row.delivery:%b%y}", "dim"), left=True, optional=2),
            Column("Lots", 5, lambda row: _lots(row.bids[:1]), click="futures sell"),
            Column("Bid ", 8, lambda row: _price(row.bids[:1], "bid"), flash=True, click="futures sell"),
            Column("Ask ", 8, lambda row: _price(row.asks[:1], "ask"), flash=True, click="futures buy"),
            Column("Lots", 5, lambda row: _lots(row.asks[:1]), click="futures buy"),
            Column("Change", 7, change, lambda row: row.change),
            Column("BPV/lot", 7, lambda row: formats.number(row.lot_bpv, 1), optional=1),
            Column("Mine", 7, held, lambda row: row.position),
            Column("Mark", 8, lambda row: formats.number(row.mark, 3), optional=1),
            Column("Cheapest", 16, lambda row: self.desk.names.bond(row.cheapest), left=True, optional=3),
        ]

    async def rows(self) -> Sequence[FutureLine]:
        board = await self.desk.ask(Futures(self.desk.firm))
        self._why_closed = board.closed
        month = "".join(f"{line.delivery:%B %Y} · each lot is €100,000 nominal" for line in board.lines[:1])
        self.label(self.heading, month and (board.closed or month))
        return board.lines

    def empty_text(self) -> str:
        return self._why_closed or NONE_LISTED

    def arrive(self) -> None:
        self.grid.select(self.desk.state(Chosen).code)
        super().arrive()

    def announce(self, chosen: bool = True) -> None:
        super().announce(chosen)
        if row := self.grid.selected:
            self.desk.state(Chosen).code = row.future

    def action_for(self, name: str) -> str:
        return as_future(name, self.grid.selected.future if self.grid.selected else "")

    async def details(self, row: FutureLine) -> Dialog:
        terms = FUTURES[row.future]
        return fact_sheet(
            f"{future_name(row.future)}, {row.future} {row.delivery:%B %Y}",
            [
                (
                    "A lot",
                    f"€100,000 of a notional {terms.coupon}% bond. A tick of {row.tick} is €{row.tick * 1000:.0f}",
                ),
                (
                    "Basket",
                    f"Bonds with {terms.shortest / 12:g} to {terms.longest / 12:g} years left at delivery",
                ),
                ("Factor", "The seller is paid the future's price times the bond's conversion factor"),
                (
                    "Cheapest",
                    f"{self.desk.names.bond(row.cheapest)} costs least to deliver, so the future follows it",
                ),
                (
                    "Basis",
                    "Gross: the bond's price less that payment. Net: the same, after its carry to delivery",
                ),
                ("Impl. repo", "Implied repo: the rate earned by buying the bond now and delivering it"),
                ("Ends", f"{row.last_trade:%a %d %b at %H:%M}, when a position rolls into the next month"),
                ("Volume", f"{row.volume:,} lots today, by this venue's firms"),
            ],
        )


@pane("futures_depth")
class FuturesDepthPane(Pane):
    heading = "Depth"
    ticking = True

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._line: FutureLine | None = None

    async def update(self) -> None:
        try:
            self._line = await chosen_future(self.desk)
            self.label(f"Depth · {future_name(self._line.future)}")
        except InputError:
            self._line = None

    def content(self, width: int, height: int) -> Sequence[Line]:
        if not (self._line and self._line.bids):
            return hint("Prices show here while the exchange is open.", width)
        margin = " " * max((width - 33) // 2, 0)
        lines: list[Line] = [[Span(f"{margin}{'Lots':>6}{'Bid ':>9} │{'Ask ':>9}{'Lots':>6}", "heading")]]
        for levels in zip_longest(self._line.bids, self._line.asks):
            bid, ask = ([level] if level else [] for level in levels)
            lines.append(
                [
                    Span(f"{margin}{_lots(bid):>6}"),
                    Span(f"{_price(bid, 'bid').text:>9}", "bid", "futures sell"),
                    Span(" │", "rule"),
                    Span(f"{_price(ask, 'ask').text:>9}", "ask", "futures buy"),
                    Span(f"{_lots(ask):>6}"),
                ]
            )
        return lines


@pane("basket")
class BasketPane(TablePane[Deliverable]):
    heading = "Basket"
    empty = "The bonds that can be delivered show here on a trading day."
    ticking = True

    def key(self, row: Deliverable) -> Hashable:
        return row.isin

    def columns(self) -> Sequence[Column[Deliverable]]:
        def cents(value: Decimal) -> str:
            return formats.number(value * 100, 1)

        return [
            bond_column(self.desk),
            Column("", 3, lambda row: Span("CTD" if row.cheapest else "", "key"), left=True),
            Column("Factor", 8, lambda row: str(row.factor)),
            Column("Price", 8, lambda row: formats.number(row.price, 3), optional=2),
            Column("Gross", 7, lambda row: cents(row.gross_basis), lambda row: row.gross_basis),
            Column("Net", 7, lambda row: cents(row.net_basis), lambda row: row.net_basis),
            Column("Impl. repo", 10, lambda row: formats.number(row.implied_repo, 2), optional=1),
        ]

    async def rows(self) -> Sequence[Deliverable]:
        try:
            code = (await chosen_future(self.desk)).future
            self.label(f"Basket · {future_name(code)}", "CTD: cheapest to deliver · basis in cents")
            return await self.desk.ask(FuturesBasket(self.desk.firm, code))
        except (InputError, Refusal):
            return []


@pane("futures_trades")
class FuturesTradesPane(TablePane[FuturesTrade]):
    heading = "My futures trades"
    key_labels = _KEY_LABELS
    empty = "None yet. Press b or s on a future, or H to hedge your whole book."
    newest_first = True

    def columns(self) -> Sequence[Column[FuturesTrade]]:
        return [
            time_column(self.desk, optional=1),
            Column("Side", 4, lambda row: side_cell(row.side == "buy"), left=True),
            Column("Lots", 6, lambda row: f"{row.lots:,}", lambda row: row.lots),
            Column("Future", 9, lambda row: FUTURES[row.future].name, left=True),
            Column("Price", 8, lambda row: formats.number(row.price, 3)),
            Column("Month", 7, lambda row: Span(row.month, "dim"), left=True, optional=3),
            Column(
                "", 4, lambda row: Span("roll" if row.origin == "roll" else "", "dim"), left=True, optional=2
            ),
        ]

    async def rows(self) -> Sequence[FuturesTrade]:
        return (await self.desk.ask(FuturesTrades(self.desk.firm)))[::-1]

    def action_for(self, name: str) -> str:
        return as_future(name, self.grid.selected.future if self.grid.selected else "")


def _lots(best: list[Level]) -> str:
    return f"{best[0][1]:,}" if best else ""


def _price(best: list[Level], tone: str) -> Span:
    return Span(formats.price(best[0][0]), tone) if best else Span("– ", "dim")
