"""Repo rates: the collateral-by-term grid, Indicative Quotes, the list of contracts, and one contract's depth."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace

from engine.model.book import BookDepth, OwnQuote, Quotes
from engine.model.contract import Contract, DatedContract
from engine.model.negotiation import Indication, Indications, Proposals, ShownSide
from engine.model.refusal import Refusal
from engine.model.repo import RateLine, Rates, RepoDepth
from mtstui import formats
from mtstui.desk.desk import Desk
from mtstui.desk.names import clipped_terms
from mtstui.desk.pane import Pane, TablePane, hint, pane, time_column, view_title
from mtstui.features.book.panes import OWN, ladder, level_price, level_size
from mtstui.widgets.grid import Column
from mtstui.widgets.lines import Clicked
from mtstui.widgets.spans import Line, Span

GRID_TERMS = ("ON", "TN", "SN", "1W", "2W", "1M", "3M", "6M", "12M")
_CELL_WIDTH = 13
_NAME_WIDTH = 16
_LEGEND = "bid lends cash / ask borrows it"


@dataclass(frozen=True)
class GridRow:
    collateral: str
    cells: tuple[RateLine | None, ...]
    picked: str = ""  # the term under the cursor, on the cursor's row


@pane("rate_grid")
class RateGridPane(TablePane[GridRow]):
    heading = "Rates"
    empty = "No collateral matches. Press Esc to see it all."

    def __init__(self, desk: Desk) -> None:
        self._term = GRID_TERMS.index("1W")
        self._window = range(len(GRID_TERMS))
        super().__init__(desk)

    def key(self, row: GridRow) -> Hashable:
        return row.collateral

    def enter_action(self) -> str:
        actions = self.desk.layout.actions
        return (
            "indicate"
            if "providing" in actions
            else "repo_quote"
            if "repo_orders" in actions
            else "request_borrow"
        )

    def columns(self) -> Sequence[Column[GridRow]]:
        def column(index: int) -> Column[GridRow]:
            return Column(
                GRID_TERMS[index] + " ",
                _CELL_WIDTH,
                lambda row: _cell(row, index),
                flash=True,
                click=f"term {index}",
            )

        name = Column[GridRow](
            "Collateral", _NAME_WIDTH, lambda row: self.desk.names.bond(row.collateral), left=True
        )
        return [name, *map(column, self._window)]

    async def rows(self) -> Sequence[GridRow]:
        desk = self.desk
        lines = {
            (line.contract.collateral, line.contract.term): line
            for line in await desk.ask(Rates(desk.firm, desk.market))
            if line.contract.form == "classic"
        }
        narrowed = desk.selection.search or desk.selection.watchlist_only
        quoted = {collateral for collateral, _ in lines}
        codes = _baskets_in_view(desk)
        codes += [bond.isin for bond in desk.bonds_in_view() if narrowed or bond.isin in quoted]
        self.label(view_title(desk, self.heading), f"←→ term · {_LEGEND}")
        return [GridRow(code, tuple(lines.get((code, term)) for term in GRID_TERMS)) for code in codes]

    def content(self, width: int, height: int) -> Sequence[Line]:
        count = max(min((width - 2 - _NAME_WIDTH) // (_CELL_WIDTH + 1), len(GRID_TERMS)), 1)
        first = max(min(self._window.start, self._term, len(GRID_TERMS) - count), self._term - count + 1)
        if self._window != range(first, first + count):
            self._window = range(first, first + count)
            self.grid.columns = self.columns()
        picked = GRID_TERMS[self._term] if self.active else ""
        self.grid.rows = [
            replace(row, picked=picked if row is self.grid.selected else "") for row in self.grid.rows
        ]
        return super().content(width, height)

    def press(self, key: str) -> bool:
        if key not in ("left", "right"):
            return super().press(key)
        self._term = max(min(self._term + (1 if key == "right" else -1), len(GRID_TERMS) - 1), 0)
        self.announce()
        return True

    def clicked(self, click: Clicked) -> str:
        if click.target.startswith("term "):
            self._term, click.target = int(click.target[5:]), ""
        return super().clicked(click)

    def announce(self, chosen: bool = True) -> None:
        super().announce(chosen)
        if self.active and (row := self.grid.selected):
            self.desk.selection.contract = Contract(row.collateral, GRID_TERMS[self._term])


def _baskets_in_view(desk: Desk) -> list[str]:
    assert desk.repo
    search = desk.selection.search.lower()
    return [basket.code for basket in desk.repo.baskets if search in f"{basket.code} {basket.name}".lower()]


def _collateral_order(desk: Desk) -> dict[str, int]:
    codes = *_baskets_in_view(desk), *(bond.isin for bond in desk.bonds_in_view())
    return {code: place for place, code in enumerate(codes)}


def _cell(row: GridRow, index: int) -> Span:
    line = row.cells[index]
    rates = (
        "/".join(str(level[0]) if level else "–" for level in (line.bid, line.ask))
        if line and (line.bid or line.ask)
        else "·"
    )
    own = line is not None and (line.own_bid or line.own_ask)
    if row.picked == GRID_TERMS[index]:
        return Span(f"[{rates}]"[-_CELL_WIDTH:], "key")
    return Span(f"{OWN if own else ''}{rates} "[-_CELL_WIDTH:], "own" if own else "" if line else "dim")


@pane("indications")
class IndicationsPane(TablePane[Indication]):
    """The grid has only the best rates, for classic repos in its own terms."""

    heading = "Indicative Quotes"
    empty = "No Quote Provider shows a rate here. You can still send an RFQ from the Market page."
    default_action = "request_borrow"

    def key(self, row: Indication) -> Hashable:
        return row.key

    def columns(self) -> Sequence[Column[Indication]]:
        names = self.desk.names

        def rate(side: ShownSide | None, tone: str) -> Span:
            return Span(formats.number(side.price, 3), tone) if side else Span("–", "dim")

        def size(side: ShownSide | None) -> str:
            return formats.millions(side.max_size if side else None)

        return [
            Column(
                "Contract",
                34,
                lambda row: names.contract(row.contract) if row.contract else "",
                left=True,
                clip=clipped_terms,
            ),
            Column("Firm", 4, lambda row: row.dealer, lambda row: row.dealer, left=True),
            Column("Size", 6, lambda row: size(row.bid)),
            Column("Bid", 7, lambda row: rate(row.bid, "bid"), flash=True, click="request_borrow"),
            Column("Ask", 7, lambda row: rate(row.ask, "ask"), flash=True, click="request_lend"),
            Column("Size", 6, lambda row: size(row.ask)),
            time_column(self.desk, optional=1),
        ]

    async def rows(self) -> Sequence[Indication]:
        desk = self.desk
        order = _collateral_order(desk)
        self.label(view_title(desk, self.heading), f"{_LEGEND} · s or b sends an RFQ")
        places = {
            shown: (order[contract.collateral], contract.end, contract.start)
            for shown in await desk.ask(Indications(desk.firm, desk.market))
            if (contract := shown.contract) and contract.collateral in order
        }
        return sorted(places, key=places.__getitem__)


@pane("contracts")
class ContractsPane(TablePane[RateLine]):
    heading = "Best"
    default_action = "repo_quote"

    def empty_text(self) -> str:
        return (
            f"No contract is quoted. Press q to quote one.{self.desk.clock_tip('n goes to the next phase.')}"
        )

    def key(self, row: RateLine) -> Hashable:
        return row.contract

    def columns(self) -> Sequence[Column[RateLine]]:
        names = self.desk.names
        return [
            Column(
                "Contract",
                21,
                lambda row: names.contract(row.contract),
                lambda row: row.contract.end,
                left=True,
                clip=clipped_terms,
            ),
            Column(
                "Dates",
                13,
                lambda row: Span(f"{row.contract.start:%d %b}–{row.contract.end:%d %b}", "dim"),
                left=True,
                optional=3,
            ),
            Column("Size", 6, lambda row: level_size(row.bid), click="repo_sell"),
            Column(
                "Bid",
                7,
                lambda row: level_price(row.bid, row.own_bid, "bid"),
                lambda row: row.bid,
                flash=True,
                click="repo_sell",
            ),
            Column(
                "Ask",
                7,
                lambda row: level_price(row.ask, row.own_ask, "ask"),
                lambda row: row.ask,
                flash=True,
                click="repo_buy",
            ),
            Column("Size", 6, lambda row: level_size(row.ask), click="repo_buy"),
            Column(
                "Last",
                6,
                lambda row: formats.number(row.last[0], 3) if row.last else "",
                flash=True,
                optional=1,
            ),
            Column(
                "Volume",
                7,
                lambda row: formats.millions(row.volume or None),
                lambda row: row.volume,
                optional=2,
            ),
        ]

    async def rows(self) -> Sequence[RateLine]:
        desk = self.desk
        order = _collateral_order(desk)
        self.label(view_title(desk, self.heading), f"{_LEGEND} · lowest bid is best")
        lines = [
            line
            for line in await desk.ask(Rates(desk.firm, desk.market))
            if line.contract.collateral in order
        ]
        return sorted(lines, key=lambda line: order[line.contract.collateral])


@pane("repo_depth")
class RepoDepthPane(Pane):
    heading = "Depth"

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._depth: BookDepth | str = ""
        self._own: list[OwnQuote] = []

    async def update(self) -> None:
        desk, contract = self.desk, self.desk.selection.contract
        assert contract
        try:
            self._depth = await desk.ask(RepoDepth(desk.firm, desk.market, contract))
        except Refusal as refusal:
            self._depth = refusal.message
        self._own = [
            q
            for q in await desk.ask(Quotes(desk.firm, desk.market))
            if q.contract and q.contract.asked() == contract
        ]
        self.label(f"Depth · {desk.names.bond(contract.collateral)} {contract.term or 'broken dates'}")

    def content(self, width: int, height: int) -> Sequence[Line]:
        if isinstance(self._depth, str):
            return hint(self._depth, width)
        return ladder(self.desk, self.desk.market, self._depth, self._own, ("repo_sell", "repo_buy"), width)


@pane("repo_quotes")
class RepoQuotesPane(TablePane[OwnQuote]):
    heading = "My quotes"
    empty = "No quotes yet. Press q to quote the selected contract."
    default_action = "repo_quote"

    def __init__(self, desk: Desk) -> None:
        self._unanswered: set[DatedContract | None] = set()
        super().__init__(desk)

    def key(self, row: OwnQuote) -> Hashable:
        return row.contract, row.ref

    def columns(self) -> Sequence[Column[OwnQuote]]:
        names = self.desk.names

        def status(row: OwnQuote) -> Span:
            if row.status == "traded" and row.contract in self._unanswered:
                return Span("awaiting an answer", "key")
            return Span(row.status.replace("_", " "), "dim")

        return [
            Column(
                "Contract",
                20,
                lambda row: names.contract(row.contract) if row.contract else "",
                left=True,
                clip=clipped_terms,
            ),
            Column("Size", 6, lambda row: formats.millions(row.bid.size if row.bid else None), optional=1),
            Column("Bid", 6, lambda row: Span(str(row.bid.price) if row.bid else "–", "bid"), flash=True),
            Column("Ask", 6, lambda row: Span(str(row.ask.price) if row.ask else "–", "ask"), flash=True),
            Column("Size", 6, lambda row: formats.millions(row.ask.size if row.ask else None), optional=1),
            Column("Status", 19, status, left=True, optional=2),
            time_column(self.desk, optional=3),
        ]

    async def rows(self) -> Sequence[OwnQuote]:
        desk = self.desk
        waiting = await desk.ask(Proposals(desk.firm, desk.market, True))
        unanswered = {order.leg.contract for order in waiting if order.kind == "repo_order"}
        if unanswered != self._unanswered:
            self._unanswered = unanswered
            self.grid.forget()
        return await desk.ask(Quotes(desk.firm, desk.market))
