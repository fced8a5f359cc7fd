"""Where the auto-quoter puts one quote."""

from collections.abc import Collection
from decimal import ROUND_HALF_DOWN, ROUND_HALF_EVEN, ROUND_HALF_UP, Decimal
from typing import NamedTuple

from engine.model.book import QuoteSide
from engine.model.desk import AutoQuoteSet, QuoteControls
from engine.model.values import Side
from engine.trading.listing import Listing

# The net BPV counts in steps of its cap, as every change of step moves every quote.
_SHY, _FULL = 2, 3  # the side that adds risk goes as wide as still counts; it is pulled
_STEPS = 0.4, 0.8, 1.2
_KEEN = Decimal("0.25")  # of its lean, for the side that would lighten the position
_LEFT_BEHIND = 4  # the market's spread over its own, from which it follows the market wider
_ROUND_LOT = 100_000
_FILLS_TO_THE_CAP = 2


class Situation(NamedTuple):
    """What the desk knows."""

    best_bid: Decimal | None  # of other firms
    best_ask: Decimal | None
    position: int
    bpv: float  # of one nominal
    step: int  # of the firm's net BPV, negative when short
    news: bool  # has just come, or is about to
    at_mid: Collection[Side]  # the sides of its Mid-Price orders in the bond


def step_of(net_bpv: float, controls: QuoteControls | None) -> int:
    if not (controls and controls.max_bpv):
        return 0
    return sum(abs(net_bpv) >= share * controls.max_bpv for share in _STEPS) * (1 if net_bpv > 0 else -1)


def pegged(
    setting: AutoQuoteSet, listing: Listing, now: Situation
) -> tuple[QuoteSide | None, QuoteSide | None]:
    tick, controls, spread = listing.tick, setting.controls, _spread(setting, listing, now)
    # Always rounding a tie one way would leave the desk ever shorter, or ever longer.
    tie = ROUND_HALF_DOWN if now.position > 0 else ROUND_HALF_UP if now.position < 0 else ROUND_HALF_EVEN
    bid = ((_mid(listing, now, spread) + setting.skew - spread / 2) / tick).to_integral_value(tie) * tick
    ask, size = bid + spread, _size(setting, listing, now)
    if controls:
        bid, ask = _leaning(bid, ask, controls, listing, now)
    # It joins or improves the market, and never takes another firm's price.
    bid = min(bid, now.best_ask - tick) if now.best_ask else bid
    ask = max(ask, now.best_bid + tick) if now.best_bid else ask
    # A better price would move the mid in favour of the firm's own order there, which is abuse.
    bid = min(bid, now.best_bid) if now.best_bid and "sell" in now.at_mid else bid
    ask = max(ask, now.best_ask) if now.best_ask and "buy" in now.at_mid else ask
    return _side(bid, size, 1, controls, listing, now), _side(ask, size, -1, controls, listing, now)


def _mid(listing: Listing, now: Situation, spread: Decimal) -> Decimal:
    if now.best_bid and now.best_ask:
        return (now.best_bid + now.best_ask) / 2
    if now.best_bid:
        return now.best_bid + spread / 2
    return now.best_ask - spread / 2 if now.best_ask else listing.reference_price


def _spread(setting: AutoQuoteSet, listing: Listing, now: Situation) -> Decimal:
    spread, tick = setting.spread, listing.tick
    if not (setting.controls and setting.controls.widen > 1):
        return spread
    if now.news:
        spread = max(min(spread * setting.controls.widen, listing.max_spread) // tick * tick, spread)
    market = now.best_ask - now.best_bid if now.best_bid and now.best_ask else spread
    return max(market, spread) if market > _LEFT_BEHIND * setting.spread else spread


def _size(setting: AutoQuoteSet, listing: Listing, now: Situation) -> int:
    if not setting.size_bpv:
        return setting.size
    cap = setting.controls and setting.controls.max_position
    wanted = setting.size_bpv / now.bpv if now.bpv > 0 else 0
    wanted = min(wanted, cap / _FILLS_TO_THE_CAP) if cap else wanted
    # Where a bond trades in thousands, a dealer still shows a round size.
    if listing.sizes.increment < _ROUND_LOT <= wanted:
        wanted -= wanted % _ROUND_LOT
    return fitted(wanted, listing)


def fitted(size: float, listing: Listing) -> int:
    sizes = listing.sizes
    return (
        sizes.minimum
        + max(round((min(size, sizes.maximum) - sizes.minimum) / sizes.increment), 0) * sizes.increment
    )


def _leaning(
    bid: Decimal, ask: Decimal, controls: QuoteControls, listing: Listing, now: Situation
) -> tuple[Decimal, Decimal]:
    """The side that would add to the risk steps back, as far as the maximum spread still counts it."""
    tick, spread = listing.tick, ask - bid
    load = Decimal(now.position) / controls.max_position if controls.max_position else Decimal(0)
    load = max(min(load + Decimal(now.step) / _SHY, Decimal(1)), Decimal(-1))
    lean = controls.lean * abs(load) * spread
    keen = min(lean * _KEEN, spread / 2) // tick * tick
    spare = max(listing.max_spread // tick * tick - spread + keen, keen)
    shy = min((lean / tick).to_integral_value() * tick, spare)
    if abs(now.step) >= _SHY:
        return (bid - spare, ask - keen) if now.step > 0 else (bid + keen, ask + spare)
    return (bid - shy, ask - keen) if load > 0 else (bid + keen, ask + shy)


def _side(
    price: Decimal, size: int, way: int, controls: QuoteControls | None, listing: Listing, now: Situation
) -> QuoteSide | None:
    if now.step * way >= _FULL:
        return None
    if controls and controls.max_position and (room := controls.max_position - way * now.position) < size:
        size = room - (room - listing.sizes.minimum) % listing.sizes.increment
        return QuoteSide(size, price) if size >= listing.sizes.minimum else None
    return QuoteSide(size, price)
