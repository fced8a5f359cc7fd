"""The operator may lift anonymity in a dispute (Italy 8, 17) or after a late allocation (Italy 18)."""

from datetime import time

from engine.model.cancellation import ReplyToCancellation, RequestCancellation
from engine.model.supervision import Audit, TodaysTrades
from engine.model.trades import Trades
from tests.mtstui.driver import NARROW, sitting


def seen_by(user, firm, number):
    return next(trade for trade in user.ask(Trades(firm)) if trade.id == number)


async def test_the_parties_of_a_disputed_trade_are_named_from_its_case():
    async with sitting("supervisor", size=NARROW) as user:
        await user.press("U")
        assert "Pick a trade" in user.message
        lines = user.ask(TodaysTrades("OPS", "italy-cash")).lines
        trade = next(line.trade for line in lines if line.trade.anonymous)
        user.session.execute(RequestCancellation(trade.buyer, trade.id))
        user.session.execute(ReplyToCancellation(trade.seller, trade.id, False))
        assert seen_by(user, trade.buyer, trade.id).seller == "CCP"
        await user.press("3")
        await user.press("U", *"To settle it", "enter")
        assert seen_by(user, trade.buyer, trade.id).seller == trade.seller
        assert user.ask(Audit("OPS"))[-1].reason == "To settle it"
        await user.press("U")
        assert "already know" in user.message


async def test_a_repo_not_allocated_by_the_cut_off_shows_as_overdue_and_its_parties_are_named():
    async with sitting("repo-dealer", size=NARROW, at=time(18, 44)) as user:
        await user.press("s", "enter")
        trade = user.trades()[-1]
        assert trade.buyer == "CCP"
        await user.wait(61)
        await user.press("r", *"supervisor italy repo", "enter")
        await user.press("4")
        lines = user.ask(TodaysTrades("OPS", "italy-repo")).lines
        for _ in range(sum(line.trade.id > trade.id for line in lines)):
            await user.press("down")
        assert "overdue" in user.pane("register")
        await user.press("U", *"No bonds named", "enter")
        assert seen_by(user, trade.seller, trade.id).buyer != "CCP"
