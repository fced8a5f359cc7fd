"""The order book: the Best page, depth, and the market's latest trades."""

from collections.abc import Sequence
from decimal import Decimal
from functools import cached_property
from itertools import zip_longest

from engine.model.book import Best, BestLine, BookDepth, Depth, Level, OwnQuote, Quotes
from engine.model.market import ListedBond
from engine.model.trades import Print, Tape
from engine.model.values import rounded
from engine.model.wording import counted
from mtstui import formats
from mtstui.desk.desk import Desk
from mtstui.desk.pane import BondPane, TablePane, bond_column, hint, no_bonds, pane, time_column, view_title
from mtstui.widgets.grid import Column
from mtstui.widgets.spans import Line, Span

OWN = "•"
HALTED = Span("HALTED ", "down")
_EMPTY_BOOK = {
    "pre_market": "In Pre-Market you see only your own quotes.",
    "closed": "The market is closed.",
}
_SIZE_WIDTH = 5
_MOVES = {1: "▲", -1: "▼", 0: " "}


@pane("best")
class BestPane(TablePane[BestLine]):
    heading = "Best"
    keyed_by_bond = True

    @cached_property
    def _has_curves(self) -> bool:
        """Only a government's bonds are measured against Germany and a curve."""
        return any(bond.instrument.sector == "government" for bond in self.desk.bonds.values())

    def columns(self) -> Sequence[Column[BestLine]]:
        desk = self.desk

        def change(row: BestLine) -> Span:
            places = formats.places(desk.all_bonds[row.isin].tick)
            value = None if row.change is None else rounded(row.change, places)
            return Span(formats.price(value, signed=True), formats.sign_tone(value))

        def last(row: BestLine) -> Span:
            text = formats.price(row.last[0]) + _MOVES[row.last_move] if row.last else ""
            return Span(text, formats.sign_tone(row.last_move))

        def spread(row: BestLine) -> Decimal | None:
            return (row.ask[0] - row.bid[0]) * 100 if row.bid and row.ask else None

        def to_curve(row: BestLine) -> Span:
            if not row.to_curve:
                return Span("" if row.to_curve is None else "0.0 ", "dim")
            return Span(
                formats.number(abs(row.to_curve), int(abs(row.to_curve) < 100))
                + ("C" if row.to_curve > 0 else "R")
            )

        def yield_change(row: BestLine) -> Span:
            # Coloured as the price is: a higher yield is a loss to a holder.
            return Span(_basis_points(row.yield_change, True), formats.sign_tone(-(row.yield_change or 0)))

        relative: list[Column[BestLine]] = [
            Column(
                "v DE", 5, lambda row: _basis_points(row.to_germany), lambda row: row.to_germany, optional=1
            ),
            Column("Curve", 5, to_curve, lambda row: row.to_curve, optional=1),
        ]
        return [
            Column("", 1, lambda row: Span("★" if row.isin in desk.preferences.watchlist else "", "warn")),
            bond_column(desk),
            Column("ISIN", 12, lambda row: Span(row.isin, "dim"), left=True, optional=7),
            Column("Size", _SIZE_WIDTH, lambda row: level_size(row.bid), click="sell"),
            Column(
                "Bid ",
                8,
                lambda row: HALTED if row.halted else level_price(row.bid, row.own_bid, "bid"),
                lambda row: row.bid,
                flash=True,
                click="sell",
            ),
            Column(
                "Ask ",
                8,
                lambda row: level_price(row.ask, row.own_ask, "ask"),
                lambda row: row.ask,
                flash=True,
                click="buy",
            ),
            Column("Size", _SIZE_WIDTH, lambda row: level_size(row.ask), click="buy"),
            Column("Spread", 6, lambda row: Span(formats.number(spread(row), 1), "dim"), spread, optional=4),
            Column("Yield", 6, lambda row: formats.number(row.yield_, 3), lambda row: row.yield_, optional=1),
            Column("Δbp", 5, yield_change, lambda row: row.yield_change, optional=1),
            *(relative if self._has_curves else []),
            Column("Change", 7, change, lambda row: row.change, optional=3),
            Column("Last  ", 8, last, lambda row: row.last_time, optional=2, flash=True),
            Column(
                "At",
                5,
                lambda row: Span(f"{row.last_time:%H:%M}" if row.last_time else "", "dim"),
                optional=6,
            ),
            Column(
                "Volume",
                7,
                lambda row: formats.millions(row.volume or None),
                lambda row: row.volume,
                optional=5,
            ),
        ]

    async def rows(self) -> Sequence[BestLine]:
        desk = self.desk
        in_view = desk.isins_in_view()
        self.label(
            view_title(desk, self.heading),
            f"{counted(len(in_view), 'bond')} · sizes in millions · {OWN} mine"
            + " · R = rich, C = cheap, in bp" * self._has_curves,
        )
        return [
            line
            for line in await desk.ask(Best(desk.firm, desk.market, relative=True))
            if line.isin in in_view
        ]

    def empty_text(self) -> str:
        return no_bonds(self.desk)


