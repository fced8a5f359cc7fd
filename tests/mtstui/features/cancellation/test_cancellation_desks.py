"""A fat-finger trade taken to its decision from each of the three seats."""

from decimal import Decimal

import pytest

from engine.model.book import Depth, Order, Quote, QuoteSide
from engine.model.cancellation import Cancellation, ReplyToCancellation, RequestCancellation
from engine.model.supervision import Audit, HaltTrading, ResumeTrading
from engine.model.trades import Positions, Trades
from tests.mtstui.driver import NARROW, WIDE, sitting

pytestmark = pytest.mark.usefixtures("both_ways")

SIZE = 5_000_000


async def fat_finger(user, market, above="0.90"):
    """ALFA bids too much in a book that a halt has just emptied, and BETA sells to it."""
    isin, submit = user.desk.selection.isin, user.session.submit
    price = user.ask(Depth("ALFA", market, isin)).asks[0][0] + Decimal(above)
    submit(HaltTrading("OPS", market, isin))
    submit(ResumeTrading("OPS", market, isin))
    submit(Quote("ALFA", market, isin, QuoteSide(SIZE, price)))
    submit(Order("BETA", market, isin, "sell", SIZE, "fak", price))
    await user.settle()
    return user.ask(Trades("ALFA"))[-1]


def status(user, trade):
    return user.ask(Cancellation("OPS", trade.id)).status


def held(user, firm):
    return sum(position.nominal for position in user.ask(Positions(firm)).positions)


@pytest.mark.parametrize("size", [NARROW, WIDE])
async def test_the_requester_is_refused_and_wins_the_poll(size):
    async with sitting("market-maker", "ebm", size) as user:
        trade = await fat_finger(user, "ebm")
        await user.press("3", "C")
        assert "left for the unilateral route" in user.dialog and "EBM" in user.dialog
        await user.press("enter")
        user.session.submit(ReplyToCancellation("BETA", trade.id, False))
        await user.until(lambda: status(user, trade) == "cancelled")
        assert held(user, "ALFA") == 0 and "void" in user.pane("trades")
        await user.press("7", "enter")
        assert "Poll test" in user.dialog and "The other party refuses" in user.dialog


async def test_a_bot_refuses_to_cancel_a_fair_trade_and_the_test_lets_it_stand():
    async with sitting("price-taker", "ebm") as user:
        await user.press("b", "enter", "C", "enter")
        (trade,) = user.trades()
        await user.until(lambda: status(user, trade) == "stands")
        assert held(user, "BETA") == trade.size


async def test_after_the_window_the_form_says_that_only_agreement_is_left():
    async with sitting("price-taker", "ebm") as user:
        await user.press("b", "enter")
        await user.wait(16 * 60)
        await user.press("C")
        assert "only their agreement can cancel it" in user.dialog


async def test_the_counterparty_can_still_agree_while_the_poll_is_awaited():
    async with sitting("price-taker", "ebm", NARROW) as user:
        trade = await fat_finger(user, "ebm")
        user.session.submit(RequestCancellation("ALFA", trade.id, "wrong price"))
        user.session.submit(ReplyToCancellation("BETA", trade.id, False))
        await user.settle()
        await user.press("C")
        assert "You may still agree" in user.dialog and status(user, trade) == "awaiting_poll"
        await user.press("enter")
        assert status(user, trade) == "cancelled"


async def test_the_counterparty_agrees_without_learning_who_asked():
    async with sitting("price-taker", "ebm", NARROW) as user:
        trade = await fat_finger(user, "ebm")
        user.session.submit(RequestCancellation("ALFA", trade.id, "wrong price"))
        await user.settle()
        assert "1 waiting" in user.rows[1]
        await user.press("g", "enter")
        assert "wrong price" in user.dialog and trade.anonymous and "ALFA" not in user.text
        assert "you sold 5m" in user.pane("cases")
        await user.press("a", "enter")
        assert status(user, trade) == "cancelled" and held(user, "BETA") == 0
        assert "waiting" not in user.rows[1]


async def test_the_supervisor_runs_the_poll_and_sees_the_working():
    async with sitting("supervisor", "ebm") as user:
        trade = await fat_finger(user, "ebm")
        user.session.submit(RequestCancellation("ALFA", trade.id, "wrong price"))
        user.session.submit(ReplyToCancellation("BETA", trade.id, False))
        await user.wait(60)
        assert status(user, trade) == "awaiting_poll", "no bot does the job while a person has the desk"
        await user.press("g", "enter")
        assert "Poll on trade" in user.text and "ALFA disputes" in user.dialog
        await user.press(*"nonsense", "enter")
        assert "give a bid and an offer" in user.dialog
        await user.press("/", "1", "enter")
        assert '"nonsense" is not a figure' in user.dialog
        await user.press("ctrl+u", "enter")
        assert status(user, trade) == "cancelled" and "Poll test" in user.pane("case")
        assert user.ask(Audit("OPS"))[-1].action == "cancel_poll"


@pytest.mark.solo
async def test_both_parties_and_the_supervisor_change_a_price():
    async with sitting("market-maker", "italy-cash") as user:
        trade = await fat_finger(user, "italy-cash")
        meant = trade.price - 1
        await user.press("C", "tab", *str(meant), "enter")
        user.session.submit(ReplyToCancellation("BETA", trade.id, True))
        await user.press("r", *"supervisor italy cash", "enter", "g", "enter", "enter")
        assert status(user, trade) == "repriced" and user.ask(Trades("ALFA"))[-1].price == meant
