"""The procedure around the tests, and what a cancelled or repriced trade changes."""

import json
from decimal import Decimal

import pytest

from tests.engine.oversight.helpers import (
    EXAMPLE,
    ask_and_answer,
    cancel,
    case,
    dispute,
    gcm_trade,
    halts,
    repo_trade,
    rfq_trade,
    statuses,
)
from tests.support import BOND, M, numbers

MAKE = {
    "ebm": lambda venue: venue.trade("PT1", "MM1", "101.00", 2),
    "domestic": lambda venue: venue.trade("PT1", "MM1", "101.00", 2, market="domestic"),
    "italy-cash": lambda venue: venue.trade("PT1", "MM1", "101.00", 2, market="italy-cash"),
    "bondvision": lambda venue: rfq_trade(venue, "101.000"),
    "gcm": lambda venue: gcm_trade(venue, "2.000"),
    "italy-repo": lambda venue: repo_trade(venue, "2.000", 50),
}


@pytest.mark.parametrize("market", MAKE)
@pytest.mark.parametrize(("second", "outcome"), [("00", "awaiting_poll"), ("01", "stands")])
def test_the_window_includes_its_end(venue, market, second, outcome):
    trade, minute = MAKE[market](venue), "30" if market == "italy-repo" else "05"
    assert (
        venue.send("cancel_routes", trade["buyer"], trade=1).result["window_ends"].endswith(f"09:{minute}:00")
    )
    assert dispute(venue.at(f"09:{minute}:{second}"), trade, "buyer")["status"] == outcome


@pytest.mark.parametrize(
    ("market", "silent_at", "decision"),
    [
        ("ebm", "09:07:00", "09:35:00"),
        ("domestic", "09:07:00", "09:35:00"),
        ("italy-cash", "09:07:00", "09:35:00"),
        ("gcm", "09:07:00", "10:02:00"),
        ("italy-repo", "09:12:00", "10:02:00"),
    ],
)
def test_silence_refuses_and_an_undecided_trade_stands(venue, market, silent_at, decision):
    trade = MAKE[market](venue)
    venue.at("09:02:00").do("cancel_request", trade["buyer"], trade=1)
    timeline = [(e["time"][11:], e["status"]) for e in venue.clock("11:00:00").events("cancellation")]
    assert timeline == [(silent_at, "awaiting_poll"), (decision, "stands")]
    assert venue.send("cancel_poll", "OPS", trade=1, quotes=[]).code == "state"


@pytest.mark.parametrize("market", MAKE)
def test_agreement_cancels_long_after_the_window(venue, market):
    trade = MAKE[market](venue)
    cancel(venue.at("17:00:00"), trade)
    assert statuses(venue) == ["cancelled"]
    assert venue.send("cancel_request", trade["seller"], trade=1).code == "state"


@pytest.mark.parametrize("at", ["17:45:01", "2027-01-13T09:00:00"])
def test_requests_end_fifteen_minutes_after_the_close(venue, at):
    first, _ = MAKE["ebm"](venue), MAKE["ebm"](venue)
    cancel(venue.at("17:45:00"), first)
    assert venue.at(at).send("cancel_request", "PT1", trade=2).refusal == ("phase", "EBM 4.10", True)
    assert statuses(venue) == ["cancelled", "active"]


def test_each_step_is_one_partys_and_comes_in_order(venue):
    MAKE["ebm"](venue)
    assert venue.send("cancel_reply", "MM1", trade=1, agree=True).code == "state"
    assert [venue.send("cancel_request", by, trade=1).code for by in ("MM2", "OPS")] == ["unknown", "role"]
    venue.do("cancel_request", "PT1", trade=1)
    assert venue.send("cancel_request", "PT1", trade=1).code == "state"
    replies = [venue.send("cancel_reply", by, trade=1, agree=True).code for by in ("PT1", "OPS", "MM2")]
    assert replies == ["role", "role", "unknown"]
    polls = [venue.send("cancel_poll", by, trade=1, quotes=EXAMPLE).code for by in ("OPS", "PT1")]
    assert polls == ["state", "role"]
    assert venue.send("cancellation", "MM2", trade=1).code == "unknown"
    assert venue.send("cancellations", "MM2").result == []


