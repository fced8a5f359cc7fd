"""One participant's quick way to its own views, for programs that look many times a second."""

from decimal import Decimal

from engine.model.book import MAIN_REF, BookDepth, Depth, OwnQuote
from engine.posttrade.positions import Holdings
from engine.trading.quote_register import QuoteRegister
from engine.views.books import BookViews
from engine.views.events import own_quote


class Seat:
    def __init__(self, code: str, books: BookViews, quotes: QuoteRegister, holdings: Holdings) -> None:
        self.code = code
        self._books = books
        self._quotes = quotes
        self._holdings = holdings

    def quote(self, market: str, isin: str) -> OwnQuote | None:
        state = self._quotes.of(market, self.code).get((isin, MAIN_REF))
        return own_quote(state) if state else None

    def touch(self, market: str, isin: str) -> tuple[Decimal | None, Decimal | None]:
        """The best bid and ask."""
        return self._books.touch(self.code, market, isin)

    def depth(self, market: str, isin: str) -> BookDepth:
        return self._books.depth(Depth(self.code, market, isin))

    def position(self, isin: str) -> int:
        return self._holdings.nominal(self.code, isin)
