"""The price that a position is valued at, and the reference price for the next day."""

from collections import defaultdict
from decimal import Decimal

from engine.model.market import BondClosed
from engine.posttrade.statistics import DailyStatistics
from engine.trading.floor import Floor
from engine.trading.listing import Listing
from engine.trading.market import Market

_PAR = Decimal(100)


class Marks:
    def __init__(self, floor: Floor, statistics: DailyStatistics) -> None:
        self._floor = floor
        self._statistics = statistics
        self._closes = floor.ledger.table(BondClosed)
        self._listings: defaultdict[str, list[Listing]] = defaultdict(list)
        for market in floor.markets.values():
            for listing in market.listings.values():
                self._listings[listing.isin].append(listing)
        floor.ledger.watch(BondClosed, self._follow)
        # Ahead of the books, which are emptied at the close.
        floor.on_phase.insert(0, self._close)

    def mark(self, isin: str) -> Decimal:
        """One price for all markets: the first public mid, else the latest close or trade, else the reference."""
        listings, today = self._listings[isin], self._floor.ledger.now.date()
        bond = self._floor.bonds[isin]
        if bond.maturity <= today:
            return _PAR
        for listing in listings:
            if self._floor.markets[listing.market].phase != "pre_market" and (mid := listing.book.mid()):
                return mid
        closes = [close for listing in listings if (close := self._closes.get((listing.market, isin)))]
        known = [(close.time, close.mark) for close in closes]
        for listing in listings:
            known += [(t.time, t.price) for t in self._statistics.log(today, listing.market, isin).latest(1)]
        return max(known, key=lambda pair: pair[0])[1] if known else bond.instrument.reference_price

    def todays_reference(self, listing: Listing) -> Decimal:
        """The listing's own reference moves on at the close; this one holds until midnight."""
        close = self._closes.get((listing.market, listing.isin))
        closed_today = close and close.time.date() == self._floor.ledger.now.date()
        return close.previous_reference_price if close and closed_today else listing.reference_price

    def _close(self, market: Market) -> None:
        if market.phase != "closed":
            return
        ledger = self._floor.ledger
        for listing in market.listings.values():
            traded = self._statistics.log(ledger.now.date(), market.code, listing.isin).latest(1)
            if traded or listing.book.mid():
                previous = listing.reference_price
                reference = traded[0].price if traded else previous
                mark = self.mark(listing.isin)
                ledger.record(BondClosed(ledger.now, market.code, listing.isin, reference, previous, mark))

    def _follow(self, _: BondClosed | None, close: BondClosed) -> None:
        self._floor.markets[close.market].listings[close.isin].set_reference_price(close.reference_price)