def test_the_task_passes_from_the_counterparty_to_the_operator(venue):
    def waiting():
        return [by for by in ("PT1", "MM1", "OPS") if venue.send("waiting", by).result]

    MAKE["ebm"](venue)
    venue.do("cancel_request", "PT1", trade=1)
    assert waiting() == ["MM1"]
    venue.do("cancel_reply", "MM1", trade=1, agree=False)
    assert waiting() == ["OPS"]


def test_a_party_may_ask_again_and_the_timeline_keeps_them_all(venue):
    trade = MAKE["italy-cash"](venue)
    dispute(venue, trade, "buyer", quotes=[])
    dispute(venue, trade, "seller", quotes=[])
    ask_and_answer(venue, trade, "buyer", False, price="100.90")
    assert [venue.send("cancel_request", "PT1", trade=1).get("code") for _ in range(2)] == [None, "state"]
    assert sum("asks" in what for _, what in case(venue, trade)["timeline"]) == 4


def test_neither_a_halt_nor_a_suspension_blocks_a_case(venue):
    trade = MAKE["ebm"](venue)
    venue.do("halt", "OPS", market="ebm")
    for firm in ("PT1", "MM1"):
        venue.do("suspend", "OPS", participant=firm)
    cancel(venue, trade)
    assert statuses(venue) == ["cancelled"]


def test_a_trade_voided_during_its_case_stays_void(venue):
    trade = gcm_trade(venue, "2.000", cleared=True)
    venue.do("cancel_request", "EU1", trade=1)
    venue.do("clear", "OPS", trade=1, party="agent", accept=False)
    venue.do("cancel_reply", "MM1", trade=1, agree=False)
    assert statuses(venue) == ["void"]
    assert "already void" in case(venue, trade)["timeline"][-1][1]


def test_a_cancelled_pending_trade_cannot_be_cleared(venue):
    cancel(venue, gcm_trade(venue, "2.000", cleared=True))
    assert venue.send("clear", "OPS", trade=1, party="agent", accept=True).code == "state"


def test_anonymity_holds_through_a_case_until_the_operator_lifts_it(venue):
    venue.trade("CT1", "CM1", "101.00", 2)
    seen = {
        "CT1": [
            venue.do("cancel_request", "CT1", trade=1),
            venue.send("cancel_reply", "CT1", trade=1, agree=True),
        ],
        "CM1": [venue.send("waiting", "CM1"), venue.do("cancel_reply", "CM1", trade=1, agree=False)],
    }
    venue.do("cancel_poll", "OPS", trade=1, quotes=[["100.00", "100.10"]] * 3, dealers=["MM1", "MM2", "MM3"])
    for firm, other in (("CT1", "CM1"), ("CM1", "CT1")):
        seen[firm] += [venue.do(op, firm) for op in ("cancellations", "trades", "notices")]
        seen[firm] += [venue.do(op, firm, trade=1) for op in ("cancellation", "cancel_routes")]
        assert "cancelled" in json.dumps(seen[firm]) and other not in json.dumps(seen[firm])
    venue.do("reveal", "OPS", trade=1)
    assert venue.send("cancellations", "CT1").result[0]["trade"]["seller"] == "CM1"


def figures(venue, market):
    today = next(s for s in venue.send("statistics", "PT1", market=market).result if s["isin"] == BOND)[
        "today"
    ]
    return numbers(today, "low", "high", "average", "last", "volume")


def position(venue, firm):
    (held,) = venue.send("positions", firm).result["positions"]
    return numbers(held, "nominal", "average_price", "realised", "unrealised")


def decimals(text):
    return tuple(map(Decimal, text.split()))


