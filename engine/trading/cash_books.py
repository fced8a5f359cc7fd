"""The order books in bonds."""

from collections.abc import Iterable

from engine.model.book import Order, Quote, QuoteSide, Withdraw
from engine.model.refusal import PROTOCOL, Refusal
from engine.trading.listing import Listing
from engine.trading.market import Market
from engine.trading.matching import Matching


class CashBooks(Matching):
    def quote(self, command: Quote) -> None:
        market = self._market(command.market)
        if command.bid is None and command.ask is None:
            self._withdraw(market, market.listing(command.isin), command.by, command.ref)
        else:
            self._quote(
                market, market.tradable(command.isin), command.by, command.ref, command.bid, command.ask
            )

    def withdraw(self, command: Withdraw) -> None:
        market = self._market(command.market)
        self._withdraw(market, market.listing(command.isin), command.by, command.ref)

    def order(self, command: Order) -> None:
        market, given = (
            self._market(command.market),
            QuoteSide(command.size, command.price, None, command.yield_),
        )
        self._order(market, market.tradable(command.isin), command.by, command.side, given, command.type)

    def _market(self, code: str) -> Market:
        market = self._floor.market(code)
        if market.rules.repo and market.rules.book:
            raise Refusal(
                "terms", PROTOCOL, f"{market.name} trades repo contracts. Give a contract and a rate."
            )
        return market

    def _listings(self, market: Market) -> Iterable[Listing]:
        return market.listings.values()
