"""A firm sees that a repo is to be cleared before any key commits it."""

from decimal import Decimal

import pytest

from engine.model.contract import Contract
from engine.model.negotiation import Register
from engine.model.rfq import AskedLeg, RequestQuotes
from tests.mtstui.driver import NARROW, sitting
from tests.support import M

ITGC = Contract("ITGC", "1W")


@pytest.mark.parametrize("cleared", [True, False])
@pytest.mark.parametrize("registered", [True, False])
async def test_the_inbox_and_the_ticket_say_whether_it_is_cleared(cleared, registered):
    async with sitting("quote-provider", size=NARROW) as user:
        user.session.submit(
            Register("GAMA", "gcm", "sell", 50 * M, "ALFA", contract=ITGC, rate=Decimal(2), cleared=cleared)
            if registered
            else RequestQuotes(
                "GAMA", "gcm", "outright", ("ALFA",), (AskedLeg("sell", 50 * M, None, ITGC),), cleared
            )
        )
        await user.settle()
        assert ("cleared" in user.pane("inbox")) == cleared
        await user.press("enter")
        assert ("cleared" in user.dialog) == cleared


async def test_a_list_too_long_for_the_inbox_still_says_that_it_is_cleared():
    async with sitting("quote-provider", size=NARROW) as user:
        terms = "ON", "TN", "SN", "1W", "2W", *(f"{months}M" for months in (1, 2, 3, 6, 9))
        legs = tuple(
            AskedLeg("sell", 50 * M, None, Contract(basket, term))
            for basket in ("ITGC", "DEGC", "FRGC")
            for term in terms
        )
        user.session.submit(RequestQuotes("GAMA", "gcm", "list", ("ALFA",), legs, True))
        await user.settle()
        assert "more: Enter shows all" in user.pane("inbox") and "cleared" in user.pane("inbox")
