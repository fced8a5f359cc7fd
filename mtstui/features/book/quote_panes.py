"""The desk's own quotes, and where each stands against the market."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from decimal import Decimal

from engine.model.book import MAIN_REF, Best, BestLine, OwnQuote, OwnSide, Quotes, QuoteStatus
from engine.model.desk import AutoQuotes, AutoQuoteSet
from engine.model.trades import Positions
from mtstui import formats
from mtstui.desk.pane import TablePane, bond_column, pane, time_column
from mtstui.features.book.steering import Steering
from mtstui.widgets.grid import Column
from mtstui.widgets.spans import Span

_ENDED: dict[QuoteStatus, str] = {
    "entered": "entered",
    "traded": "filled",
    "remainder_withdrawn": "rest too small",
    "self_match": "self-match",
    "withdrawn": "pulled",
    "halted": "halted",
    "closed": "market closed",
}


@dataclass(frozen=True)
class QuoteRow:
    quote: OwnQuote
    isin: str
    time: object
    best: BestLine | None
    auto: AutoQuoteSet | None
    position: int

    @property
    def spread(self) -> Decimal | None:
        return (
            (self.quote.ask.price - self.quote.bid.price) * 100 if self.quote.bid and self.quote.ask else None
        )


@pane("quotes")
class QuotesPane(TablePane[QuoteRow]):
    heading = "My quotes"
    default_action = "quote"

    def key(self, row: QuoteRow) -> Hashable:
        return row.isin, row.quote.ref

    def columns(self) -> Sequence[Column[QuoteRow]]:
        return [
            bond_column(self.desk),
            Column("Size", 5, lambda row: _size(row.quote.bid), optional=2),
            Column("Bid ", 7, lambda row: _price(row.quote.bid, "bid"), flash=True),
            Column("Ask ", 7, lambda row: _price(row.quote.ask, "ask"), flash=True),
            Column("Size", 5, lambda row: _size(row.quote.ask), optional=2),
            Column("Shown", 9, _shown, optional=7),
            Column(
                "Spread", 6, lambda row: formats.number(row.spread, 1), lambda row: row.spread, optional=4
            ),
            Column("Status", 14, self._status, lambda row: self._status(row).text, left=True, optional=1),
            Column("Mode", 9, _mode, left=True, optional=3),
            Column(
                "Position",
                8,
                lambda row: formats.millions(row.position or None, True),
                lambda row: row.position,
                optional=5,
            ),
            time_column(self.desk, optional=6),
        ]

    async def rows(self) -> Sequence[QuoteRow]:
        desk = self.desk
        quotes = await desk.ask(Quotes(desk.firm, desk.market))
        live = sum(bool(quote.bid or quote.ask) for quote in quotes)
        steering = desk.state(Steering)
        heading = self.heading if steering.scope == "bond" else f"Steering {steering.name}"
        self.label(heading, f"{live} live" if quotes else "")
        if not quotes:
            return []
        best = {line.isin: line for line in await desk.ask(Best(desk.firm, desk.market))}
        autos = {auto.isin: auto for auto in await desk.ask(AutoQuotes(desk.firm, desk.market)) if auto.on}
        held = {
            position.isin: position.nominal for position in (await desk.ask(Positions(desk.firm))).positions
        }
        rows = [
            QuoteRow(
                q,
                q.isin,
                q.time,
                best.get(q.isin),
                autos.get(q.isin) if q.ref == MAIN_REF else None,
                held.get(q.isin, 0),
            )
            for q in quotes
        ]
        if not self.active:
            self.grid.select((desk.selection.isin, MAIN_REF))
        return rows

    def arrive(self) -> None:
        # The keys that moved the chosen bond's quote on the last page must move the same one here.
        chosen, row = self.desk.selection.chosen_isin, self.grid.selected
        if row and row.isin != chosen:
            self.grid.select((chosen, MAIN_REF))
        super().arrive()

    def empty_text(self) -> str:
        if "auto" in self.desk.layout.actions:
            return "No quotes yet. Press q to quote the selected bond, or A to auto-quote every bond in view."
        return "No quotes yet. Press q to rest a bid or an ask, where this market lets you."

    def _status(self, row: QuoteRow) -> Span:
        quote, best = row.quote, row.best
        if not (quote.bid or quote.ask) or best is None:
            return Span(_ENDED[quote.status], "dim")
        if self.desk.status.phase == "pre_market":
            return Span("private", "dim")
        sides = {"bid": (quote.bid, best.bid), "ask": (quote.ask, best.ask)}
        at_best = [name for name, (own, level) in sides.items() if own and level and own.price == level[0]]
        if hidden := next((side.striker for side in (quote.bid, quote.ask) if side), None):
            return Span(f"strikes {hidden}", "key")
        if not (quote.bid and quote.ask):
            return Span(f"{'bid' if quote.bid else 'ask'} only{', best' if at_best else ''}", "warn")
        return Span(f"best {' & '.join(at_best)}", "up") if at_best else Span("behind")


def _size(side: OwnSide | None) -> str:
    return formats.millions(side.size) if side else ""


def _price(side: OwnSide | None, tone: str) -> Span:
    return Span(formats.price(side.price), tone) if side else Span("– ", "dim")


def _shown(row: QuoteRow) -> Span:
    sides = [side for side in (row.quote.bid, row.quote.ask) if side]
    if any(side.visible < side.size for side in sides):
        return Span("/".join(formats.millions(side.visible) for side in sides))
    return Span("all" if sides else "", "dim")


def _mode(row: QuoteRow) -> Span:
    if row.auto:
        return Span(f"auto {formats.number(row.auto.skew * 100, 1, True) if row.auto.skew else ''}", "key")
    return Span("manual" if row.quote.ref == MAIN_REF else f"ref {row.quote.ref}", "dim")
