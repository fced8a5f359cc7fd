"""The requester may accept whichever quote it prefers (BondVision 4.6, 4.7)."""

from decimal import Decimal

import pytest

from engine.model.contract import Contract
from engine.model.rfq import AskedLeg, ExecuteRfq, QuoteRfq, RequestQuotes, Rfqs
from tests.mtstui.driver import NARROW, sitting
from tests.support import BOND, OTHER, M

DEALERS = "ALFA", "ACRO", "BETU"


@pytest.mark.parametrize("role", ["end-user", "quote-requester"])
async def test_the_third_best_quote_on_a_lists_leg_can_be_seen_and_accepted(role):
    async with sitting(role, size=NARROW) as user:
        repo, submit = role == "quote-requester", user.session.submit
        if repo:
            legs = tuple(AskedLeg("sell", 50 * M, None, Contract("ITGC", term)) for term in ("1W", "2W"))
            mids = Decimal(2), Decimal(2)
        else:
            legs = AskedLeg("buy", M, BOND), AskedLeg("buy", M, OTHER)
            mids = tuple(user.desk.bonds[leg.isin].reference_price for leg in legs)
        rfq = submit(RequestQuotes("GAMA", user.desk.market, "list", DEALERS, legs)).id
        for worse, dealer in enumerate(DEALERS):
            levels = tuple(round(mid, 2) + Decimal(worse) / 100 for mid in mids)
            submit(QuoteRfq(dealer, rfq, **{"rates" if repo else "prices": levels}))
        if not repo:
            submit(ExecuteRfq("GAMA", rfq))
        await user.desk.shell.show_pane("rfq")
        await user.settle()

        await user.press(*["down"] * 5)
        assert "BETU" in user.pane("rfq")
        await user.press("y")

        (request,) = user.ask(Rfqs("GAMA"))
        assert [fill and fill.dealer for fill in request.fills] == [None, "BETU"]
