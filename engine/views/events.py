"""An event as one viewer may see it. An event that is not listed here is seen by no one."""

from msgspec.structs import replace

from engine.model.base import Event
from engine.model.book import OwnQuote, OwnSide, QuoteChanged, Resting
from engine.model.desk import AutoQuoteSet
from engine.model.market import Notice, PhaseStarted
from engine.model.trades import Trade
from engine.model.values import CCP, OPERATOR


def seen_by(viewer: str, event: Event) -> Event | None:
    match event:
        case QuoteChanged() if viewer in (event.owner, OPERATOR):
            return own_quote(event)
        case Trade() if viewer in (event.buyer, event.seller, OPERATOR):
            return own_trade(viewer, event)
        case Notice() if event.to in (None, viewer) or viewer == OPERATOR:
            return event
        case AutoQuoteSet() if viewer == event.owner:
            return event
        case PhaseStarted():
            return event
    return None


def own_trade(viewer: str, trade: Trade) -> Trade:
    if not trade.anonymous or viewer == OPERATOR:
        return trade
    return replace(trade, seller=CCP) if viewer == trade.buyer else replace(trade, buyer=CCP)


def own_quote(state: QuoteChanged) -> OwnQuote:
    # Queue places stay out: their gaps would count other firms' quotes.
    bid, ask = _own_side(state.bid), _own_side(state.ask)
    return OwnQuote(state.time, state.market, state.isin, state.owner, state.ref, state.status, bid, ask)


def _own_side(side: Resting | None) -> OwnSide | None:
    return OwnSide(side.price, side.size, side.visible, side.show) if side else None
