from datetime import date, time
from decimal import Decimal

import pytest
from textual import events

from engine.model.cancellation import RequestCancellation
from engine.model.contract import Contract
from engine.model.negotiation import Indications, Proposals
from engine.model.repo import Rates, RepoDepth, RepoDirectory, RepoOrder, RepoQuote, RepoSide, Reveal
from engine.model.rfq import AcceptRfq, AskedLeg, RequestQuotes, Rfqs
from engine.model.trades import Positions
from mtstui.client.sessions import Start
from mtstui.features.rfq.state import Selected
from mtstui.launch import Launch
from tests.mtstui.driver import NARROW, WIDE, sitting
from tests.support import M

pytestmark = pytest.mark.usefixtures("both_ways")

ITGC_ON = Contract("ITGC", "ON")


async def quoted(user):
    await user.until(lambda: any(quote.levels for quote in user.ask(Rfqs(user.desk.firm))[-1].quotes), 30)


@pytest.mark.parametrize("size", [NARROW, WIDE])
async def test_a_requester_meets_its_funding_need_and_allocates(size):
    async with sitting("quote-requester", size=size) as user:
        await user.press("s", *"150m")
        assert (
            "you deliver bonds from ITGC and borrow 150,000,000.00" in user.dialog
            and "Thu 21 Jan (7 days): you repay" in user.dialog
        )
        await user.press("enter")
        await quoted(user)
        await user.press("y")
        (trade,) = user.trades()
        assert (trade.seller, trade.start_cash, "met" in user.text) == ("GAMA", 150 * M, True)
        await user.press("m")
        assert all(
            words in user.dialog for words in ("has these bonds free", "of at most 20", "Due at 11:30")
        )
        await user.press(*"100m")
        assert "too much" in user.dialog and "to borrow or fail" in user.dialog
        await user.press(*["backspace"] * 4, *"10m")
        assert "still to place" in user.dialog
        await user.press("escape", "m", "enter", "3")
        assert sum(size for _, size in user.trades()[0].pieces) == 150 * M and "Cover" not in user.text
        assert "+150,000,000" in user.pane("ladder") and "forward" in user.pane("repos")


async def test_the_form_says_why_a_contract_is_impossible_as_it_is_typed():
    async with sitting("quote-requester") as user:
        await user.press("b", "tab", "tab", *"tri", "tab", "tab", "right")
        assert "classic only" in user.dialog
        await user.press("left", "shift+tab", *"14jan-26mar")
        assert "not a TARGET business day" in user.dialog
        await user.press("backspace", "backspace", "backspace", "backspace", *"5mar")
        assert "you lend 50,000,000.00" in user.dialog


async def test_a_cleared_list_is_pending_until_the_back_office_answers():
    async with sitting("quote-requester") as user:
        await user.press(
            "L",
            *"borrow 20m itgc tn",
            "enter",
            *"lend 10m btp jul34 1m bsb",
            "enter",
            "shift+tab",
            "right",
            "enter",
        )
        await quoted(user)
        await user.press("y")
        assert [trade.status for trade in user.trades()] == ["pending"] * 2
        await user.until(lambda: all(trade.status != "pending" for trade in user.trades()), 30)
        told = [message for message in user.desk.log if "The CCP has registered" in message.text]
        assert len(told) == sum(trade.status == "active" for trade in user.trades()) > 0


async def test_the_grid_picks_the_contract_and_a_repo_matures():
    async with sitting("quote-requester", at=time(18, 44)) as user:
        await user.press("M", "down", "enter", "down", "left", "left", "left", "b", "enter")
        await quoted(user)
        await user.press("y", "3")
        (trade,) = user.trades()
        assert (trade.contract.collateral, trade.end, trade.instructions) == (
            "DEGC",
            date(2027, 1, 13),
            "manual",
        )
        assert "open" in user.pane("repos")
        await user.wait(6 * 3600)
        assert "matured" in user.pane("repos")
        # The interest is earned, but the treasury charged more for the cash.
        totals = user.ask(Positions(user.desk.firm)).totals["EUR"]
        assert totals.pnl > 0 > totals.total_pnl and "P&L −" in user.rows[0]


