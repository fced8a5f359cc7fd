"""Pages and forms that every market shares say on MTS Prime only what holds there."""

from datetime import time

import pytest

from tests.mtstui.driver import NARROW, sitting


@pytest.mark.parametrize(
    ("role", "has_ccp"), [("prime-dealer", False), ("dealer", False), ("price-taker", True)]
)
async def test_the_directory_gives_settlement_dates_and_a_ccp_only_where_there_is_one(role, has_ccp):
    async with sitting(role, size=NARROW) as user:
        await user.press("0", *"Directory", "enter")
        assert "Settles" in user.pane("instruments") and "14 Jan " in user.pane("instruments")
        assert ("CCP" in user.pane("participants")) == has_ccp


async def test_a_client_is_sent_to_its_prime_to_cancel_a_trade():
    async with sitting("third-party-client") as user:
        await user.press("0", *"Cases", "enter")
        assert "your Prime's name" in user.pane("cases") and "Press C" not in user.text


async def test_the_supervisor_is_offered_no_market_makers_to_excuse():
    async with sitting("supervisor", "prime") as user:
        await user.press("E")
        assert "no Market Makers" in user.message and "excused from quoting" not in user.text


async def test_a_prime_is_told_that_a_trade_between_its_clients_has_no_instruction():
    async with sitting("prime", size=NARROW, at=time(7, 40)) as user:
        await user.press("0", *"Settlement", "enter")
        assert "unless it is between" in user.pane("settlements")
