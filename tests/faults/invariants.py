"""What must hold after any sequence of requests."""

from collections import Counter, defaultdict

from engine.model.book import Depth, Quotes
from engine.model.trades import Positions, Trade, Trades
from tests.faults.markets import BOOKS

BOOK_MARKETS = (*BOOKS, "prime", "italy-repo")


def resting(venue, market):
    """Each side of each live quote, as (quote, "bid" or "ask", side)."""
    quotes = venue.ask(Quotes("OPS", market))
    return [(q, name, side) for q in quotes for name, side in (("bid", q.bid), ("ask", q.ask)) if side]


def on_show(venue, market):
    """The size shown at each price, by book and side."""
    levels = defaultdict(Counter)
    for quote, name, side in resting(venue, market) if market in BOOK_MARKETS else ():
        levels[quote.isin, name][side.price] += side.visible
    return levels


def check_books(venue):
    for code in BOOK_MARKETS:
        market = venue.floor.markets[code]
        for quote, _, side in resting(venue, code):
            subject = quote.contract.collateral if quote.contract else quote.isin
            assert 0 < side.visible <= side.size, f"a quote shows more than it has, or nothing: {quote}"
            assert market.phase != "closed", f"a quote outlives the close: {quote}"
            assert not market.halt_on(subject), f"a quote rests in a halt: {quote}"
        if market.rules.repo:
            continue  # repo quotes of firms that cannot deal with each other may cross
        levels = on_show(venue, code)
        for isin in market.listings:
            bids, asks = (
                sorted(levels[isin, "bid"].items(), reverse=True),
                sorted(levels[isin, "ask"].items()),
            )
            depth = venue.ask(Depth("OPS", code, isin))
            count = market.rules.book.depth_levels.value
            assert (depth.bids, depth.asks) == (bids[:count], asks[:count]), (
                "the depth is not what quotes show"
            )
            if market.phase == "open" and bids and asks:
                assert bids[0][0] < asks[0][0], f"the book of {isin} on {code} is crossed"


def check_trades(venue):
    trades = venue.ask(Trades("OPS"))
    assert sorted(trade.id for trade in trades) == list(range(1, len(trades) + 1)), "trade ids have a gap"
    expected, net = Counter(), Counter()
    for trade in trades:
        assert trade.size > 0, trade
        if isinstance(trade, Trade) and trade.status == "active":
            assert trade.price > 0 and trade.amount > 0, trade
            assert (trade.buyer_client or trade.buyer) != (trade.seller_client or trade.seller), trade
            expected.update({(firm, trade.isin): trade.size for firm in (trade.buyer, trade.buyer_client)})
            expected.subtract(
                {(firm, trade.isin): trade.size for firm in (trade.seller, trade.seller_client)}
            )
            # A client's position is also its Prime's, and counts once.
            net[trade.isin] -= trade.size * (bool(trade.buyer_client) - bool(trade.seller_client))
    whole = {trade.id: trade for trade in trades}
    for firm in venue.floor.participants.values():
        for seen in venue.ask(Trades(firm.code)):
            assert firm.code in whole[seen.id].parties, f"{firm.code} learns of another's trade: {seen}"
            if whole[seen.id].anonymous:
                assert "CCP" in (seen.buyer, seen.seller), f"{firm.code} learns of its counterparty: {seen}"
        held = {one.isin: one.nominal for one in venue.ask(Positions(firm.code)).positions}
        for isin in venue.floor.bonds:
            assert held.get(isin, 0) == expected[firm.code, isin], f"{firm.code}'s position is not its trades"
        net.update(held)
    assert not any(net.values()), f"positions do not net to zero: {net}"
