"""A Striker's hidden price, which only an opposite quote's visible price can reach (Domestic 4.4)."""

from decimal import Decimal

from msgspec.structs import replace

from engine.model.book import Quote, Resting
from engine.model.refusal import Refusal
from engine.model.values import Side
from engine.trading.book import Book, Ladder
from engine.trading.book_access import book_rules
from engine.trading.listing import Listing
from engine.trading.market import Market


def hidden_price(market: Market, listing: Listing, quote: Quote) -> Decimal:
    rule, given = book_rules(market).strikers, quote.bid or quote.ask
    assert given
    if not rule.value:
        raise Refusal("role", rule, f"{market.name} has no Strikers. Leave the hidden price out.")
    if (quote.bid and quote.ask) or given.striker is None:
        raise Refusal(
            "role", rule, "A Striker is a single-sided quote. Leave out one side, or the hidden price."
        )
    side: Side = "buy" if quote.bid else "sell"
    visible, hidden = listing.limit(side, given.price, given.yield_)[0], listing.check_level(given.striker)
    if hidden <= visible if quote.bid else hidden >= visible:
        where = "above your visible bid" if quote.bid else "below your visible ask"
        raise Refusal("price", rule, f"The hidden price must be {where} of {visible}. Change one of them.")
    return hidden


def arm(book: Book, ladder: Ladder, quote: tuple[str, str], hidden: Decimal, anew: bool) -> None:
    """A new hidden price goes behind other Strikers, and the visible one keeps its place."""
    if resting := ladder.by_quote.get(quote):
        book.places += anew
        entered = book.places if anew else resting.entered
        ladder.change(resting, replace(resting, striker=hidden, entered=entered))


def next_strike(book: Book) -> tuple[Side, Resting, Resting] | None:
    """The earliest Striker that reaches a visible price: its side, itself, and the quote that it reaches."""
    bid, ask = book.bids.best(), book.asks.best()
    found: list[tuple[Side, Resting, Resting]] = []
    if bid and ask:
        found += [
            ("buy", one, ask)
            for one in book.bids.strikers.values()
            if one.striker and one.striker >= ask.price
        ]
        found += [
            ("sell", one, bid)
            for one in book.asks.strikers.values()
            if one.striker and one.striker <= bid.price
        ]
    return min(found, key=lambda strike: strike[1].entered, default=None)