async def test_a_provider_quotes_deletes_requotes_and_wins():
    async with sitting("quote-provider", size=NARROW) as user:
        legs = (AskedLeg("sell", 50 * M, None, ITGC_ON),)
        rfq = user.session.submit(RequestQuotes("GAMA", "gcm", "outright", ("ALFA", "ACRO", "BETU"), legs)).id
        await user.settle()
        await user.press("enter")
        assert "2 more asked" in user.text and "you lend 50,000,000.00" in user.dialog
        await user.press("enter", "d")
        assert user.ask(Rfqs("ALFA"))[0].quotes[0].state == "passed"
        await user.press("3", "f")
        user.session.submit(AcceptRfq("GAMA", rfq, "ALFA"))
        assert user.trades()[0].buyer == "ALFA"
        await user.press("2", "I", "enter")
        assert "ALFA" in {shown.dealer for shown in user.ask(Indications("GAMA", "gcm"))}
        await user.press("1")
        await user.until(lambda: "quote it" in user.pane("inbox") or "yes or no" in user.pane("inbox"), 20)


def test_role_dealer_on_italy_repo_is_the_repo_desk():
    assert Launch.checked("dealer", "italy-repo", None, None, Start()).role == "repo-dealer"


@pytest.mark.parametrize("size", [NARROW, WIDE])
async def test_a_repo_dealer_takes_the_lowest_bid_with_two_keys(size):
    async with sitting("repo-dealer", size=size) as user:
        bids = [rate for rate, _ in user.ask(RepoDepth("ALFA", "italy-repo", ITGC_ON)).bids]
        await user.press("s", "enter")
        await user.until(user.trades, 125)
        assert (user.trades()[0].rate, user.trades()[0].seller) == (min(bids), "ALFA")


async def test_a_repo_dealers_quote_draws_a_bilateral_order_and_silence_accepts():
    async with sitting("repo-dealer") as user:
        await user.press("q", "enter", "-")
        (line,) = [line for line in user.ask(Rates("ALFA", "italy-repo")) if line.own_bid]
        user.session.submit(RepoOrder("FAGG", "italy-repo", ITGC_ON, "sell", 5 * M, "fak", line.bid[0]))
        await user.settle()
        assert (
            "from FAGG" in user.message
            and "silence accepts" in user.message
            and "waiting 2m00" in user.rows[1]
        )
        await user.press("x")
        await user.wait(120)
        assert [(trade.seller, trade.rate) for trade in user.trades()] == [("FAGG", line.bid[0])]


async def test_naming_the_parties_of_a_cleared_repo_is_no_news_from_the_ccp():
    async with sitting("repo-dealer") as user:
        user.session.submit(RepoOrder("ALFA", "italy-repo", ITGC_ON, "sell", 5 * M, "fak", Decimal(3)))
        await user.until(user.trades, 125)
        trade = user.trades()[0]
        assert trade.cleared and trade.anonymous
        user.session.submit(RequestCancellation("ALFA", trade.id))
        user.session.submit(Reveal("OPS", trade.id, "To settle it"))
        await user.wait(1)
        said = " ".join(message.text for message in user.desk.log)
        assert "has named the parties" in said and "has registered" not in said


async def test_a_repo_dealer_asks_and_registers():
    async with sitting("repo-dealer") as user:
        await user.press("G", "enter")
        await user.until(user.trades, 30)
        assert user.ask(Proposals("ALFA"))[0].kind == "registration"
        await user.command("lend 10m degc 1w")
        await user.until(
            lambda: any(q.levels for r in user.ask(Rfqs("ALFA")) if r.requester == "ALFA" for q in r.quotes),
            30,
        )
        await user.press("y")
        assert (user.trades()[-1].buyer, user.trades()[-1].origin) == ("ALFA", "rfq")


async def test_some_bonds_trade_special_below_general_collateral_near_the_policy_rate():
    async with sitting("repo-dealer") as user:
        rates = {
            line.contract.collateral: line.bid[0]
            for line in user.ask(Rates("ALFA", "italy-repo"))
            if line.contract.term == "SN"
        }
        assert all(abs(rates[code] - 2) < Decimal("0.1") for code in ("ITGC", "DEGC", "FRGC", "ESGC", "TRI"))
        assert sum(rate < rates["ITGC"] - Decimal("0.1") for rate in rates.values()) >= 3


