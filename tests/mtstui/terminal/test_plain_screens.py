"""A screen names only keys that work, speaks to its user, and shows what matters when room is short."""

from datetime import time

import pytest

from engine.model.cancellation import ReplyToCancellation, RequestCancellation
from engine.model.membership import Charge, Defend
from engine.model.rfq import AskedLeg, RequestQuotes
from tests.mtstui.driver import NARROW, WIDE, sitting
from tests.mtstui.features.cancellation.test_cancellation_desks import fat_finger

pytestmark = pytest.mark.usefixtures("both_ways")


async def turn_to(user, page):
    await user.press("0", *page, "enter")
    assert f"[{page}]" in user.rows[1]


async def test_the_inbox_offers_its_keys_only_while_it_is_active():
    async with sitting("prime-dealer", size=WIDE) as user:
        await user.until(lambda: "quote it" in user.pane("inbox"), 600)
        assert "g to answer" in user.text and "f quote" not in user.text
        await user.press("g")
        assert "f quote" in user.text and "y yes" not in user.text
        await user.press("f")
        assert "you quote" in user.message
        await turn_to(user, "Directory")
        assert "fictional bonds" in user.text and "real terms" not in user.text


async def test_a_clock_key_is_named_only_to_whoever_runs_the_clock():
    async with sitting("price-taker", "ebm", at=time(17, 29, 58)) as user:
        await user.wait(3)
        assert "The market is closed." in user.pane("depth")
        assert ("Press n" in user.text) == ("Press n" in user.message) == (not user.desk.in_class)


@pytest.mark.solo
async def test_a_skip_names_the_new_date():
    async with sitting("price-taker", size=NARROW) as user:
        await user.press("J", "3", "enter")
        assert "Fri 15 Jan 2027" in user.text


async def test_commitments_are_explained_with_their_figures():
    async with sitting("market-maker", "italy-cash", (160, 70)) as user:
        await turn_to(user, "Commitments")
        text = " ".join(user.pane("standing").split())
        assert "at most 50% apart. (Italy 10)" in text and "31 bonds" in text and "4h45 each day" in text


async def test_each_party_to_a_case_reads_its_own_steps_as_its_own():
    async with sitting("market-maker", "ebm") as user:
        number = user.session.submit(Charge("OPS", "ebm", "ALFA", "Spoofing")).id
        user.session.submit(Defend("ALFA", number, "We did not."))
        await turn_to(user, "Cases")
        assert "ALFA: answered" in user.text and "awaiting answer" not in user.text
        trade = await fat_finger(user, "ebm")
        user.session.submit(RequestCancellation("BETA", trade.id, "Wrong size."))
        await user.settle()
        assert "The seller asks" in user.message
        await user.press("3", "C")
        assert "Wrong size. You have" in user.dialog
        await user.press("enter")
        assert "You refuse" in user.message
        await user.wait(10)
        other = await fat_finger(user, "ebm", "0.10")
        await user.press("home", "C", "enter")
        assert f"Trade {other.id}: You ask for it" in user.message
        user.session.submit(ReplyToCancellation("BETA", other.id, True))
        await user.settle()
        assert any("The other party agrees" in one.text for one in user.desk.log)


async def test_a_narrow_inbox_keeps_a_repos_term():
    async with sitting("quote-provider", size=NARROW) as user:
        await user.until(lambda: " v BTP" in user.pane("inbox"))
        assert not [row for row in user.pane("inbox").splitlines() if " v BTP" in row and "…" in row]


async def test_legs_that_do_not_fit_are_counted():
    async with sitting("dealer", size=NARROW) as user:
        legs = tuple(AskedLeg("buy", 5_000_000, isin) for isin in list(user.desk.bonds)[:12])
        client = next(
            firm.code for firm in user.session.seats() if firm.roles.get("bondvision") == "end_user"
        )
        user.session.submit(RequestQuotes(client, "bondvision", "list", ("ALFA",), legs))
        await user.press("g")
        shown = user.pane("legs").count("sell")
        assert 0 < shown < 12 and f"and {12 - shown} more legs" in user.text


async def test_with_no_bond_on_the_market_buy_points_to_another():
    async with sitting("price-taker", size=NARROW) as user:
        user.desk.bonds = {}
        await user.press("b")
        assert "Press r" in user.message
