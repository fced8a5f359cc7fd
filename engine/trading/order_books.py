"""Quotes and orders on the lit books (EBM 4.4 to 4.6, Domestic 4.4 to 4.6)."""

from decimal import Decimal

from msgspec.structs import replace

from engine.model.book import Order, Quote, QuoteSide, QuoteStatus, Withdraw, WithdrawAll
from engine.model.refusal import PROTOCOL, Refusal
from engine.model.trades import Origin
from engine.model.values import Side
from engine.model.wording import size_text
from engine.rulebooks.schema import BookRules
from engine.trading.book import Ladder, Match
from engine.trading.book_access import admit, book_rules
from engine.trading.floor import Floor
from engine.trading.listing import Listing
from engine.trading.market import Market
from engine.trading.quote_register import QuoteRegister
from engine.trading.sizes import Sizes

Checked = tuple[Decimal, int, int, int]  # price, rank, size, show


class OrderBooks:
    def __init__(self, floor: Floor) -> None:
        self._floor = floor
        self.quotes = QuoteRegister(floor)
        floor.on_phase.append(self._on_phase)

    def quote(self, command: Quote) -> None:
        by, ref = command.by, command.ref
        if command.bid is None and command.ask is None:
            self.withdraw(Withdraw(by, command.market, command.isin, ref))
            return
        market = self._floor.market(command.market)
        two_sided = command.bid is not None and command.ask is not None
        listing = market.tradable(command.isin)
        rules = admit(market, by, "two_sided" if two_sided else "single_sided")
        sizes = listing.sizes
        if rules.min_quote_size.value or rules.min_single_sided_size.value:
            sizes = sizes.at_least(rules.min_quote_size)
            sizes = sizes if two_sided else sizes.at_least(rules.min_single_sided_size)
        bid = _check_side(market, listing, sizes, "buy", command.bid) if command.bid else None
        ask = _check_side(market, listing, sizes, "sell", command.ask) if command.ask else None
        if bid and ask and bid[1] + ask[1] <= 0:
            message = (
                f"Your bid of {bid[0]} is not below your ask of {ask[0]}. Lower the bid or raise the ask."
            )
            raise Refusal("price", rules.own_spread, message)

        # Both old sides go first, so that a quote that moves never meets its former self.
        book = listing.book
        new_bid = _amend(book.bids, by, ref, bid, sizes.minimum)
        new_ask = _amend(book.asks, by, ref, ask, sizes.minimum)
        status: QuoteStatus = "entered"
        if new_bid:
            status = self._enter(market, listing, by, ref, "buy", new_bid, sizes.minimum) or status
        if new_ask:
            status = self._enter(market, listing, by, ref, "sell", new_ask, sizes.minimum) or status
        self.quotes.publish(listing, by, ref, status)

    def withdraw(self, command: Withdraw) -> None:
        market = self._floor.market(command.market)
        book_rules(market)
        market.role_of(command.by)
        listing = market.listing(command.isin)
        if not self.quotes.withdraw(listing, command.by, command.ref, "withdrawn"):
            message = f'You have no quote "{command.ref}" resting on {listing.bond.name}. Check your quotes.'
            raise Refusal("unknown", PROTOCOL, message)

    def withdraw_all(self, command: WithdrawAll) -> None:
        markets = list(self._floor.markets.values())
        if command.market is not None:
            markets = [self._floor.market(command.market)]
            markets[0].role_of(command.by)
        for market in markets:
            self._withdraw_firm(market, command.by, "withdrawn")

    def order(self, command: Order) -> None:
        by, side, size = command.by, command.side, command.size
        market = self._floor.market(command.market)
        listing = market.tradable(command.isin)
        rules = admit(market, by, "order")
        listing.sizes.check(size)
        price, ticks = listing.limit(side, command.price, command.yield_)
        book, minimum = listing.book, listing.sizes.minimum
        ladder, rank = (book.asks, -ticks) if side == "buy" else (book.bids, ticks)

        filled = 0
        if command.type == "fak" or book.would_fill(ladder, by, rank, size, minimum) == size:
            filled = self._trade(
                listing, rules, by, side, book.take(ladder, by, rank, size, minimum), "order"
            )
        if filled < size:
            self._explain_kill(listing, rules, command, price, filled)

    def _enter(
        self, market: Market, listing: Listing, by: str, ref: str, side: Side, checked: Checked, minimum: int
    ) -> QuoteStatus | None:
        """Matches a new side if the market is Open, and rests what is left. Returns a status if it traded."""
        price, rank, size, show = checked
        book = listing.book
        own, other = (book.bids, book.asks) if side == "buy" else (book.asks, book.bids)
        filled = 0
        if other.ranks and other.ranks[0] + rank <= 0 and market.phase == "open":
            rules = book_rules(market)
            matches = book.take(other, by, rank, size, listing.sizes.minimum)
            filled = self._trade(listing, rules, by, side, matches, "quote")
            size -= filled
            if 0 < size < minimum:
                self._explain_remainder(listing, rules, by, size, price, minimum)
                return "remainder_withdrawn"
        if size:
            book.rest(own, by, ref, price, rank, size, show, minimum)
        return "traded" if filled else None

    def _trade(
        self, listing: Listing, rules: BookRules, by: str, side: Side, matches: list[Match], origin: Origin
    ) -> int:
        for match in matches:
            resting = match.resting
            if match.size:
                buyer, seller = (by, resting.owner) if side == "buy" else (resting.owner, by)
                self._floor.conclude(listing, buyer, seller, resting.price, match.size, origin, side)
            self._report(listing, rules, match)
        return sum(match.size for match in matches)

    def _report(self, listing: Listing, rules: BookRules, match: Match) -> None:
        resting = match.resting
        status: QuoteStatus = "traded"
        if not match.size:
            status = "self_match"
            message = (
                f"{listing.bond.name}: your quote at {resting.price} was withdrawn to avoid a self-trade."
            )
            self._floor.ledger.notify(resting.owner, message, rules.self_match)
        elif match.left is None and match.size < resting.size:
            status = "remainder_withdrawn"
            rest = resting.size - match.size
            self._explain_remainder(listing, rules, resting.owner, rest, resting.price, resting.minimum)
        self.quotes.publish(listing, resting.owner, resting.ref, status)

    def _explain_remainder(
        self, listing: Listing, rules: BookRules, owner: str, rest: int, price: Decimal, minimum: int
    ) -> None:
        message = (
            f"{listing.bond.name}: the {size_text(rest)} left at {price} is below the "
            f"{size_text(minimum)} minimum, so it was withdrawn."
        )
        self._floor.ledger.notify(owner, message, rules.remainder)

    def _explain_kill(
        self, listing: Listing, rules: BookRules, order: Order, price: Decimal, filled: int
    ) -> None:
        rest, minimum, citation = order.size - filled, listing.sizes.minimum, rules.order_types
        if order.type == "fok":
            cause = f"it cannot all trade at {price} or better in fills of {size_text(minimum)} or more"
        elif rest < minimum:
            cause, citation = f"no fill may be below {size_text(minimum)}", rules.min_fill
        else:
            shown = "offered" if order.side == "buy" else "bid"
            cause = f"nothing {'more ' if filled else ''}is {shown} at {price} or better"
        message = f"{listing.bond.name}: {size_text(rest)} of your order was killed, as {cause}."
        self._floor.ledger.notify(order.by, message, citation)

    def _on_phase(self, market: Market) -> None:
        if market.rules.book and market.phase == "open":
            for listing in market.listings.values():
                self._uncross(listing, market.rules.book)
        elif market.phase == "closed":
            for owner in market.roles:
                self._withdraw_firm(market, owner, "closed")

    def _uncross(self, listing: Listing, rules: BookRules) -> None:
        book = listing.book
        while pair := book.crossed():
            bid, ask = pair
            ladder, earlier = (book.bids, bid) if bid.entered < ask.entered else (book.asks, ask)
            if bid.owner == ask.owner:
                self._report(listing, rules, book.fill(ladder, earlier, 0))
                continue
            size = min(bid.visible, ask.visible)
            self._floor.conclude(listing, bid.owner, ask.owner, earlier.price, size, "opening", None)
            self._report(listing, rules, book.fill(book.bids, bid, size))
            self._report(listing, rules, book.fill(book.asks, ask, size))

    def _withdraw_firm(self, market: Market, owner: str, status: QuoteStatus) -> None:
        for isin, ref in list(self.quotes.of(market.code, owner)):
            self.quotes.withdraw(market.listings[isin], owner, ref, status)