@pytest.mark.parametrize("size", [NARROW, WIDE])
async def test_y_takes_the_best_quote_of_a_repo_dealers_own_request_whatever_is_in_the_inbox(size):
    async with sitting("repo-dealer", size=size) as user:
        legs = (AskedLeg("sell", 50 * M, None, ITGC_ON),)
        user.session.submit(RequestQuotes("BETU", "italy-repo", "outright", ("ALFA", "ACRO"), legs))
        await user.press("g", "R", "enter")
        own = user.desk.selection.part(Selected).rfq
        await user.wait(25)
        (rfq,) = [rfq for rfq in user.ask(Rfqs("ALFA")) if rfq.id == own]
        await user.press("y")
        assert user.trades()[0].rate == min(quote.levels[0] for quote in rfq.quotes if quote.levels)


@pytest.mark.parametrize("keys", [("b", "tab"), ("q", "tab"), ("G", *["tab"] * 5)])
async def test_a_rate_far_from_the_mid_takes_a_second_enter(keys):
    async with sitting("repo-dealer", size=NARROW) as user:
        await user.press(*keys, *"20.29")
        assert "bp from the mid" in user.dialog
        await user.press("enter")
        assert "Press Enter again" in user.dialog
        await user.press("enter")
        assert not user.app.screen.dialogs


async def test_a_requester_is_told_that_a_rate_makes_no_order_and_sees_both_sides_of_its_ladder():
    async with sitting("quote-requester") as user:
        await user.press(":", *"borrow 50m itgc 1w @ 2.04")
        assert "has no order book" in user.dialog
        assert user.pane("ladder").split()[:4] == ["Date", "In", "Out", "Balance"]


async def test_a_list_shows_its_faulty_rows_and_keeps_its_legs_in_view_when_refused():
    async with sitting("quote-requester", size=NARROW) as user:
        await user.press("L")
        rows = ["borrow 20m itgc", "borrow 700k itgc tn", "lend 5m itgc 1w", "borrow 20m itgc 1w"]
        user.app.post_message(events.Paste("\n".join(rows)))
        await user.settle()
        for shown in (
            "✗ borrow 20m itgc",
            "✗ borrow 700k",
            "2 legs, and 2 lines to mend",
            "Line 1: There is no term",
        ):
            assert shown in user.dialog
        await user.press("backspace", "backspace", "backspace", "backspace", "enter")
        assert "Leg 2 of 2" in user.dialog and "20,000,000 ITGC 1W" in user.dialog
        await user.press("backspace", *"lend 5m degc 1w", "enter", "enter")
        assert "lend 5m v ITGC 1W" in user.pane("rfq")


async def test_a_quote_provider_makes_its_own_choice_of_instructions():
    async with sitting("quote-provider") as user:
        await user.press("M", "down", "enter")
        assert user.ask(RepoDirectory("ALFA", "gcm")).instructions == "manual"
        assert "requester decides" in user.message


async def test_a_sweep_tells_of_its_part_that_waits_beside_its_fill_and_logs_it_once():
    async with sitting("repo-dealer") as user:
        best = min(rate for rate, _ in user.ask(RepoDepth("ALFA", "italy-repo", ITGC_ON)).bids)

        def bid(firm, below):
            side = RepoSide(best - Decimal(below), 10 * M)
            user.session.submit(RepoQuote(firm, "italy-repo", ITGC_ON, side))

        bid("BETU", "0.002")
        bid("NOCE", "0.001")  # which does not clear
        await user.press("s", *"20m", "tab", *str(best - Decimal("0.001")), "enter")
        assert "Borrowed 10,000,000" in user.desk.message.text
        assert "NOCE has 2m00 to answer" in user.desk.message.text
        bid("NOCE", "0")
        await user.settle()
        assert sum("NOCE has" in message.text for message in user.desk.log) == 1
