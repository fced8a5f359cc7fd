"""The Statistics pane's total of the day's volume."""

from collections import Counter

from engine.model.book import Depth, Order
from engine.model.trades import Trades
from engine.model.values import OPERATOR
from tests.mtstui.driver import NARROW, sitting

HUNGARIAN = "HU0009990016"


async def test_the_total_leaves_out_a_segment_in_another_currency():
    async with sitting("price-taker", "domestic", NARROW) as user:
        firm = user.desk.firm
        price, _ = user.ask(Depth(firm, "domestic", HUNGARIAN)).asks[0]
        user.session.submit(Order(firm, "domestic", HUNGARIAN, "buy", 50_000_000, "fak", price))
        await user.press("5")
        volumes = Counter()
        for trade in user.ask(Trades(OPERATOR, "domestic")):
            volumes[trade.currency] += trade.size * (trade.status == "active")
        assert volumes["HUF"] >= 50_000_000
        assert f" {volumes['EUR'] / 1e6:,.1f}m today in euro bonds" in user.text
