from datetime import date

import pytest

from engine.model.commitments import Commitments
from engine.model.market import Instruments
from tests.mtstui.driver import NARROW, sitting


@pytest.mark.parametrize(
    ("typed", "terms"),
    [
        ("spain", ("ES", "spain", "fixed", "EUR", date(2027, 1, 19))),
        ("uk", ("GB", "uk", "gilt", "GBP", date(2027, 1, 19))),
        ("hun", ("HU", "hungary", "fixed", "HUF", date(2027, 1, 19))),
    ],
)
async def test_a_new_bond_is_its_segments_governments(typed, terms):
    async with sitting("supervisor", "domestic", NARROW) as user:
        before = {one.isin for one in user.ask(Instruments("OPS", "domestic"))}
        await user.press("2", "B", *typed)
        assert not any(word in user.dialog for word in ("BTP", "Listed elsewhere", "Investment grade"))
        await user.press("enter")
        (new,) = [one for one in user.ask(Instruments("OPS", "domestic")) if one.isin not in before]
        own = new.instrument
        assert (own.country, own.segment, own.kind, new.currency, new.settlement) == terms


@pytest.mark.parametrize("market", ["domestic", "ebm", "italy-cash"])
async def test_a_firm_admitted_at_the_desk_has_its_countrys_bank_holidays(market):
    async with sitting("supervisor", market, NARROW) as user:
        await user.press("5", "A", *["tab"] * 6, *"zz", "enter")
        assert "No bank holidays are known" in user.dialog
        await user.press("backspace", "backspace", *"us", "enter", "J", *"18jan", "enter")
        await user.until(lambda: user.desk.now.date() == date(2027, 1, 18))
        assert "Martin Luther King" in user.ask(Commitments("NUOV", market)).exempt


async def test_the_forms_claim_no_more_than_the_articles_say():
    async with sitting("supervisor", "domestic") as user:
        await user.press("5", "A")
        assert "It is a bank, public body or Primary Dealer Domestic 3.1" in user.dialog
        await user.press("escape", "X")
        assert "12 months after its suspension began" in user.dialog and "assumed" in user.dialog
        await user.press("escape", "2", "B", "enter", "/", *"bund jan37", "enter", "W", "tab", "right")
        assert "0 trades on MTS Cash Domestic, and no other" in user.dialog


@pytest.mark.parametrize(("market", "assumed"), [("domestic", True), ("italy-cash", False)])
async def test_a_market_maker_is_told_what_counts_and_what_is_assumed(market, assumed):
    async with sitting("market-maker", market) as user:
        await user.press("6")
        assert ("Max is assumed" in user.text) == assumed
        await user.press("1", "q", *"10m")
        assert "counts as market making" in user.dialog and ("(assumed)" in user.dialog) == assumed
        await user.press("escape", "q", *"10.5m")
        assert "more than 50% apart do not count" in user.dialog