@pane("depth")
class DepthPane(BondPane):
    heading = "Depth"
    on_book = True

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._depth = BookDepth([], [])
        self._own: list[OwnQuote] = []

    async def fetch(self, bond: ListedBond) -> None:
        desk = self.desk
        self._depth = await desk.ask(Depth(desk.firm, bond.market, bond.isin))
        self._own = [
            quote for quote in await desk.ask(Quotes(desk.firm, bond.market)) if quote.isin == bond.isin
        ]
        last = await desk.ask(Tape(desk.firm, bond.market, bond.isin, 1))
        footer = "".join(f"last {formats.millions(t.size)} @ {t.price} {t.time:%H:%M:%S}" for t in last)
        bids, asks = self._depth.bids, self._depth.asks
        crossed = " · CROSSED" if bids and asks and bids[0][0] >= asks[0][0] else ""
        self.label(
            f"{'Depth' if bond.market == desk.market else desk.markets[bond.market].name} · {bond.name}{crossed}",
            footer,
        )

    def about(self, bond: ListedBond, width: int, height: int) -> Sequence[Line]:
        return ladder(self.desk, bond.market, self._depth, self._own, ("sell", "buy"), width)


def ladder(
    desk: Desk, market: str, depth: BookDepth, own: Sequence[OwnQuote], clicks: tuple[str, str], width: int
) -> list[Line]:
    """Bids and asks side by side. A click on a level runs the side's action with its price."""
    bar = max((width - 33) // 2, 0)
    lines: list[Line] = [[Span(f"{'':{bar}}{'Size':>6}{'Bid ':>9} │{'Ask ':>9}{'Size':>6}", "heading")]]
    if not depth.bids and not depth.asks:
        why = _EMPTY_BOOK.get(desk.markets[market].phase)
        return lines + hint(
            desk.tips.in_pane(why + desk.clock_tip("Press n for the next phase."))
            if why
            else "Nobody is quoting.",
            width,
        )
    largest = max(size for _, size in depth.bids + depth.asks)
    own_bids, own_asks = {q.bid.price for q in own if q.bid}, {q.ask.price for q in own if q.ask}
    for bid, ask in zip_longest(depth.bids, depth.asks):
        bid_price = level_price(bid, bool(bid and bid[0] in own_bids), "bid")
        ask_price = level_price(ask, bool(ask and ask[0] in own_asks), "ask")
        sell, buy = (
            f"{action} {level[0]}" if level else "" for action, level in zip(clicks, (bid, ask), strict=True)
        )
        lines.append(
            [
                Span(_bar(bid, largest, bar).rjust(bar), "bid_bar"),
                Span(f"{level_size(bid):>6}", "", sell),
                Span(f"{bid_price.text:>9}", bid_price.tone, sell),
                Span(" │", "rule"),
                Span(f"{ask_price.text:>9}", ask_price.tone, buy),
                Span(f"{level_size(ask):>6} ", "", buy),
                Span(_bar(ask, largest, bar), "ask_bar"),
            ]
        )
    return lines


@pane("tape")
class TapePane(TablePane[Print]):
    heading = "Market trades"
    empty = "No trade yet today. Everyone's trades show here, without names."
    newest_first = True

    def columns(self) -> Sequence[Column[Print]]:
        apart = {"mid": Span("mid", "dim"), "registration": Span("block", "dim"), "rfq": Span("RFQ", "dim")}
        ways = {"buy": Span("lifted", "ask"), "sell": Span("hit", "bid"), None: Span("opening", "dim")}
        return [
            time_column(self.desk, optional=1),
            bond_column(self.desk),
            Column("Size", _SIZE_WIDTH, lambda row: _size(row.size), lambda row: row.size),
            Column("Price ", 7, lambda row: formats.price(row.price)),
            Column("", 7, lambda row: apart.get(row.origin) or ways[row.aggressor], left=True, optional=2),
        ]

    async def rows(self) -> Sequence[Print]:
        return (await self.desk.ask(Tape(self.desk.firm, self.desk.market, limit=100)))[::-1]


def level_size(level: Level | None) -> str:
    return _size(level[1]) if level else ""


def _size(size: int) -> str:
    """One that is too long for its column loses its odd thousands."""
    text = formats.millions(size)
    return text if len(text) <= _SIZE_WIDTH else formats.millions(size - size % 100_000)


def level_price(level: Level | None, own: bool, tone: str) -> Span:
    return (
        Span((OWN if own else "") + formats.price(level[0]), "own" if own else tone)
        if level
        else Span("– ", "dim")
    )


def _basis_points(value: Decimal | None, signed: bool = False) -> str:
    """A large figure gives up its decimal to fit."""
    return formats.number(
        value, int(value is not None and abs(value) < (100 if signed or value < 0 else 1000)), signed
    )


def _bar(level: Level | None, largest: int, width: int) -> str:
    return "▆" * -(-level[1] * width // largest) if level else ""
