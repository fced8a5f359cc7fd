"""What the operator's forms say on BondVision."""

import pytest

from engine.model.market import Participants
from engine.model.rfq import AskedLeg, RequestQuotes, Rfqs
from engine.model.supervision import Halts
from tests.mtstui.driver import NARROW, sitting
from tests.support import M


async def test_a_halt_says_that_rfqs_stay():
    async with sitting("supervisor", "bondvision", NARROW) as user:
        await user.press("2")
        leg = AskedLeg("buy", M, user.desk.bond().isin)
        rfq = user.session.submit(RequestQuotes("GAMA", "bondvision", "outright", ("ALFA",), (leg,))).id
        await user.press("h")
        assert "1 RFQ will stay" in user.dialog and "yes or no" not in user.dialog
        await user.press(*"News", "enter")
        assert user.ask(Halts("OPS"))
        assert [one.id for one in user.ask(Rfqs("GAMA", live=True))] == [rfq]


async def test_a_resignation_names_both_segments_to_the_operator_and_to_the_firm():
    async with sitting("supervisor", "bondvision", NARROW) as user:
        await user.press("5", "R")
        assert "leaves BondVision and BondVision GCM" in user.dialog
    async with sitting("quote-provider", size=NARROW) as user:
        await user.press("5", "W")
        assert "You leave BondVision and BondVision GCM" in user.dialog


@pytest.mark.parametrize("market", ["gcm", "italy-repo"])
async def test_no_change_of_sizes_is_promised_in_repo(market):
    async with sitting("supervisor", market, NARROW) as user:
        await user.press("2", "z")
        assert "keeps the sizes" in user.text and "Give notice" not in user.text


async def test_a_market_maker_that_is_no_primary_dealer_can_be_admitted_as_a_dealer():
    async with sitting("supervisor", "bondvision", NARROW) as user:
        await user.press("5", "A")
        assert "✗ It or a consenting group firm" in user.dialog
        await user.press(*["tab"] * 6, *["right"] * 4, "space")
        assert "■ MTS market making" in user.dialog and "✗" not in user.dialog
        await user.press("enter")
        (new,) = [one for one in user.ask(Participants("OPS")) if one.code == "NUOV"]
        assert new.roles == {"bondvision": "dealer"}