def _check_side(market: Market, listing: Listing, sizes: Sizes, side: Side, given: QuoteSide) -> Checked:
    size, show = given.size, given.show
    sizes.check(size)
    if show is None:
        show = size
    elif show != size:
        hidden_size = book_rules(market).hidden_size
        if not hidden_size.value:
            raise Refusal("role", hidden_size, f"{market.name} has no hidden size. Show the whole size.")
        if show > size:
            message = (
                f"You cannot show {size_text(show)} of {size_text(size)}. Show {size_text(size)} or less."
            )
            raise Refusal("size", hidden_size, message)
        sizes.check(show, "A visible size of ")
    price, ticks = listing.limit(side, given.price, given.yield_)
    return price, -ticks if side == "buy" else ticks, size, show


def _amend(ladder: Ladder, owner: str, ref: str, new: Checked | None, minimum: int) -> Checked | None:
    """Changes a side in place if it may keep its priority. Returns what must enter afresh."""
    old = ladder.by_quote.get((owner, ref))
    if old is None:
        return new
    ladder.remove(old)
    if new is None:
        return None
    _, rank, size, show = new
    if rank != old.rank or size > old.size or show > old.visible:
        return new
    ladder.add(replace(old, size=size, visible=show, show=show, minimum=minimum))
    return None
