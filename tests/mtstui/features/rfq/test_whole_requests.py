"""A trader can read all of a request before pricing it."""

from datetime import date

import pytest

from engine.model.negotiation import Splits
from engine.model.rfq import AskedLeg, RequestQuotes, Rfqs
from mtstui.desk.names import clipped_terms
from tests.mtstui.driver import NARROW, sitting
from tests.support import BOND, OTHER, M

SWITCH = "switch −5m BTP 3.85 Jul34 +4.01m BTP 4.00 Oct36"
LIST = "list of 5: ITGC 1W, BTP 3.85 Jul34 TN, DEGC 1M and 2 more"


@pytest.mark.parametrize(
    ("terms", "width", "shown"),
    [
        (SWITCH, 47, SWITCH),
        (SWITCH, 40, "switch −5m BTP Jul34 +4.01m BTP Oct36"),
        (SWITCH, 30, "switch −5m Jul34 +4.01m Oct36"),
        (SWITCH, 20, "switch Jul34/Oct36"),
        (LIST, 30, "list of 5: ITGC 1W, …"),
        (LIST, 19, "list of 5"),
        ("you sell 11.5m BTP 2.65 Jun28", 27, "you sell 11.5m BTP Jun28"),
        ("you borrow 42m v BTP 3.15 Mar33 TN", 25, "borrow 42m v BTP Mar33 TN"),
    ],
)
def test_terms_lose_words_before_they_lose_their_end(terms, width, shown):
    assert clipped_terms(terms, width) == shown.ljust(width)


async def test_the_inbox_has_each_leg_of_a_switch_and_its_value_date():
    async with sitting("dealer", size=NARROW) as user:
        legs = AskedLeg("buy", 5 * M, BOND), AskedLeg("sell", 4 * M, OTHER)
        user.session.submit(
            RequestQuotes("GAMA", "bondvision", "switch", ("ALFA",), legs, False, date(2027, 1, 20))
        )
        await user.settle()
        for size in (NARROW, (120, 34)):
            await user.pilot.resize_terminal(*size)
            await user.settle()
            await user.settle()
            for text in ("sell 5m BTP 3.85 Jul34", "buy 4m BTP 3.85 Feb35", "value 20 Jan"):
                assert text in user.pane("inbox")


async def test_a_list_too_long_for_the_screen_says_so():
    async with sitting("dealer", size=NARROW) as user:
        legs = tuple(AskedLeg("buy", M, isin) for isin in list(user.desk.bonds)[:30])
        user.session.submit(RequestQuotes("GAMA", "bondvision", "list", ("ALFA",), legs))
        await user.settle()
        inbox = user.pane("inbox")
        assert f"{30 - inbox.count('sell 1m')} more: Enter shows all" in inbox
        await user.press("enter")
        assert "30 legs, and not all in view" in user.dialog


async def test_a_leg_that_trades_later_on_the_first_quote_is_booked_too():
    async with sitting("end-user", size=NARROW) as user:
        await user.press("L")
        await user.app.screen.paste(
            f"ISIN\tSide\tSize\tAccount\n{BOND}\tBuy\t1m\tincome\n{OTHER}\tBuy\t2m\tZ"
        )
        assert "unknown account Z" in user.dialog
        await user.press("enter", "E")
        await user.until(lambda: not user.ask(Rfqs("GAMA", live=True)))
        (split,) = user.ask(Splits("GAMA")).splits
        assert [(share.account, share.size) for share in split.shares] == [("Income", M)]
        assert not user.desk.follow_ups
        user.desk.selection.seek = split.trade
        await user.press("4", "m", *"50%", "enter")
        assert "Pension 0.5m, Income 0.5m" in user.message


async def test_the_key_bar_promises_no_rfq_in_a_future():
    async with sitting("end-user", size=NARROW) as user:
        assert "b RFQ buy" in user.rows[-1]
        await user.press("u")
        assert "b Buy" in user.rows[-1]
