import asyncio
import gc
from itertools import pairwise

import pytest
from textual.events import Key
from textual.strip import Strip

from engine.model.negotiation import Splits
from engine.model.rfq import Rfqs
from mtstui.terminal.desk_screen import SETTLED_S
from mtstui.terminal.keypad import Keypad
from mtstui.widgets.plot import Axis, Series, plot
from tests.mtstui.driver import NARROW, sitting
from tests.support import BOND


@pytest.mark.parametrize("role", ["price-taker", "end-user", "quote-requester", "repo-dealer"])
async def test_a_search_that_comes_to_nothing_leaves_the_selection(role):
    async with sitting(role, size=NARROW) as user:
        await user.press("down", "down")
        selection = user.desk.selection
        before = selection.contract or selection.isin
        for keys in (
            ["/", *"botz", "enter", "escape"],
            ["/", *"bot", "escape"],
            [":", *"find zz", "enter", "escape"],
            "vv",
        ):
            await user.press(*keys)
            assert (selection.contract or selection.isin) == before, keys


async def test_the_theme_by_name_and_the_keypads_enter():
    async with sitting("price-taker", size=NARROW) as user:
        for _ in range(2):
            await user.press(":", *"theme light", "ctrl+j")
            assert user.app.theme == "light" and not user.app.screen.dialogs
        await user.command("theme pink")
        assert "dark or light" in user.dialog


def test_a_return_and_a_line_feed_together_are_one_enter():
    keypad, enter, feed = Keypad(), Key("enter", "\r"), Key("ctrl+j", "\n")
    feed.time = enter.time
    assert [keypad.plain(enter), keypad.plain(feed), keypad.plain(Key("decimal", None)).character] == [
        enter,
        None,
        ".",
    ]


@pytest.mark.parametrize("spread", [0.004, 0.11, 0.37, 2.9, 41])
@pytest.mark.parametrize("height", [6, 12, 25])
def test_a_charts_axis_goes_in_round_steps(spread, height):
    lines = plot([Series([(0, 103.713), (1, 103.713 + spread)], "")], Axis([], str), 40, height)
    labels = [float(line[0].text[:-1]) for line in lines if line[0].text.endswith("┤")]
    (step,) = {f"{a - b:.1e}" for a, b in pairwise(labels)}
    assert step[:3] in ("1.0", "2.0", "5.0")


async def test_role_switches_keep_no_drawn_lines():
    async with sitting("price-taker", size=NARROW) as user:
        counts = []
        for switch in range(6):
            await user.press("r", "enter")
            if switch == 5:
                await asyncio.sleep(SETTLED_S + 0.1)  # the loop holds a closed desk until its timers are due
            while gc.collect():  # what a finaliser lets go is only found by the next pass
                pass
            counts.append(sum(type(one) is Strip for one in gc.get_objects()))
        assert min(counts[4:]) <= max(counts[:2]) + 24


async def test_a_pasted_list_keeps_its_value_date_and_books_to_its_account():
    async with sitting("end-user", size=NARROW) as user:
        account = user.ask(Splits(user.desk.firm)).accounts[0]
        rows = [
            "#\tSecurity\tSide\tNominal\tValue date\tAccount",
            f"1\tBTPS 3.85 07/01/34\tBuy\t2,000,000\t20/01/2027\t{account}",
            "2\tIT0005607970\tBuy\t1,000,000\t20/01/2027\t",
            f"3\t{BOND}\tSell\t1,000,000\t21/01/2027\t",
        ]
        await user.press("L")
        await user.app.screen.paste("\n".join(rows))
        assert "Not used: #" in user.dialog and account in user.dialog
        await user.press("enter")
        assert "A list has one value date" in user.dialog
        await user.press("backspace", "ctrl+u", "enter")
        (rfq,) = user.ask(Rfqs(user.desk.firm, live=True))
        assert [str(leg.settlement) for leg in rfq.legs] == ["2027-01-20"] * 2
        await user.wait(12)
        await user.press("E")
        await user.until(lambda: any(trade.isin == BOND for trade in user.trades()))
        user.desk.selection.seek = trade = next(trade.id for trade in user.trades() if trade.isin == BOND)
        (split,) = user.ask(Splits(user.desk.firm)).splits
        assert (split.trade, [(s.account, s.size) for s in split.shares]) == (trade, [(account, 2_000_000)])
        assert f"Booked to {account}" in user.message
        await user.press("4", "m")
        assert f"Booked now: {account} 2m" in user.dialog
        await user.press(*"50%", "enter")
        assert f"{account} 1m" in user.message
