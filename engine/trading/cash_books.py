"""The order books in bonds."""

from collections.abc import Iterable

from engine.model.book import Order, Quote, QuoteSide, Withdraw
from engine.model.refusal import PROTOCOL, Refusal
from engine.model.values import Side
from engine.rulebooks.schema import BookRules
from engine.trading.book_access import admit, book_rules
from engine.trading.contracts import Subject
from engine.trading.listing import Listing
from engine.trading.market import Market
from engine.trading.matching import Matching
from engine.trading.strikers import arm, hidden_price, next_strike
from engine.trading.trade_register import How


class CashBooks(Matching):
    def quote(self, command: Quote) -> None:
        by, ref, bid, ask = command.by, command.ref, command.bid, command.ask
        if bid is None and ask is None:
            self.withdraw(command)
            return
        market, listing = self._tradable(command)
        book = listing.book
        if (bid and bid.striker is not None) or (ask and ask.striker is not None):
            admit(market, by, "two_sided" if bid and ask else "single_sided")
            hidden, ladder = hidden_price(market, listing, command), book.bids if bid else book.asks
            before = ladder.strikers.get((by, ref))
            status = self._quote(market, listing, by, ref, bid, ask)
            arm(book, ladder, (by, ref), hidden, anew=before is None or before.striker != hidden)
        else:
            status = self._quote(market, listing, by, ref, bid, ask)
        self._quotes.publish(listing, by, ref, status)
        if (book.bids.strikers or book.asks.strikers) and market.phase == "open":
            self._strike(listing, book_rules(market), (by, ref))

    def withdraw(self, command: Withdraw | Quote) -> None:
        market = self._market(command.market)
        self._withdraw(market, market.listing(command.isin), command.by, command.ref)

    def order(self, command: Order) -> None:
        given = QuoteSide(command.size, command.price, None, command.yield_)
        self._order(*self._tradable(command), command.by, command.side, given, command.type)

    def _tradable(self, command: Quote | Order) -> tuple[Market, Listing]:
        market = self._floor.markets.get(command.market)
        if market is None or market.rules.repo:
            market = self._market(command.market)
        listing = market.tradable(command.isin)
        if listing.segment and listing.segment.roles:
            listing.require_role(market.role_of(command.by))
        return market, listing

    def _uncross(self, listing: Subject, rules: BookRules) -> None:
        super()._uncross(listing, rules)
        self._strike(listing, rules, None)

    def _strike(self, listing: Subject, rules: BookRules, incoming: tuple[str, str] | None) -> None:
        """Runs after visible prices have matched. An incoming quote deals with its whole size."""
        book = listing.book
        while strike := next_strike(book):
            side, striker, reached = strike
            bid, ask = (striker, reached) if side == "buy" else (reached, striker)
            later: Side = "buy" if bid.entered > ask.entered else "sell"
            if bid.owner == ask.owner:
                earlier = book.fill(book.asks, ask, 0) if later == "buy" else book.fill(book.bids, bid, 0)
                self._report(listing, rules, earlier)
                continue
            size = min(one.size if (one.owner, one.ref) == incoming else one.visible for one in (bid, ask))
            matches = [
                book.fill(ladder, one, size, whole=(one.owner, one.ref) == incoming)
                for ladder, one in ((book.bids, bid), (book.asks, ask))
            ]
            how = How("quote", later) if incoming else How("opening", None)
            self._register.conclude(listing, bid.owner, ask.owner, reached.price, size, how)
            for match in matches:
                self._report(listing, rules, match)

    def _market(self, code: str) -> Market:
        market = self._floor.markets.get(code) or self._floor.market(code)
        if market.rules.repo and market.rules.book:
            raise Refusal(
                "terms", PROTOCOL, f"{market.name} trades repo contracts. Give a contract and a rate."
            )
        return market

    def _listings(self, market: Market) -> Iterable[Listing]:
        return market.listings.values()
