"""BondVision's prices: the mids, the dealers' pages and inventory, and a dealer's own."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from decimal import Decimal

from engine.model.market import ListedBond
from engine.model.negotiation import Composite, Indication, Indications, Mids, ShownSide
from engine.model.values import Side
from mtstui import formats
from mtstui.desk.desk import Desk
from mtstui.desk.names import clipped_terms
from mtstui.desk.pane import BondPane, TablePane, bond_column, hint, no_bonds, pane, time_column, view_title
from mtstui.features.book.panes import HALTED
from mtstui.widgets.grid import Column
from mtstui.widgets.spans import Line, Span


def _level(value: Decimal | None, tone: str = "") -> Span:
    return Span("–", "dim") if value is None else Span(formats.number(value, 3), tone)


@pane("mids")
class MidsPane(TablePane[Composite]):
    heading = "Bonds"
    keyed_by_bond = True

    def columns(self) -> Sequence[Column[Composite]]:
        desk, client = self.desk, "requests" in self.desk.layout.actions
        whose = "" if client else "My "
        return [
            Column("", 1, lambda row: Span("★" if row.isin in desk.preferences.watchlist else "", "warn")),
            bond_column(desk),
            Column("ISIN", 12, lambda row: Span(row.isin, "dim"), left=True, optional=5),
            Column(
                f"{whose}Bid".capitalize(),
                7,
                lambda row: _level(row.bid, "bid"),
                optional=1 if client else 3,
                click="request_sell",
            ),
            Column(
                "Mid" if client else "BV mid",
                7,
                lambda row: HALTED if row.halted else _level(row.mid),
                lambda row: row.mid,
                flash=True,
            ),
            Column(
                f"{whose}Ask".capitalize(),
                7,
                lambda row: _level(row.ask, "ask"),
                optional=1 if client else 3,
                click="request_buy",
            ),
            Column("Yield", 6, lambda row: formats.number(row.yield_, 3), lambda row: row.yield_, optional=2),
            Column(
                "Change",
                7,
                lambda r: Span(formats.number(r.change, 3, True), formats.sign_tone(r.change)),
                lambda r: r.change,
                optional=4,
            ),
            Column(
                "Inv",
                3,
                lambda row: Span("yes" if row.inventory else "", "up"),
                lambda row: not row.inventory,
                optional=4,
            ),
        ]

    async def rows(self) -> Sequence[Composite]:
        desk = self.desk
        in_view = desk.isins_in_view()
        note = "BV mid averages dealers' prices" if desk.layout.hedges_on else "subject prices"
        self.label(view_title(desk, self.heading), f"{len(in_view)} bonds · {note}")
        return [line for line in await desk.ask(Mids(desk.firm, desk.market)) if line.isin in in_view]

    def empty_text(self) -> str:
        return no_bonds(self.desk)


@pane("pages")
class PagesPane(BondPane):
    heading = "Dealer Pages"

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._shown: list[Indication] = []

    async def fetch(self, bond: ListedBond) -> None:
        self._shown = await self.desk.ask(Indications(self.desk.firm, self.desk.market, None, bond.isin))
        self.label(f"Shown to you · {bond.name}")

    def about(self, bond: ListedBond, width: int, height: int) -> Sequence[Line]:
        if not self._shown:
            return hint(
                self.desk.tips.in_pane("No dealer shows you this bond. Press b or s to send an RFQ."), width
            )
        lines: list[Line] = [[Span(f" {'Dealer':<7}{'Bid':>8}{'Ask':>9}", "heading")]]
        for shown in self._shown:
            bid, ask = (
                _level(side.price if side else None, tone)
                for side, tone in ((shown.bid, "bid"), (shown.ask, "ask"))
            )
            kind = Span("  subject", "dim") if shown.kind == "page" else Span("  inventory", "up")
            lines.append(
                [
                    Span(f" {shown.dealer:<7}"),
                    Span(f"{bid.text:>8}", bid.tone),
                    Span(f"{ask.text:>9}", ask.tone),
                    kind,
                ]
            )
        return lines


@dataclass(frozen=True)
class Offer:
    """One side of an Inventory Quote, and what the End User would do."""

    isin: str
    dealer: str
    side: Side
    shown: ShownSide
    cost: Decimal | None  # in cents, against the mid

    @property
    def size(self) -> int:
        return max(min(self.shown.max_size or 10**6, 10**6), self.shown.min_size or 0)


@pane("inventory")
class InventoryPane(TablePane[Offer]):
    heading = "Inventory"
    default_action = "click"

    def empty_text(self) -> str:
        tip = self.desk.clock_tip("Press n if the market is shut.")
        return f"No dealer is showing you inventory. It is there from the open.{tip}"

    def key(self, row: Offer) -> Hashable:
        return row.isin, row.dealer, row.side

    def columns(self) -> Sequence[Column[Offer]]:
        return [
            bond_column(self.desk),
            Column(
                "You",
                4,
                lambda row: Span(row.side, "bid" if row.side == "buy" else "ask"),
                lambda row: row.side,
                left=True,
            ),
            Column("Price", 7, lambda row: _level(row.shown.price), flash=True, click="click"),
            Column("Cost ¢", 6, lambda row: formats.number(row.cost, 1), lambda row: row.cost, optional=2),
            Column("Dealer", 6, lambda row: row.dealer, lambda row: row.dealer, left=True),
            Column("Shown for", 12, lambda row: formats.size_range(row.shown), left=True, optional=1),
            Column("Size", 7, lambda row: formats.millions(row.size)),
        ]

    async def rows(self) -> Sequence[Offer]:
        desk = self.desk
        mids = {line.isin: line.mid for line in await desk.ask(Mids(desk.firm, desk.market))}
        in_view, rows = desk.isins_in_view(), []
        for shown in await desk.ask(Indications(desk.firm, desk.market, "inventory")):
            sides: tuple[tuple[Side, ShownSide | None, int], ...] = (
                ("buy", shown.ask, 100),
                ("sell", shown.bid, -100),
            )
            for side, price, scale in sides:
                if price and shown.subject in in_view:
                    mid = mids[shown.subject]
                    rows.append(
                        Offer(shown.subject, shown.dealer, side, price, mid and (price.price - mid) * scale)
                    )
        self.label(
            view_title(desk, self.heading),
            "y orders that size · Enter picks another · cost v the mid",
        )
        return sorted(rows, key=lambda row: (row.isin[:2] != "IT", row.isin[:2], desk.bonds[row.isin].years))


@pane("shown")
class ShownPane(TablePane[Indication]):
    heading = "My prices"

    def key(self, row: Indication) -> Hashable:
        return row.key

    def enter_action(self) -> str:
        row = self.grid.selected
        return (
            {"inventory": "show_inventory", "page": "stream_page", "indicative": "indicate"}[row.kind]
            if row
            else ""
        )

    def columns(self) -> Sequence[Column[Indication]]:
        names = self.desk.names
        kind = Column[Indication](
            "Kind",
            4,
            lambda row: "Page" if row.kind == "page" else Span("Inv.", "up"),
            lambda row: row.kind,
            left=True,
        )
        return [
            Column(
                "What",
                20 if self.desk.repo else 16,
                lambda row: names.contract(row.contract) if row.contract else names.bond(row.subject),
                left=True,
                clip=clipped_terms,
            ),
            *([] if self.desk.repo else [kind]),
            Column("Bid", 7, lambda row: _level(row.bid.price if row.bid else None, "bid"), flash=True),
            Column("Ask", 7, lambda row: _level(row.ask.price if row.ask else None, "ask"), flash=True),
            Column("Sizes", 12, lambda row: formats.size_range(row.ask or row.bid), left=True, optional=3),
            Column("To", 9, lambda row: " ".join(row.to or ["everyone"]), left=True, optional=2, grow=True),
            time_column(self.desk, optional=4),
        ]

    async def rows(self) -> Sequence[Indication]:
        return [
            shown
            for shown in await self.desk.ask(Indications(self.desk.firm, self.desk.market))
            if shown.dealer == self.desk.firm
        ]

    def empty_text(self) -> str:
        if self.desk.repo:
            return "You show no rates. Pick a contract and press I for an Indicative Quote."
        return "You show no prices. Pick a bond, then press I for an Inventory Quote or P to stream a Dealer Page."
