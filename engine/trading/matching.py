"""How quotes and orders meet on any lit book (EBM 4.4 to 4.6). The cash and repo books both build on this."""

from collections.abc import Iterable
from decimal import Decimal

from msgspec.structs import replace

from engine.model.book import OrderType, QuoteSide, QuoteStatus, Resting
from engine.model.refusal import PROTOCOL, Citation, Refusal
from engine.model.trades import Origin
from engine.model.values import Side, opposite
from engine.model.wording import size_text
from engine.rulebooks.schema import BookRules
from engine.trading.book import Ladder, Match, Reach
from engine.trading.book_access import admit, book_rules
from engine.trading.clients import Clients
from engine.trading.contracts import Subject
from engine.trading.floor import Floor
from engine.trading.market import Market
from engine.trading.quote_register import QuoteRegister
from engine.trading.sizes import Sizes
from engine.trading.trade_register import How, TradeRegister

Checked = tuple[Decimal, int, int, int]  # price, rank, size, show


class Matching:
    def __init__(
        self, floor: Floor, quotes: QuoteRegister, register: TradeRegister, clients: Clients
    ) -> None:
        self._floor = floor
        self._quotes = quotes
        self._register = register
        self._clients = clients
        floor.on_phase.append(self._open)

    def _listings(self, market: Market) -> Iterable[Subject]:
        raise NotImplementedError

    def _reach(self, listing: Subject, by: str, bilateral: bool) -> Reach | None:
        """Which resting sides a firm can trade with. None means all."""
        return None

    def _deal(self, listing: Subject, by: str, side: Side, match: Match, origin: Origin) -> None:
        """`by` has taken `match.size` from a resting side."""
        owner = match.resting.owner
        buyer, seller = (by, owner) if side == "buy" else (owner, by)
        how = How(origin, None if origin == "opening" else side)
        self._register.conclude(listing, buyer, seller, match.resting.price, match.size, how)

    def _own_spread_message(self, bid: Decimal, ask: Decimal) -> str:
        return f"Your bid of {bid} is not below your ask of {ask}. Lower the bid or raise the ask."

    def _quote(
        self,
        market: Market,
        listing: Subject,
        by: str,
        ref: str,
        given_bid: QuoteSide | None,
        given_ask: QuoteSide | None,
        bilateral: bool = True,
    ) -> QuoteStatus:
        """The caller publishes the result."""
        two_sided = given_bid is not None and given_ask is not None
        rules = admit(market, by, "two_sided" if two_sided else "single_sided")
        sizes = listing.sizes
        if rules.min_quote_size.value or rules.min_single_sided_size.value:
            sizes = sizes.at_least(rules.min_quote_size)
            sizes = sizes if two_sided else sizes.at_least(rules.min_single_sided_size)
        bid = _check_side(market, listing, sizes, "buy", given_bid) if given_bid else None
        ask = _check_side(market, listing, sizes, "sell", given_ask) if given_ask else None
        if bid and ask and bid[1] + ask[1] <= 0:
            raise Refusal("price", rules.own_spread, self._own_spread_message(bid[0], ask[0]))
        if market.rules.prime and (only := bid or ask):
            self._clients.vet(by, "quote", listing.key, "buy" if bid else "sell", only[2], only[0], ref)

        # Both old sides go first, so that a quote that moves never meets its former self.
        book, minimum, tally = listing.book, sizes.minimum if rules.remainder else 1, [0, 0]
        key = by, ref
        if (old := book.bids.by_quote.get(key)) or bid:
            bid = _amend(book.bids, old, bid, minimum, bilateral, tally)
        if (old := book.asks.by_quote.get(key)) or ask:
            ask = _amend(book.asks, old, ask, minimum, bilateral, tally)
        market.count_entry(by, listing, tally[0], tally[1])
        status: QuoteStatus = "entered"
        if bid:
            status = self._enter(market, listing, by, ref, "buy", bid, minimum, bilateral) or status
        if ask:
            status = self._enter(market, listing, by, ref, "sell", ask, minimum, bilateral) or status
        return status

    def _withdraw(self, market: Market, listing: Subject, by: str, ref: str) -> None:
        book_rules(market)
        market.role_of(by)
        for ladder in (listing.book.bids, listing.book.asks):
            if side := ladder.by_quote.get((by, ref)):
                market.count_entry(by, listing, 1, side.size)
        if not self._quotes.withdraw(listing, by, ref, "withdrawn"):
            raise Refusal(
                "unknown",
                PROTOCOL,
                f'You have no quote "{ref}" resting on {listing.name}. Check your quotes.',
            )

    def _order(
        self,
        market: Market,
        listing: Subject,
        by: str,
        side: Side,
        given: QuoteSide,
        kind: OrderType,
        sweep: bool = True,
    ) -> None:
        rules, size = admit(market, by, "order"), given.size
        listing.sizes.check(size)
        price, ticks = listing.limit(side, given.price, given.yield_)
        if market.rules.prime:
            self._clients.vet(by, "order", listing.key, side, size, price)
        market.count_entry(by, listing, 1, size)
        book, minimum, reach = listing.book, _least_fill(listing, rules), self._reach(listing, by, True)
        ladder, rank = (book.asks, -ticks) if side == "buy" else (book.bids, ticks)
        incoming, filled = (ladder, by, rank, size, minimum, reach, sweep), 0
        if kind == "fak" or book.would_fill(*incoming) == size:
            filled = self._trade(listing, rules, by, side, book.take(*incoming), "order")
        if filled == size:
            return
        shown, citation = "offered" if side == "buy" else "bid", rules.order_types
        if kind == "fok":
            cause = f"it cannot all trade at {price} or better"
            if rules.min_fill:
                cause += f" in fills of {_least_text(listing, minimum, citation)} or more"
        elif rules.min_fill and size - filled < minimum:
            cause, citation = (
                f"no fill may be below {_least_text(listing, minimum, rules.min_fill)}",
                rules.min_fill,
            )
        elif filled and not sweep:
            cause = "it was for one quote only"
        else:
            citation = rules.fill_and_kill or citation
            cause = f"nothing {'more ' if filled else ''}that you can take is {shown} at {price} or better"
        message = f"{listing.name}: {size_text(size - filled)} of your order was killed, as {cause}."
        self._floor.ledger.notify(by, message, citation)

    def _enter(
        self,
        market: Market,
        listing: Subject,
        by: str,
        ref: str,
        side: Side,
        checked: Checked,
        minimum: int,
        bilateral: bool,
    ) -> QuoteStatus | None:
        """Matches a new side if the market is Open, and rests what is left. Returns a status if it traded."""
        price, rank, size, show = checked
        book = listing.book
        own, other = (book.bids, book.asks) if side == "buy" else (book.asks, book.bids)
        filled = 0
        if other.best_rank is not None and other.best_rank + rank <= 0 and market.phase == "open":
            rules = book_rules(market)
            matches = book.take(
                other, by, rank, size, _least_fill(listing, rules), self._reach(listing, by, bilateral)
            )
            filled = self._trade(listing, rules, by, side, matches, "quote")
            size -= filled
            if 0 < size < minimum:
                self._explain_remainder(listing, rules, by, size, price, minimum)
                return "remainder_withdrawn"
        if size:
            place = book.places = book.places + 1
            visible = min(show, size) if filled else show
            own.add(Resting(place, place, by, ref, price, rank, size, visible, show, minimum, bilateral))
        return "traded" if filled else None

    def _trade(
        self, listing: Subject, rules: BookRules, by: str, side: Side, matches: list[Match], origin: Origin
    ) -> int:
        filled = 0
        for match in matches:
            if match.size:
                self._deal(listing, by, side, match, origin)
                filled += match.size
            self._report(listing, rules, match)
        return filled

    def _report(self, listing: Subject, rules: BookRules, match: Match) -> None:
        resting = match.resting
        status: QuoteStatus = "traded"
        if not match.size:
            status = "self_match"
            message = f"{listing.name}: your quote at {resting.price} was withdrawn to avoid a self-trade."
            self._floor.ledger.notify(resting.owner, message, rules.self_match)
        elif match.left is None and match.size < resting.size:
            status = "remainder_withdrawn"
            rest = resting.size - match.size
            self._explain_remainder(listing, rules, resting.owner, rest, resting.price, resting.minimum)
        self._quotes.publish(listing, resting.owner, resting.ref, status)

    def _explain_remainder(
        self, listing: Subject, rules: BookRules, owner: str, rest: int, price: Decimal, minimum: int
    ) -> None:
        message = (
            f"{listing.name}: the {size_text(rest)} left at {price} is below the "
            f"{_least_text(listing, minimum, rules.remainder)} minimum, so it was withdrawn."
        )
        self._floor.ledger.notify(owner, message, rules.remainder)

    def _open(self, market: Market) -> None:
        if market.rules.book and market.phase == "open":
            for listing in self._listings(market):
                self._uncross(listing, market.rules.book)

    def _uncross(self, listing: Subject, rules: BookRules) -> None:
        book = listing.book
        while pair := book.crossed(lambda bid: self._reach(listing, bid.owner, bid.bilateral)):
            bid, ask = pair
            side: Side = "buy" if bid.entered < ask.entered else "sell"
            if bid.owner == ask.owner:
                self._report(
                    listing,
                    rules,
                    book.fill(book.bids, bid, 0) if side == "buy" else book.fill(book.asks, ask, 0),
                )
                continue
            size = min(bid.visible, ask.visible)
            matches = book.fill(book.bids, bid, size), book.fill(book.asks, ask, size)
            earlier, later = matches if side == "buy" else matches[::-1]
            self._deal(listing, later.resting.owner, opposite(side), earlier, "opening")
            for match in matches:
                self._report(listing, rules, match)


