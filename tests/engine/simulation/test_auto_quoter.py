from datetime import time as at
from decimal import Decimal

import pytest

from engine.model.book import Order, Quotes
from engine.model.desk import AutoQuote, QuoteControls
from engine.model.trades import Positions
from tests.engine.simulation.market import run_for
from tests.engine.simulation.test_flow import TEN, small
from tests.support import BOND, M

WHERE = {"market": "ebm", "isin": BOND}


def own(venue):
    (quote,) = venue.send("quotes", "MM1", market="ebm").result
    return tuple(quote[name] and (quote[name]["price"], quote[name]["size"] / M) for name in ("bid", "ask"))


@pytest.fixture
def pegged(venue):
    venue.rest("MM2", ("101.00", 5), ("101.20", 5))
    venue.do("auto_quote", "MM1", **WHERE, spread="0.06", size=2 * M, skew="0.01")
    return venue


def test_it_follows_the_other_firms_mid_and_not_its_own(pegged):
    assert own(pegged.at("09:00:30")) == (("101.08", 2), ("101.14", 2))
    pegged.rest("MM2", ("100.96", 5), ("101.16", 5))
    assert own(pegged.at("09:00:31")) == (("101.04", 2), ("101.10", 2))


def test_it_never_takes_another_firms_price(pegged):
    assert pegged.do("auto_quote", "MM1", **WHERE, spread="0.06", size=2 * M, skew="0.50").fills == []
    assert own(pegged)[0] == ("101.19", 2)


@pytest.mark.parametrize(
    ("side", "price", "standing_back"),
    [("sell", "100.90", ["101.00", "101.14"]), ("buy", "101.30", ["101.08", "101.20"])],
)
def test_it_does_not_move_the_mid_in_favour_of_its_firms_order_there(pegged, side, price, standing_back):
    pegged.do("mid_order", "MM1", **WHERE, side=side, price=price, size=50 * M, type="fas")
    assert [price for price, _ in own(pegged)] == standing_back
    assert [price for price, _ in own(pegged.at("09:00:05"))] == standing_back
    pegged.do("mid_withdraw", "MM1", id=1)
    assert own(pegged.at("09:00:06")) == (("101.08", 2), ("101.14", 2))
    assert not pegged.do("conduct_alerts", "OPS").result


def test_it_refills_ten_seconds_after_a_fill(pegged):
    pegged.order("PT1", "buy", "101.14", 2)
    assert own(pegged.at("09:00:09"))[1] is None
    assert own(pegged.at("09:00:10"))[1] == ("101.14", 2)


def test_a_quote_by_hand_overrides_it(pegged):
    pegged.rest("MM1", ("100.50", 1))
    assert own(pegged.at("09:01:00")) == (("100.50", 1), None)


@pytest.mark.parametrize("request_", [{"op": "withdraw", **WHERE}, {"op": "withdraw_all"}])
@pytest.mark.parametrize("time", ["09:00:00", "18:00:00"])
def test_pulling_stops_it_even_after_the_close(pegged, request_, time):
    pegged.at(time).do(by="MM1", **request_)
    assert pegged.at("2027-01-13T08:01:00").depth() == ([], [])


