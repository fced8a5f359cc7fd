"""The BondVision mid that MTS Italy's cancellation test uses, in a market where a bond has only two Dealer Pages."""

from collections.abc import Collection
from decimal import Decimal

from engine.trading.listing import Listing, mean_mid
from engine.venue import Venue


def mid_of_bots(bots: Collection[str], venue: Venue, listing: Listing) -> Decimal | None:
    """Without people's prices, or one Dealer Page could put any trade beyond the limits."""
    shown = [one for one in venue.shown_in(listing) if one.bid and one.ask and not one.private]
    if all(one.dealer in bots for one in shown):
        return listing.mid()
    theirs = (one for one in shown if one.dealer in bots)
    return mean_mid([(one.bid.price + one.ask.price) / 2 for one in theirs if one.bid and one.ask])
