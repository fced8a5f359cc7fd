"""The price that a position is valued at, and the reference price for the next day."""

from decimal import Decimal

from msgspec.structs import replace

from engine.model.market import BondClosed
from engine.model.trades import Trade
from engine.model.values import OPERATOR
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
        floor.ledger.watch(BondClosed, self._follow)
        # Ahead of the books, which are emptied at the close.
        floor.on_phase.insert(0, self._close)

    def mark(self, isin: str, firm: str) -> Decimal:
        """From the firm's own markets: the first mid of other firms' quotes, else the latest close or trade."""
        floor, today = self._floor, self._floor.ledger.now.date()
        bond = floor.bonds[isin]
        if bond.maturity <= today:
            return _PAR
        listings = [
            one
            for one in floor.cash_listings[isin]
            if firm == OPERATOR or firm in floor.markets[one.market].roles
        ]
        for listing in listings:
            if floor.markets[listing.market].phase != "pre_market" and (mid := listing.mid(without=firm)):
                return mid
        closes = [close for listing in listings if (close := self._closes.get((listing.market, isin)))]
        known = [(close.time, close.mark) for close in closes]
        for listing in listings:
            known += [(t.time, t.price) for t in self._statistics.log(today, listing.market, isin).latest(1)]
        return max(known, key=lambda pair: pair[0])[1] if known else bond.instrument.reference_price

    def previous_close(self, listing: Listing) -> Decimal:
        """What the day's change is measured from. It holds until midnight."""
        close = self._closes.get((listing.market, listing.isin))
        if close is None:
            return listing.reference_price
        return close.previous_mark if close.time.date() == self._floor.ledger.now.date() else close.mark

    def correct_close(self, trade: Trade) -> None:
        """A trade that changes after the close may have been the one that set tomorrow's reference."""
        close, day = self._closes.get((trade.market, trade.isin)), trade.time.date()
        if close and close.time.date() == day:
            last = self._statistics.log(day, trade.market, trade.isin).latest(1)
            reference = last[0].price if last else close.previous_reference_price
            mark = reference if close.mark == close.reference_price else close.mark
            self._floor.ledger.record(replace(close, reference_price=reference, mark=mark))

    def _close(self, market: Market) -> None:
        if not market.just_closed:
            return
        ledger = self._floor.ledger
        for listing in market.listings.values():
            traded = self._statistics.log(ledger.now.date(), market.code, listing.isin).latest(1)
            if traded or listing.mid():
                previous = self.previous_close(listing)
                reference = traded[0].price if traded else listing.reference_price
                mark = listing.mid() or reference
                ledger.record(
                    BondClosed(
                        ledger.now,
                        market.code,
                        listing.isin,
                        reference,
                        listing.reference_price,
                        previous,
                        mark,
                    )
                )

    def _follow(self, _: BondClosed | None, close: BondClosed) -> None:
        self._floor.markets[close.market].listings[close.isin].set_reference_price(close.reference_price)