def test_it_obeys_the_rules_of_a_quote(venue):
    assert venue.send("auto_quote", "PT1", **WHERE, spread="0.06", size=2 * M).code == "role"
    assert venue.send("auto_quote", "MM1", **WHERE, spread="0.06", size=M // 2).code == "size"
    assert venue.send("auto_quote", "MM1", **WHERE, spread="0.005", size=M).code == "price"
    assert venue.send("auto_quotes", "MM1", market="ebm").result == []


def test_a_tie_is_rounded_up_as_often_as_down(venue):
    leans = []
    venue.rest("MM2", ("101.00", 5), ("101.21", 5))
    venue.do("auto_quote", "MM1", **WHERE, spread="0.06", size=2 * M)
    for cents in range(10):
        venue.rest("MM2", (f"101.0{cents}", 5), (f"101.{21 + cents}", 5))
        (bid, _), (ask, _) = own(venue.at(f"09:01:0{cents}"))
        leans.append(Decimal(bid) + Decimal(ask) - Decimal("202.21") - Decimal(cents) / 50)
    assert sum(leans) == 0 and all(leans)


def controlled(venue, size=4 * M, **controls):
    venue.rest("MM2", ("101.00", 50), ("101.20", 50))
    venue.do("auto_quote", "MM1", **WHERE, spread="0.06", size=size, controls={"max_bpv": 0} | controls)
    return venue


def hit_the_bid(venue, second):
    price, size = own(venue)[0]
    venue.order("PT1", "sell", price, size)
    return own(venue.at(f"09:0{second}:00"))


def test_it_leans_against_its_position_and_stops_at_the_cap(venue):
    assert own(controlled(venue, max_position=10 * M, lean=1)) == (("101.07", 4), ("101.13", 4))
    # 4m of 10m, with a lean of one 6-cent spread: the bid steps back 2 cents.
    assert hit_the_bid(venue, 1) == (("101.05", 4), ("101.13", 4))
    assert hit_the_bid(venue, 2) == (("101.02", 2), ("101.12", 4))
    assert hit_the_bid(venue, 3)[0] is None


def test_near_its_bpv_cap_it_goes_as_wide_as_still_counts_and_past_it_pulls_that_side(venue):
    bpv = venue.send("bond", isin=BOND, price="101.10").result["bpv"]
    controlled(venue, max_bpv=round(float(bpv) * 4 * M / 10_000), max_position=0)
    (bid, _), (ask, _) = hit_the_bid(venue, 1)
    (bond,) = [one for one in venue.send("instruments", "MM1", market="ebm").result if one["isin"] == BOND]
    assert Decimal(ask) - Decimal(bid) == Decimal(bond["max_spread"])
    venue.do("withdraw", "MM2", **WHERE)
    assert hit_the_bid(venue, 2)[0] is None


def test_a_size_in_bpv_is_the_nominal_that_has_it(venue):
    venue.rest("MM2", ("101.00", 5), ("101.20", 5))
    bpv = float(venue.send("bond", isin=BOND, price="101.10").result["bpv"])
    venue.do("auto_quote", "MM1", **WHERE, spread="0.06", size_bpv=round(bpv * 7 * M / 10_000))
    assert own(venue) == (("101.07", 7), ("101.13", 7))


def test_one_command_widens_skews_and_resizes(pegged):
    pegged.do("steer_quotes", "MM1", market="ebm", spread_by=2, size_by="1.5")
    assert own(pegged) == (("101.05", 3), ("101.17", 3))
    pegged.do("steer_quotes", "MM1", market="ebm", isins=[BOND], skew_bp="-0.001")
    assert own(pegged) == (("101.04", 3), ("101.16", 3))  # a tick at least
    assert pegged.send("steer_quotes", "MM2", market="ebm", spread_by=2).code == "state"
    assert pegged.send("steer_quotes", "MM1", market="ebm", size_by=0).code == "terms"


@pytest.mark.parametrize(
    ("fields", "code"),
    [
        ({"size": 2 * M, "size_bpv": 1_000}, "malformed"),
        ({}, "size"),
        ({"size": 2 * M, "controls": {"lean": -1}}, "terms"),
        ({"size": 30 * M, "controls": {}}, "size"),
    ],
)
def test_settings_that_make_no_sense_are_refused(venue, fields, code):
    assert venue.send("auto_quote", "MM1", **WHERE, spread="0.06", **fields).code == code


def spread_of(session):
    (quote,) = session.ask(Quotes("ALFA", "italy-cash"))
    return quote.ask.price - quote.bid.price


def test_it_widens_before_a_release_and_narrows_after():
    session = small(at=at(9, 57, 50))
    session.submit(
        AutoQuote("ALFA", "italy-cash", TEN, Decimal("0.12"), 2 * M, controls=QuoteControls(lean=Decimal(0)))
    )
    seen = [spread_of(session)]
    for seconds in (20, 300):
        run_for(session, seconds)
        seen.append(spread_of(session))
    assert seen == [Decimal("0.12"), Decimal("0.24"), Decimal("0.12")]


def test_it_hedges_the_book_in_futures_when_asked_to():
    session = small()
    session.submit(
        AutoQuote("ALFA", "italy-cash", TEN, Decimal("0.2"), 2 * M, controls=QuoteControls(hedge_bpv=5_000))
    )
    session.submit(Order("ALFA", "ebm", TEN, "buy", 20 * M, "fak", Decimal(106)))
    run_for(session, 6)
    totals = session.ask(Positions("ALFA")).totals["EUR"]
    assert totals.bpv > 10_000 and abs(totals.total_bpv) < 500
