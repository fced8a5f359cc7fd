"""Breakers, halts, hours, incidents and withdrawn auctions."""

from decimal import Decimal

import pytest

from tests.engine.oversight.helpers import alerts, cancel, case, halts, repo_trade, rfq_trade, statuses, told
from tests.support import BOND, INSTRUMENTS, OTHER, M, Script, bond, repo

BUND, GREY = "DE0001135358", "IT0005999999"


@pytest.mark.parametrize(
    ("maturity", "percent"),
    [("2030-07-11", 1), ("2030-07-12", 2), ("2033-07-12", 3), ("2040-07-11", 3), ("2040-07-12", 5)],
)
@pytest.mark.parametrize("way", [-1, 1])
def test_the_static_breaker_trips_strictly_beyond_its_buckets_threshold(maturity, percent, way):
    venue = Script(instruments=[bond(maturity=maturity, price="100")]).at("09:00:00")
    venue.trade("PT1", "MM1", f"{100 + way * percent}", 2)
    assert halts(venue) == []
    venue.trade("PT1", "MM1", f"{100 + way * (percent + 0.01):.2f}", 2)
    assert halts(venue) == [("ebm", BOND, "static breaker")]


@pytest.mark.parametrize(
    ("at", "price", "halted"),
    [("09:15:00", "101.50", False), ("09:15:00", "101.51", True), ("09:15:01", "101.51", False)],
)
def test_the_dynamic_breaker_looks_back_fifteen_minutes(venue, at, price, halted):
    venue.trade("PT1", "MM1", "100.00", 2)
    venue.at(at).trade("PT1", "MM1", price, 2)
    assert halts(venue) == [("ebm", BOND, "dynamic breaker")] * halted


def test_a_sweep_finishes_and_then_only_the_operator_readmits(venue):
    venue.rest("MM1", ask=("104.50", 2))
    venue.rest("MM2", ("100.00", 2), ("104.60", 4))
    reply = venue.order("PT1", "buy", "104.60", 4)
    assert len(reply.fills) == 2 and venue.depth() == ([], [])
    assert [(halt["cause"], halt["expected_end"][11:]) for halt in reply.events("halt")] == [
        ("static breaker", "09:05:00")
    ]
    assert told(venue, "MM3", "static breaker") and alerts(venue) == [("halt", BOND)]
    assert venue.at("12:00:00").order("PT1", "buy", "101.00", 2).code == "halted"
    venue.rest("MM1", ask=("101.00", 2), isin=OTHER)
    venue.rest("MM1", ask=("101.00", 2), market="italy-cash")
    assert venue.send("resume", "MM1", market="ebm", isin=BOND).code == "role"
    venue.do("resume", "OPS", market="ebm", isin=BOND)
    venue.rest("MM1", ask=("104.00", 2))
    assert told(venue, "MM3", "readmitted") and halts(venue) == []


def test_the_opening_cross_can_trip_a_breaker():
    venue = Script().at("08:05:00")
    venue.rest("MM1", ask=("105.00", 2))
    venue.rest("MM2", bid=("105.00", 2))
    (halt,) = venue.clock("09:00:00").events("halt")
    assert (halt["time"][11:], statuses(venue)) == ("08:15:00", ["active"])


def test_bondvision_has_breakers_and_domestic_has_none(venue):
    venue.trade("PT1", "MM1", "108.00", 2, market="domestic")
    rfq_trade(venue, "108.000")
    assert halts(venue) == [("bondvision", BOND, "static breaker")]
    assert venue.rfq().code == "halted"


def test_a_forward_price_is_neither_checked_nor_a_reference(venue):
    rfq_trade(venue, "101.000")
    rfq_trade(venue, "97.000", settlement="2027-12-14")
    rfq_trade(venue, "101.000")
    assert halts(venue) == []
    assert reference(venue.at("10:00:00"), "bondvision") == 101


def reference(venue, market="ebm"):
    return Decimal(venue.send("breakers", "OPS", market=market).result[0]["static_reference"])


def test_the_static_reference_is_renewed_from_the_hours_trades_that_stand(venue):
    venue.trade("PT1", "MM1", "102.00", 6)
    wrong = venue.trade("PT1", "MM1", "103.00", 2)
    assert reference(venue.at("09:59:59")) == 101
    assert reference(venue.at("10:00:00")) == Decimal("102.25")
    cancel(venue, wrong)
    assert reference(venue) == 102
    venue.at("11:59:59").trade("PT1", "MM1", "105.00", 2)
    assert (reference(venue.at("13:00:00")), halts(venue)) == (102, [])
    assert reference(venue.at("2027-01-13T09:00:00")) == 105


def test_a_cancelled_trade_is_no_dynamic_reference(venue):
    venue.trade("PT1", "MM1", "101.00", 2)
    cancel(venue, venue.trade("PT1", "MM1", "102.50", 2))
    venue.trade("PT1", "MM1", "100.00", 2)
    assert halts(venue) == []