def test_a_cancelled_trade_leaves_positions_profit_statistics_and_the_tape(venue):
    wrong = venue.trade("PT1", "MM1", "101.90", 2)
    venue.trade("PT1", "MM1", "101.00", 4)
    venue.trade("MM1", "PT1", "101.30", 2)
    last = venue.trade("PT1", "MM1", "100.50", 2)
    cancel(venue, wrong)
    venue.do("cancel_request", "PT1", trade=last["id"])
    reply = venue.do("cancel_reply", "MM1", trade=last["id"], agree=True)
    assert [e["status"] for e in reply.events("trade_update")] == ["cancelled"] and not reply.events("trade")
    assert statuses(venue) == ["cancelled", "active", "active", "cancelled"]
    # 4m bought at 101.00, half sold 0.30 higher, and the rest marked there.
    assert position(venue, "PT1") == decimals("2000000 101 6000 6000")
    assert position(venue, "MM1") == decimals("-2000000 101 -6000 -6000")
    assert figures(venue, "ebm") == decimals("101 101.3 101.1 101.3 6000000")
    assert [line["id"] for line in venue.send("tape", "PT1", market="ebm").result] == [2, 3]


def test_a_cancelled_repo_leaves_the_cash_ladder_and_needs_no_allocation(venue):
    trade = repo_trade(venue, "2.000", 50)
    assert venue.send("repos", "MM2").result["ladder"]
    cancel(venue, trade)
    assert venue.send("repos", "MM2").result["ladder"] == venue.send("waiting", "MM2").result == []
    assert venue.send("allocate", "MM2", trade=1, pieces=[[BOND, 50 * M]]).code == "state"


def test_a_cancellation_after_the_close_corrects_tomorrows_reference(venue):
    venue.trade("PT1", "MM1", "101.20", 2)
    wrong = venue.at("17:29:00").trade("PT1", "MM1", "102.90", 2)
    cancel(venue.at("17:35:00"), wrong)
    line = venue.at("2027-01-13T09:00:00").send("breakers", "OPS", market="ebm").result[0]
    assert Decimal(line["static_reference"]) == Decimal("101.20")


def reprice(venue, trade, price, approve=True):
    ask_and_answer(venue, trade, "buyer", True, price=price)
    venue.do("amend", "OPS", trade=trade["id"], approve=approve)


def test_a_repriced_trade_is_corrected_everywhere_and_keeps_its_first_price(venue):
    trade = venue.trade("PT1", "MM1", "102.90", 2, market="italy-cash")
    reprice(venue, trade, "102.00")
    reprice(venue, trade, "101.20")
    (after,) = venue.send("trades", "PT1").result
    assert (after["status"], after["price"], after["original_price"]) == ("active", "101.20", "102.90")
    assert Decimal(trade["amount"]) - Decimal(after["amount"]) == 34_000
    assert position(venue, "PT1") == decimals("2000000 101.2 0 0")
    assert figures(venue, "italy-cash") == decimals("101.2 101.2 101.2 101.2 2000000")
    # 1.68% from the first price would trip the dynamic breaker.
    venue.trade("PT1", "MM1", "101.17", 2, market="italy-cash")
    assert halts(venue) == []


def test_a_new_price_needs_both_parties_the_operator_and_italy(venue):
    refused, declined, elsewhere = (MAKE[market](venue) for market in ("italy-cash", "italy-cash", "ebm"))
    ask_and_answer(venue, refused, "buyer", False, price="100.50")
    assert venue.send("amend", "OPS", trade=1).code == "state"
    reprice(venue, declined, "100.50", approve=False)
    assert venue.send("cancel_request", "PT1", trade=elsewhere["id"], price="100.50").code == "role"
    assert {venue.send("cancel_request", "PT1", trade=1, price=p).code for p in ("101", "100.505", "0")} == {
        "price"
    }
    assert {trade["price"] for trade in venue.send("trades", "OPS").result} == {"101.00"}


@pytest.mark.parametrize("market", MAKE)
def test_that_the_asker_cannot_agree_for_the_other_party_is_no_assumption(venue, market):
    asker = MAKE[market](venue)["buyer"]
    venue.do("cancel_request", asker, trade=1)
    code, _, assumed = venue.send("cancel_reply", asker, trade=1, agree=True).refusal
    assert (code, assumed) == ("role", False)
