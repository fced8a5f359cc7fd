"""A form offers and claims only what its market's rulebook has."""

import pytest

from engine.model.book import Order, Quote, QuoteSide
from engine.model.cancellation import RequestCancellation
from engine.model.membership import Sanctions
from engine.model.trades import Trades
from tests.mtstui.driver import NARROW, sitting


@pytest.mark.parametrize(("market", "offered"), [("ebm", False), ("prime", True)])
async def test_discretion_in_listing_is_offered_only_where_the_operator_has_it(market, offered):
    async with sitting("supervisor", market, NARROW) as user:
        await user.press("2", "B")
        assert "Investment grade" in user.dialog and ("Discretion" in user.dialog) == offered


@pytest.mark.parametrize(
    ("market", "said"), [("ebm", "0 trades on EBM"), ("italy-cash", "None of its markets")]
)
async def test_a_smaller_issue_says_where_it_cancels_trades(market, said):
    async with sitting("supervisor", market) as user:
        await user.press("2", "B", "enter", "/", *"IT00099", "enter", "W", "tab", "right")
        assert said in user.dialog and "every market" not in user.dialog


async def test_ebms_limits_of_a_fine_are_shown_as_assumed():
    async with sitting("supervisor", "ebm", NARROW) as user:
        await user.press("5", "f", *"Layering", "enter", "J", *"16", "enter")
        user.desk.selection.seek = "sanction", user.ask(Sanctions("ALFA"))[0].id
        await user.press("6", "enter")
        assert "10,000 to 500,000 (simulator assumption" in user.dialog


async def test_the_time_to_reply_to_a_cancellation_is_shown_as_assumed():
    async with sitting("market-maker", "ebm", NARROW) as user:
        bond = user.desk.bond()
        price = (await user.desk.touch(bond))[1][0] - bond.tick
        user.session.submit(Quote("ALFA", "ebm", bond.isin, None, QuoteSide(2_000_000, price)))
        user.session.submit(Order("BETA", "ebm", bond.isin, "buy", 2_000_000, "fak", price))
        user.session.submit(RequestCancellation("BETA", user.ask(Trades("ALFA"))[-1].id))
        await user.settle()
        await user.press("C")
        assert "(assumed)" in user.dialog


async def test_a_time_of_agreement_is_not_dropped_from_a_from_best_request():
    async with sitting("price-taker", "ebm", NARROW) as user:
        await user.press("G", *["tab"] * 4, *"08:30", "enter")
        assert "From Best has not been agreed yet" in user.dialog