def test_thresholds_change_at_once_and_for_today_only(venue):
    assert venue.send("thresholds", "OPS", market="ebm", static="0", dynamic="1").code == "terms"
    venue.do("thresholds", "OPS", market="ebm", static="0.1", dynamic="0.1")
    venue.do("thresholds", "OPS", market="ebm", isin=BOND, static="6", dynamic="6")
    venue.trade("PT1", "MM1", "106.00", 2)
    venue.trade("PT1", "MM1", "101.20", 2, isin=OTHER)
    assert halts(venue) == [("ebm", OTHER, "static breaker")]
    line = venue.at("2027-01-13T09:00:00").send("breakers", "OPS", market="ebm").result[0]
    assert (line["static"], line["dynamic"]) == ("3", "1.5")


@pytest.mark.parametrize("market", ["italy-cash", "ebm"])
def test_the_whole_markets_thresholds_reach_a_bond_that_was_given_its_own(venue, market):
    venue.do("thresholds", "OPS", market=market, isin=BOND, static="1", dynamic="1")
    venue.do("thresholds", "OPS", market=market, static="8", dynamic="7")
    lines = venue.send("breakers", "OPS", market=market).result
    assert {(line["static"], line["dynamic"]) for line in lines} == {("8", "7")}
    venue.trade("PT1", "MM1", "106.00", 2, market=market)
    assert halts(venue) == []


@pytest.mark.parametrize(
    ("scope", "stopped"),
    [({"isin": BOND}, [BOND]), ({"bond_class": "IT"}, [BOND, OTHER]), ({}, [BOND, OTHER, BUND])],
)
def test_a_halt_touches_just_what_its_preview_said(scope, stopped):
    venue = Script(instruments=[*INSTRUMENTS[:2], bond(BUND, kind="fixed")]).at("09:00:00")
    isins = BOND, OTHER, BUND
    for isin in isins:
        venue.rest("MM1", ask=("101.00", 2), isin=isin)
    touched = venue.send("impact", "OPS", market="ebm", **scope).result
    assert touched["bonds"] == touched["quotes"] == len(stopped)
    venue.do("halt", "OPS", market="ebm", **scope)
    assert [isin for isin in isins if venue.depth(isin=isin) == ([], [])] == stopped
    assert [
        isin for isin in isins if venue.quote("MM2", ("100.00", 2), isin=isin).get("code") == "halted"
    ] == stopped
    assert venue.send("halt", "OPS", market="ebm", **scope).code == "state"
    venue.do("resume", "OPS", market="ebm", **scope)
    assert venue.quote("MM2", ("100.00", 2))["ok"]
    assert venue.send("resume", "OPS", market="ebm", **scope).code == "state"


def test_a_class_halt_leaves_a_basket_that_starts_with_its_letters(venue):
    venue.do("quote", "MM1", market="italy-repo", contract=repo(), bid={"rate": "2.0", "size": 5 * M})
    assert venue.send("impact", "OPS", market="italy-repo", bond_class="IT").result["quotes"] == 0
    venue.do("halt", "OPS", market="italy-repo", bond_class="IT")
    assert repo_trade(venue, "2.000", 5)["status"] == "active"


def test_the_preview_counts_the_shown_prices_and_clicks_that_a_halt_ends(venue):
    def touched():
        found = venue.send("impact", "OPS", **where).result
        return found["quotes"], found["requests"], found["firms"]

    where = {"market": "bondvision", "isin": BOND}
    venue.do("inventory", "MM1", **where, to=["EU1"], ask={"price": "101.000"})
    venue.do("click", "EU1", **where, dealer="MM1", side="buy", price="101.000", size=M)
    assert touched() == (1, 1, 1)
    venue.do("halt", "OPS", **where)
    assert touched() == (0, 0, 0)
    assert venue.send("impact", "OPS", participant="NOBODY").code == "unknown"


def test_a_bonds_halt_outlasts_the_markets_and_the_night(venue):
    venue.do("halt", "OPS", market="ebm", isin=BOND)
    venue.do("halt", "OPS", market="ebm")
    venue.do("resume", "OPS", market="ebm")
    assert venue.at("2027-01-13T09:00:00").quote("MM1", ("100.00", 2)).code == "halted"


def test_a_halt_stops_a_quote_that_is_already_executable(venue):
    venue.rfq()
    venue.do("rfq_quote", "MM1", rfq=1, prices=["101.000"])
    venue.do("rfq_execute", "EU1", rfq=1)
    venue.do("halt", "OPS", market="bondvision", isin=BOND)
    assert venue.send("rfq_accept", "EU1", rfq=1).code == "halted"


def phases(venue, to, market="ebm"):
    return [(e["time"][11:16], e["phase"]) for e in venue.clock(to).events("phase") if e["market"] == market]


