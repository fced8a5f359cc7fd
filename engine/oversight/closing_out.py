"""What a firm that is suspended or excluded as a sanction may still send (EBM 7.2)."""

from engine.model.base import Command
from engine.model.book import Order, Quote, Withdraw
from engine.model.mid_price import EnterMidOrder, MidOrder
from engine.model.values import Side
from engine.posttrade.positions import Holdings
from engine.trading.ledger import Ledger
from engine.trading.listing import Listing
from engine.trading.market import Market

CLOSING_WAYS = Order, EnterMidOrder, Quote


def closes_out(command: Command, market: Market, ledger: Ledger, holdings: Holdings) -> bool:
    """Whether it can only shrink a position, even if all that the firm has waiting trades too."""
    side: Side
    match command:
        case Withdraw() | Quote(bid=None, ask=None):
            return True
        case Order() | EnterMidOrder():
            side, size, replaced = command.side, command.size, None
        case Quote(bid=given, ask=None) | Quote(bid=None, ask=given) if given:
            side, size, replaced = "buy" if command.bid else "sell", given.size, command.ref
        case _:
            return False
    return (
        0 < size <= left_to_close(command.by, market.listing(command.isin), side, ledger, holdings, replaced)
    )


def left_to_close(
    by: str, listing: Listing, side: Side, ledger: Ledger, holdings: Holdings, replaced: str | None = None
) -> int:
    """What this side may still take off the position. Below zero, what waits there could open one."""
    ladder = listing.book.bids if side == "buy" else listing.book.asks
    waiting = sum(one.size for one in ladder if one.owner == by and one.ref != replaced) + sum(
        order.left
        for order in ledger.table(MidOrder).values()
        if (order.owner, order.isin, order.side, order.status) == (by, listing.isin, side, "stored")
    )
    held = holdings.nominal(by, listing.isin)
    return max(held if side == "sell" else -held, 0) - waiting
