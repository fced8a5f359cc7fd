"""What a screen shows is whole, lines up, and still holds after the next key."""

from datetime import time
from decimal import Decimal
from itertools import pairwise
from types import SimpleNamespace

import pytest

from engine.model.score import Deduction
from engine.model.trades import Totals
from mtstui.desk.citations import rule_title
from mtstui.features.scenario.score_wording import deduction_lines
from mtstui.terminal import chrome
from tests.mtstui.desk.test_tips import rebind
from tests.mtstui.driver import NARROW, WIDE, sitting

MIDDLING = 120, 34


async def resize(user, size):
    await user.pilot.resize_terminal(*size)
    await user.settle()
    await user.settle()


async def test_a_new_window_size_keeps_the_firm_under_the_cursor_and_a_suspension_names_its_cause():
    async with sitting("supervisor", "ebm", NARROW) as user:
        await user.press("5", "o", *"firm", "enter", "down")
        firm, order = user.desk.selection.row, user.app.screen.page.active.grid.rows
        await resize(user, WIDE)
        assert user.desk.selection.row == firm and list(user.app.screen.page.active.grid.rows) == list(order)
        await user.press("s", *"Insolvent", "enter", "i")
        assert firm.code in user.dialog and "Cause a ground that the operator found (EBM 3.5)" in user.dialog
        await user.press("escape", "down", "1")
        await resize(user, NARROW)
        await user.press("5")
        assert user.desk.selection.row.code == order[order.index(firm) + 1].code


async def test_a_search_leaves_no_trace_once_cleared_and_the_time_axis_is_even():
    async with sitting("market-maker", size=MIDDLING) as user:
        title = f"Today · {user.desk.names.bond(user.desk.selection.isin)}"
        await user.press("/", *"zz", "enter")
        await user.press("escape")
        assert title in user.text and "Esc" not in user.message
        for size in (MIDDLING, WIDE, (200, 50)):
            await resize(user, size)
            labels = user.pane("chart").splitlines()[-1].split()
            minutes = [int(label[:2]) * 60 + int(label[3:]) for label in labels]
            assert len({b - a for a, b in pairwise(minutes)}) == 1, labels


async def test_the_quotes_page_opens_on_the_chosen_bond_and_a_striker_ticket_lines_up():
    async with sitting("market-maker", "domestic", NARROW) as user:
        await user.press("up", "q", "enter", "down", "q", "enter")
        chosen = user.desk.selection.isin
        await user.press("2")
        assert user.desk.selection.isin == chosen
        await user.press("q", "tab", "tab", "tab", *"99")
        assert "Clear the other side's price" in user.dialog
        await user.press("tab", "tab", "backspace")
        bid, ask = (row for row in user.rows if "Show" in row)
        assert bid.index("Show") == ask.index("Show") and bid.index("Striker") == ask.index("Striker")


async def test_a_case_never_shows_part_of_a_price():
    async with sitting("price-taker", size=NARROW) as user:
        await user.command("buy 2.5m")
        await user.press("C", "enter", "6")
        assert "bought 2.5m" in user.pane("cases") and "…" not in user.pane("cases")


async def test_the_standing_says_what_is_owed_and_asks_for_no_quote_after_the_close():
    async with sitting("market-maker", "domestic", NARROW, at=time(17, 29, 58)) as user:
        await user.press("6")
        assert "Owed" in user.pane("standing") and "Now" in user.pane("standing")
        await user.wait(3)
        assert "Now" not in user.pane("standing")
        totals = dict.fromkeys(("EUR", "GBP", "ILS", "CZK", "HUF"), Totals(Decimal(12_345), Decimal(678)))
        header = "".join(span.text for span in chrome.header(user.desk, totals, MIDDLING[0]))
        assert "BPV +678 …" in header and len(header) <= MIDDLING[0]


@pytest.mark.parametrize(("alerts", "last"), [(3, "−30: Alert: 2."), (16, "−420: 14 more of the kind.")])
def test_many_deductions_of_one_kind_are_summed(alerts, last):
    found = [*(Deduction(f"Alert: {n}", 30) for n in range(alerts)), Deduction("Broke the BPV limit", 15)]
    lines = deduction_lines(SimpleNamespace(deductions=found))
    assert lines[2:] == [last, "−15: Broke the BPV limit."]


@pytest.mark.parametrize("market", ["italy-cash", "italy-repo"])
async def test_the_registers_figures_line_up(market):
    async with sitting("supervisor", market, NARROW) as user:
        await user.press("4")
        await user.until(lambda: user.pane("register").count("active") > 2, 600)
        lines = [line for line in user.pane("register").splitlines() if "active" in line]
        assert len({(line.index("."), line.rindex(".")) for line in lines}) == 1, lines


async def test_the_auto_quoters_ticket_names_the_users_keys():
    rebind('[quotes]\nquote = "f4"\n')
    async with sitting("market-maker", size=NARROW) as user:
        await user.press("a")
        assert "Quoting (F4)" in user.dialog


def test_a_segments_figure_names_its_segment():
    assert rule_title("segments.czech-republic.min_size") == "Czech Republic Segment: min size"
    assert rule_title("segments.uk.settlement_days") == "UK Segment: settlement days"


async def test_the_curves_legend_fits_beside_the_chart():
    async with sitting("price-taker", "domestic", NARROW) as user:
        await user.press("5")
        assert "◆ selected" in user.text