def test_a_later_open_takes_the_offer_phase_along_for_one_day():
    venue = Script().at("07:45:00")
    venue.do("hours", "OPS", market="ebm", open="09:15:00", close="18:00:00")
    assert venue.at("08:30:00").order("PT1", "buy", "101.00", 2).code == "phase"
    assert phases(venue, "23:00:00") == [("09:00", "offer"), ("09:15", "open"), ("18:00", "closed")]
    assert [at for at, _ in phases(venue, "2027-01-13T23:00:00")] == ["07:30", "08:00", "08:15", "17:30"]


def test_a_later_close_keeps_quotes_and_moves_what_follows_it(venue):
    venue.rest("MM1", ask=("101.00", 2))
    venue.do("hours", "OPS", market="ebm", close="18:00:00")
    venue.do("hours", "OPS", market="bondvision", close="19:00:00")
    assert venue.at("17:59:59").order("PT1", "buy", "101.00", 2).fills
    assert venue.at("18:15:00").send("cancel_request", "PT1", trade=1)["ok"]
    assert phases(venue, "23:00:00", "bondvision") == [("19:00", "split_definition"), ("19:05", "closed")]


@pytest.mark.parametrize(
    ("change", "code"),
    [
        ({"open": "10:00:00"}, "state"),
        ({"close": "17:00:00"}, "terms"),
        ({"close": "23:30:00"}, "terms"),
        ({}, "terms"),
    ],
)
def test_hours_only_move_later_and_only_before_they_pass(venue, change, code):
    assert venue.send("hours", "OPS", market="ebm", **change).code == code


def test_an_incidents_trades_are_reviewed_before_they_are_cancelled(venue):
    trades = [
        venue.at(at).trade("PT1", "MM1", "101.00", 2)
        for at in ("09:00:00", "09:09:59", "09:10:00", "09:15:00")
    ]
    venue.trade("PT1", "MM1", "101.00", 2, market="domestic")
    venue.do("cancel_request", "PT1", trade=3)
    incident = venue.do("incident", "OPS", market="ebm", since="09:10:00").id
    assert venue.order("PT1", "buy", "101.00", 2).code == "halted"
    assert venue.send("incident", "OPS", market="ebm").code == "state"
    assert venue.send("incident_cancel", "OPS", id=incident).code == "state"
    venue.at("09:18:00").do("incident_end", "OPS", id=incident)
    venue.trade("PT1", "MM1", "101.00", 2)
    assert told(venue, "MM2", "began at 09:10:00") and told(venue, "MM2", "ended at 09:18:00")

    def marked():
        lines = venue.send("register_today", "OPS", market="ebm").result["lines"]
        return sorted(line["trade"]["id"] for line in lines if line["to_cancel"])

    assert marked() == [3, 4]
    venue.do("incident_mark", "OPS", id=incident, trade=1, cancel=True)
    venue.do("incident_mark", "OPS", id=incident, trade=4, cancel=False)
    assert venue.send("incident_mark", "OPS", id=incident, trade=5, cancel=True).code == "terms"
    assert marked() == [1, 3] and set(statuses(venue)) == {"active"}
    venue.do("incident_cancel", "OPS", id=incident)
    assert [n for n, status in enumerate(statuses(venue), 1) if status == "cancelled"] == [1, 3]
    assert case(venue, trades[2])["status"] == "cancelled" and told(venue, "MM1", "cancelled 2 trades")
    assert venue.send("incident_cancel", "OPS", id=incident).code == "state" and alerts(venue) == []


@pytest.fixture
def grey():
    venue = Script(instruments=[bond(), bond(GREY, issue="2027-01-20")]).at("09:00:00")
    venue.trade("PT1", "MM1", "101.00", 2, isin=GREY)
    venue.at("2027-01-13T09:00:00").trade("PT1", "MM1", "101.00", 2, isin=GREY, market="italy-cash")
    venue.trade("PT1", "MM1", "101.00", 2)
    return venue


def test_a_withdrawn_auction_cancels_every_days_trades_and_ends_the_bond(grey):
    assert grey.send("impact", "OPS", isin=GREY).result["trades"] == 2
    assert grey.send("auction_withdrawn", "OPS", isin=BOND).code == "state"
    grey.do("auction_withdrawn", "OPS", isin=GREY)
    assert statuses(grey) == ["cancelled", "cancelled", "active"]
    assert grey.quote("MM1", ("100.00", 2), isin=GREY, market="domestic").code == "halted"
    assert grey.send("resume", "OPS", market="ebm", isin=GREY).code == "state"
    assert grey.send("auction_withdrawn", "OPS", isin=GREY).code == "state"
    assert grey.send("duties", "MM1", market="ebm").result == [BOND]
    grey.at("2027-02-01T09:00:00")
    assert not any(GREY in grey.send("duties", f"MM{n}", market="italy-cash").result for n in range(1, 9))


def test_a_much_smaller_issue_cancels_the_trades_but_goes_on_trading(grey):
    grey.do("auction_withdrawn", "OPS", isin=GREY, smaller=True)
    grey.trade("PT1", "MM1", "101.00", 2, isin=GREY)
    assert statuses(grey) == ["cancelled", "active", "active", "active"]  # Italy 8 spares the second