def _least_fill(listing: Subject, rules: BookRules) -> int:
    return listing.sizes.minimum if rules.min_fill else 1


def _least_text(listing: Subject, minimum: int, cited: Citation | None) -> str:
    sizes = listing.sizes
    return size_text(minimum) + sizes.minimum_rule.mark_under(cited) * (minimum == sizes.minimum)


def _check_side(market: Market, listing: Subject, sizes: Sizes, side: Side, given: QuoteSide) -> Checked:
    size, show = given.size, given.show
    sizes.check(size)
    if show is None:
        show = size
    elif show != size:
        hidden_size, top_up = book_rules(market).hidden_size, book_rules(market).top_up
        if not hidden_size.value:
            raise Refusal("role", hidden_size, f"{market.name} has no hidden size. Show the whole size.")
        if show > size:
            message = (
                f"You cannot show {size_text(show)} of {size_text(size)}. Show {size_text(size)} or less."
            )
            raise Refusal("size", top_up, message)
        sizes.overridden(sizes.minimum, sizes.increment, top_up, top_up).check(show, "A visible size of ")
    price, ticks = listing.limit(side, given.price, given.yield_)
    return price, -ticks if side == "buy" else ticks, size, show


def _amend(
    ladder: Ladder, old: Resting | None, new: Checked | None, minimum: int, bilateral: bool, tally: list[int]
) -> Checked | None:
    """Changes a side in place if it may keep its priority. Returns what must enter afresh."""
    if old is None:
        if new:
            tally[0] += 1
            tally[1] += new[2]
        return new
    if new is None:
        ladder.remove(old)
        tally[0] += 1
        tally[1] += old.size
        return None
    _, rank, size, show = new
    if rank != old.rank or size != old.size or show != old.visible:
        tally[0] += 2
        tally[1] += old.size + size
    if rank != old.rank or size > old.size or show > old.visible or bilateral != old.bilateral:
        ladder.remove(old)
        return new
    ladder.change(old, replace(old, size=size, visible=show, show=show, minimum=minimum, striker=None))
    return None
