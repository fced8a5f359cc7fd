"""Notes the mid around each book trade of a person's firm, for the debrief."""

from collections.abc import Collection
from datetime import timedelta
from decimal import Decimal

from msgspec.structs import replace

from engine.model.debrief import TradeMid
from engine.model.trades import Trade
from engine.trading.floor import Floor
from engine.trading.listing import Listing
from engine.trading.trade_register import TradeRegister


class TradeMids:
    def __init__(self, floor: Floor, register: TradeRegister, bots: Collection[str]) -> None:
        self._floor = floor
        self._ledger = floor.ledger
        self._bots = frozenset((*bots, None))
        register.on_trade.append(self._note)
        floor.ledger.when_due(TradeMid, self._look_again)

    def _note(self, listing: Listing, trade: Trade) -> None:
        if self._bots.issuperset((trade.buyer, trade.seller, trade.buyer_client, trade.seller_client)):
            return
        if trade.origin not in ("order", "quote") or listing.rules.book is None:
            return
        # The side that was taken has already left the book. The other is as it was.
        book = listing.book
        untouched = (book.bids if trade.aggressor == "buy" else book.asks).best()
        before = (self._first_price(trade) + untouched.price) / 2 if untouched else None
        later = trade.time + timedelta(seconds=listing.rules.book.picked_off_s.value)
        self._ledger.record(TradeMid(trade.time, trade.id, before, later))

    def _first_price(self, trade: Trade) -> Decimal:
        """Where the sweep that this trade is part of began."""
        price = trade.price
        for event in reversed(self._ledger.events):
            if event.time != trade.time:
                break
            if isinstance(event, Trade):
                if _sweep(event) != _sweep(trade):
                    break
                price = event.price
        return price

    def _look_again(self, noted: TradeMid) -> None:
        trade = self._ledger.table(Trade)[noted.trade]
        book = self._floor.markets[trade.market].listings[trade.isin].book
        after = book.mid(without=_owner(trade, buyer=trade.aggressor == "sell"))
        self._ledger.record(replace(noted, time=self._ledger.now, look_again=None, after=after))


def _owner(trade: Trade, buyer: bool) -> str:
    return (trade.buyer_client or trade.buyer) if buyer else (trade.seller_client or trade.seller)


def _sweep(trade: Trade) -> tuple[object, ...]:
    return trade.market, trade.isin, trade.origin, trade.aggressor, _owner(trade, trade.aggressor == "buy")
