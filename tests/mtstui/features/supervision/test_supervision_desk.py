from datetime import time

import pytest

from engine.model.book import Depth
from engine.model.commitments import Commitments
from engine.model.market import Instruments, Status
from engine.model.membership import Algorithms, Firms, Sanctions
from engine.model.supervision import Audit, Breakers, Halts, HaltTrading, TodaysTrades
from tests.mtstui.driver import NARROW, sitting

pytestmark = pytest.mark.usefixtures("both_ways")


def last_action(user):
    entry = user.ask(Audit("OPS"))[-1]
    return entry.action, entry.reason


@pytest.mark.solo
async def test_a_halt_shows_what_it_touches_needs_a_reason_and_is_seen_by_traders():
    async with sitting("supervisor", size=NARROW) as user:
        isin = user.desk.selection.isin
        await user.press("2", "h", "enter")
        assert "reason is empty" in user.dialog and not user.ask(Halts("OPS"))
        await user.press(*"[b]News")
        assert "This stops 1 bond" in user.dialog
        await user.press("enter")
        assert (
            last_action(user) == ("halt", "[b]News") and not user.ask(Depth("BETA", "italy-cash", isin)).bids
        )
        await user.press("r", *"price taker italy", "enter", "b", "enter")
        assert "HALTED" in user.pane("best") and not user.trades()
        await user.press("escape")
        await user.wait(10 * 60 + 30)
        assert user.ask(Depth("BETA", "italy-cash", isin)).bids, "the operator bot readmits after ten minutes"


async def test_an_alert_leads_to_its_bond_and_the_supervisor_readmits_it():
    async with sitting("supervisor", "ebm") as user:
        await user.press("2", "home", "h", *"Check", "enter")
        isin = user.desk.selection.isin
        await user.press("down", "m", "1", "tab", "enter")
        assert (user.desk.market, user.desk.selection.isin) == ("ebm", isin)
        await user.press("u", "enter")
        assert not user.ask(Halts("OPS"))


async def test_an_incident_cancels_its_trades_but_the_one_spared():
    async with sitting("supervisor") as user:
        await user.press("I", *"09:28", "tab", *"Feed fault", "enter")
        assert "HALTED" in user.rows[0]
        await user.press("I", "enter", "k", "enter", "K", *"Reviewed", "enter")
        spared, *others = (line.trade for line in user.ask(TodaysTrades("OPS", "italy-cash")).lines)
        assert spared.status == "active" and any(trade.status == "cancelled" for trade in others)
        assert all((trade.status == "cancelled") == (trade.time.time() >= time(9, 28)) for trade in others)


async def test_thresholds_hours_exceptional_circumstances_and_notices():
    async with sitting("supervisor") as user:
        await user.press("2", "T", "5", "tab", "4", "tab", "tab", *"Busy", "enter")
        line = next(b for b in user.ask(Breakers("OPS", "italy-cash")) if b.isin == user.desk.selection.isin)
        assert (line.static, line.dynamic) == (5, 4)
        await user.press("H", *"18:00", "tab", *"Auction", "enter")
        assert user.desk.status.until.time() == time(18)
        await user.press("E", *"Volatility", "enter")
        assert user.ask(Commitments("ALFA", "italy-cash")).exempt
        await user.press("N", *"Drill at noon", "enter")
        assert "Drill at noon" in user.message


@pytest.mark.solo
async def test_a_suspended_firm_sees_it_and_is_reinstated():
    async with sitting("supervisor") as user:
        await user.press("5", "s", *"Unpaid", "enter")
        assert user.ask(Status("ALFA")).barred and "suspended" in user.pane("firms")
        await user.press("r", *"market maker italy", "enter")
        assert "SUSPENDED" in user.rows[0]
        await user.press("r", *"supervisor italy cash", "enter", "5", "S", "enter")
        assert not user.ask(Status("ALFA")).barred


async def test_admission_refuses_a_bad_lei_and_takes_a_good_one():
    async with sitting("supervisor", "ebm") as user:
        await user.press("5", "A", *["tab"] * 5, "end", "backspace", "X")
        assert "✗ Its LEI is valid" in user.dialog
        await user.press("enter", "escape")
        assert "NUOV" not in {firm.code for firm in user.ask(Firms("OPS", "ebm"))}
        await user.press("A", "enter")
        assert "NUOV" in {firm.code for firm in user.ask(Firms("OPS", "ebm"))}


async def test_a_bond_is_listed_in_the_grey_market_and_its_auction_withdrawn():
    async with sitting("supervisor") as user:
        await user.press("2", "B", "enter", "/", *"IT00099", "enter")
        assert "grey market" in user.pane("breakers")
        await user.press("W", *"Cancelled by the Treasury", "enter")
        assert "auction withdrawn" in user.pane("breakers")


async def test_a_bond_is_listed_on_prime_as_a_companys_and_a_report_of_capital_counts_guarantees():
    async with sitting("supervisor", "prime") as user:
        await user.press("2", "B", "enter")
        new = [one for one in user.ask(Instruments("OPS", "prime")) if one.isin.startswith("IT00099")]
        assert [one.instrument.sector for one in new] == ["corporate"]
        await user.press("5", "down", "c", *"1m", "tab", "tab", *"10m", "enter")
        assert "capital is recorded" in user.text
        assert [one.standing.capital_due for one in user.ask(Firms("OPS", "prime")) if one.standing] == [None]


@pytest.mark.solo
async def test_a_charged_firm_answers_from_its_own_desk():
    async with sitting("supervisor", "ebm") as user:
        await user.press("5", "f", *"Layering", "enter", "r", *"market maker ebm", "enter", "7", "enter")
        assert "Layering" in user.dialog
        await user.press(*"A test order", "enter")
        (case,) = user.ask(Sanctions("ALFA"))
        assert case.answered and "A test order" in user.pane("case")


async def test_the_supervisor_decides_a_sanction_within_the_fine_limits():
    async with sitting("supervisor") as user:
        case = next(case for case in user.ask(Sanctions("OPS")) if case.stage == "deciding")
        user.desk.selection.seek = "sanction", case.id
        await user.press("6", "enter", "f", "tab", "1", "tab", *"Proved", "enter")
        assert "✗" in user.dialog and "fine" in user.dialog.lower()
        await user.press("tab", "tab", "c", "enter")
        assert next(one for one in user.ask(Sanctions("OPS")) if one.id == case.id).measure == "censure"


async def test_an_algorithm_is_barred():
    async with sitting("supervisor") as user:
        await user.press("5", "tab", "y", *"It misbehaves", "enter")
        assert sum(not one.certified for one in user.ask(Algorithms("OPS"))) == 1


async def test_a_market_maker_meets_its_commitments_and_is_told_why_a_quote_does_not_count():
    async with sitting("market-maker", size=NARROW) as user:
        await user.press("6")
        assert "0 of 31 counting" in user.text and "simulated" in user.text
        await user.press("D", "enter")
        assert "31 of 31 counting" in user.text
        await user.press("home", "x")
        assert "30 of 31 counting" in user.text and "✗ no quote" in user.rows[4]


async def test_an_end_user_sees_a_halt_in_its_list():
    async with sitting("end-user", size=NARROW) as user:
        user.session.submit(HaltTrading("OPS", "bondvision", user.desk.selection.isin))
        await user.settle()
        assert user.pane("mids").count("HALTED") == 1
