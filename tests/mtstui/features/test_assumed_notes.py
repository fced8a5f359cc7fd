"""A pane that shows a figure which no rulebook gives says so."""

import re

import pytest

from mtstui.features.bonds.detail_panes import bond_facts
from tests.mtstui.driver import NARROW, sitting


async def page_with(user, pane):
    await user.desk.shell.show_pane(pane)
    await user.press("down")
    return user.text


@pytest.mark.parametrize(
    ("market", "note"),
    [
        ("ebm", "ticks and settlement days are assumed"),
        ("domestic", "Instruments · ticks are assumed"),  # Domestic 5.1 gives the two days
    ],
)
async def test_the_directory_the_standing_and_the_mid_price_book(market, note):
    async with sitting("market-maker", market, NARROW) as user:
        assert note in await page_with(user, "instruments")
        assert "bonds per class are assumed" in await page_with(user, "standing")
        assert "minimums are assumed" in await page_with(user, "mid_prices")


async def test_the_directory_names_max_spreads_once_it_has_room_to_show_them():
    async with sitting("market-maker", "ebm", (160, 45)) as user:
        assert "ticks, settlement days and max spreads are assumed" in await page_with(user, "instruments")
        assert "Max spread" in user.pane("instruments")


async def test_what_italy_10_states_is_not_marked():
    async with sitting("market-maker", "italy-cash", (160, 45)) as user:
        assert "max spreads" not in await page_with(user, "instruments")
        assert "Max spread" in user.pane("instruments")
        assert "bonds per class" not in await page_with(user, "standing")


@pytest.mark.parametrize(
    ("market", "sizes", "settlement_assumed"),
    [
        ("ebm", "from 1m in steps of 0.5m; tick (assumed)", True),
        ("domestic", "from 1m (assumed) in steps of 0.5m; tick (assumed)", False),
        ("italy-cash", "from 2m in steps of 0.5m; tick (all assumed)", True),
    ],
)
async def test_a_bonds_details(market, sizes, settlement_assumed):
    async with sitting("price-taker", market, NARROW) as user:
        bond = next(one for one in user.desk.bonds.values() if one.currency == "EUR")
        facts = dict(await bond_facts(user.desk, bond))
    assert re.sub(r"tick [\d.]+", "tick", facts["Sizes"]) == sizes
    assert ("(assumed)" in facts["Settles"]) is settlement_assumed
