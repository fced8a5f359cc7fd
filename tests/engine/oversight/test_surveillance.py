"""Each abuse raises its alert on every market where it can happen, and honest trading that looks like it does not."""

import pytest

from engine.store.session_file import SessionFile
from tests.support import BOND, PARTICIPANTS, M, Script, repo

BOOKS = ["ebm", "domestic", "italy-cash", "prime"]
ARTICLES = {"ebm": "EBM 7.1", "domestic": "Domestic 7.1", "italy-cash": "Italy 6", "prime": "Prime 23"}


def market(*markets, at="10:00:00", **changes):
    """Two other makers quote 100.95/101.05, and a third stands behind them."""
    venue = Script(**changes).at(at)
    for code in markets or ["ebm"]:
        for firm, bid, ask in [
            ("MM2", "100.95", "101.05"),
            ("MM3", "100.95", "101.05"),
            ("MM4", "100.90", "101.20"),
        ]:
            venue.rest(firm, (bid, 5), (ask, 5), market=code)
    return venue


def alerts(venue, by="OPS"):
    return venue.do("conduct_alerts", by).result


def found(venue):
    return [(alert["kind"], alert["firm"]) for alert in alerts(venue)]


def pull(venue, by="MM1", market="ebm", **more):
    venue.do("withdraw", by, market=market, isin=BOND, **more)


def spoof(venue, code="ebm"):
    venue.rest("MM1", bid=("100.94", 50), market=code)
    assert venue.at("10:00:10").order("MM1", "sell", "100.95", 2, market=code).fills
    pull(venue.at("10:00:20"), market=code)
    return venue


def mid_order(venue, by, side, price, code="ebm", millions=20):
    return venue.do(
        "mid_order", by, market=code, isin=BOND, side=side, price=price, size=millions * M, type="fas"
    )


def page(venue, by, bid, ask):
    venue.do(
        "dealer_page", by, market="bondvision", isin=BOND, to=["EU1"], bid={"price": bid}, ask={"price": ask}
    )


def register(venue, by, other, side, price):
    fields = {"with": other, "isin": BOND, "side": side, "price": price, "size": 10 * M}
    venue.do("answer", other, id=venue.do("register", by, market="ebm", **fields).id, accept=True)


@pytest.mark.parametrize("code", BOOKS)
def test_a_large_bid_pulled_after_a_sale_is_spoofing(code):
    (alert,) = alerts(spoof(market(code), code))
    assert (alert["kind"], alert["firm"], alert["trades"]) == ("spoofing", "MM1", [1])
    assert alert["citation"]["rule"] == ARTICLES[code]
    assert [(at[11:], words.split(" at ")[0]) for at, words in alert["evidence"]] == [
        ("10:00:00", "Bids 50m"),
        ("10:00:10", "Sells 2m"),
        ("10:00:20", "Pulls the 50m after 20 s; none of it traded."),
    ]


def test_spoofing_is_found_on_the_repo_book():
    venue, where = Script().at("10:00:00"), {"market": "italy-repo", "contract": repo()}
    venue.do(
        "repo_quote",
        "CM2",
        bid={"rate": "2.05", "size": 25 * M},
        ask={"rate": "2.00", "size": 25 * M},
        **where,
    )
    venue.do("repo_quote", "CM1", bid={"rate": "2.06", "size": 400 * M}, **where)
    venue.do("repo_order", "CM1", side="sell", rate="2.05", size=25 * M, type="fak", **where)
    venue.at("10:00:30").do("repo_withdraw", "CM1", **where)
    assert [(a["kind"], a["firm"], a["citation"]["rule"]) for a in alerts(venue)] == [
        ("spoofing", "CM1", "Italy 14")
    ]


def test_a_spoof_on_one_book_for_a_trade_on_another():
    venue = market("ebm", "italy-cash")
    venue.rest("MM1", bid=("100.94", 50))
    venue.order("MM1", "sell", "100.95", 5, market="italy-cash")
    venue.do("withdraw_all", "MM1")
    assert found(venue) == [("spoofing", "MM1")]


@pytest.mark.parametrize("way_out", [{"bid": ("100.94", 2)}, {"bid": ("99.00", 50)}, {}])
def test_an_attempt_counts_though_nobody_takes_the_offer(way_out):
    venue = market()
    venue.rest("MM1", ("100.94", 50), ("101.04", 2))
    venue.at("10:00:30").rest("MM1", ask=("101.04", 2), **way_out)
    assert found(venue) == [("spoofing", "MM1")]


def test_an_attempt_counts_though_the_order_is_killed():
    venue = market()
    venue.rest("MM1", bid=("100.94", 50))
    assert not venue.order("MM1", "sell", "101.00", 2).fills
    pull(venue)
    assert "tried to sell" in alerts(venue)[0]["summary"]


def test_size_flashed_three_times_needs_no_trade():
    venue = market()
    for minute in range(3):
        assert not found(venue)
        venue.at(f"10:0{minute}:00").rest("MM1", ask=("101.06", 50))
        pull(venue.at(f"10:0{minute}:05"))
    assert found(venue) == [("spoofing", "MM1")]


@pytest.mark.parametrize("code", BOOKS)
def test_small_bids_at_three_prices_are_layering(code):
    venue = market(code)
    for ref in "123":
        venue.rest("MM1", bid=(f"100.9{ref}", 3), ref=ref, market=code)
    venue.order("MM1", "sell", "100.95", 2, market=code)
    pull(venue, market=code, ref="1")
    assert not found(venue)
    venue.do("withdraw_all", "MM1")
    assert found(venue) == [("layering", "MM1")]


def test_a_maker_may_pull_or_move_an_even_quote_after_fills_and_hedges():
    venue = market("ebm", "italy-cash")
    venue.rest("MM1", ("100.96", 50), ("101.04", 50))
    for _ in range(4):
        venue.order("PT1", "buy", "101.04", 12)
    venue.rest("MM1", ("100.97", 50), ("101.04", 2))
    venue.order("MM1", "sell", "100.95", 2, market="italy-cash")
    venue.rest("MM1", ("100.80", 5), ("101.20", 5))
    pull(venue)
    assert not found(venue)


def test_a_ladder_on_both_sides_is_no_layering():
    venue = market()
    for ref in "123":
        venue.rest("MM1", bid=(f"100.9{ref}", 5), ref=f"b{ref}")
    for ref in "234":
        venue.rest("MM1", ask=(f"101.0{ref}", 5), ref=f"a{ref}")
    venue.order("PT1", "buy", "101.04", 15)
    venue.do("withdraw_all", "MM1")
    assert not found(venue)


def test_a_large_bid_that_trades_or_stays_was_meant():
    venue = market()
    venue.rest("MM1", ("100.96", 50), ("101.04", 2))
    venue.order("PT1", "buy", "101.04", 2)
    venue.order("PT1", "sell", "100.96", 25)
    pull(venue)
    venue.at("11:00:00").rest("MM1", ("100.94", 50), ("101.04", 2))
    venue.order("PT1", "buy", "101.04", 2)
    pull(venue.at("11:05:01"))
    assert not found(venue)


def test_news_is_a_reason_to_pull_anything():
    venue = market()
    venue.rest("MM1", ("100.94", 50), ("101.04", 2))
    venue.at("10:00:10").interpreter._session.venue.ledger.notify(None, "Rates rise.", kind="news")
    pull(venue)
    assert not found(venue)


@pytest.mark.parametrize("code", ["ebm", "domestic"])
@pytest.mark.parametrize("met", [True, False])
@pytest.mark.parametrize("order_first", [True, False])
def test_a_small_bid_that_lifts_the_mid_for_a_dark_sale(code, met, order_first):
    venue = market(code)
    if met:
        mid_order(venue, "PT1", "buy", "101.10", code)
    moves = [
        lambda: venue.quote("MM1", bid=("101.03", 1), market=code),
        lambda: mid_order(venue, "MM1", "sell", "101.03", code),
    ]
    for move in reversed(moves) if order_first else moves:
        move()
    (alert,) = alerts(venue)
    assert (alert["kind"], alert["firm"], alert["trades"]) == ("moving_the_mid", "MM1", [1] * met)
    assert "moves the mid from 101.00 to 101.04" in alert["evidence"][0][1]


def test_a_buyer_may_bid_on_the_book_and_in_the_dark():
    venue = market()
    venue.rest("MM1", bid=("101.03", 1))
    mid_order(venue, "MM1", "buy", "101.10")
    pull(venue)
    assert not found(venue)


def test_a_tight_quote_does_not_move_the_mid():
    venue = market()
    venue.rest("MM1", ("100.99", 2), ("101.01", 2))
    mid_order(venue, "MM1", "sell", "100.90")
    pull(venue)
    assert not found(venue)


def test_a_two_sided_push_shows_when_it_is_taken_back():
    venue = market()
    venue.rest("MM1", ("101.03", 1), ("101.10", 1))
    mid_order(venue, "MM1", "sell", "101.00")
    assert not found(venue)
    venue.rest("MM1", ("100.95", 1), ("101.05", 1))
    assert found(venue) == [("moving_the_mid", "MM1")]


def test_moving_one_books_mid_to_sell_on_another():
    venue = market("ebm", "italy-cash")
    venue.rest("MM1", bid=("101.03", 1))
    venue.order("MM1", "sell", "100.95", 10, market="italy-cash")
    pull(venue.at("10:00:40"))
    assert found(venue) == [("moving_the_mid", "MM1")]


def test_a_dealers_page_that_moves_the_bondvision_mid_for_domestics_dark_book():
    venue = Script().at("10:00:00")
    page(venue, "MM2", "100.95", "101.05")
    page(venue, "MM1", "100.96", "101.06")
    mid_order(venue, "MM1", "sell", "101.00", "domestic")
    assert not found(venue)
    page(venue, "MM1", "101.45", "101.55")
    assert found(venue) == [("moving_the_mid", "MM1")]


def test_a_dealers_page_that_moves_the_mid_while_it_sells_to_a_client():
    venue = Script().at("10:00:00")
    page(venue, "MM2", "100.95", "101.05")
    page(venue, "MM1", "101.45", "101.55")
    number = venue.rfq().id
    venue.do("rfq_quote", "MM1", rfq=number, prices=["101.25"])
    venue.do("rfq_execute", "EU1", rfq=number)
    venue.do("rfq_quote", "MM1", rfq=number, prices=["101.25"])
    assert venue.do("rfq_accept", "EU1", rfq=number).fills
    page(venue, "MM1", "100.95", "101.05")
    assert found(venue) == [("moving_the_mid", "MM1")]


def long_since(at, code="ebm"):
    venue = market(code)
    venue.at(at).rest("MM5", ask=("101.00", 100), market=code)
    venue.at(f"{at[:6]}30").order("MM1", "buy", "101.00", 100, market=code)
    return venue.at("17:59:00" if code == "prime" else "17:29:00")


@pytest.mark.parametrize("code", BOOKS)
@pytest.mark.parametrize(("bought", "alerted"), [("11:00:00", True), ("17:10:00", False)])
def test_sweeping_the_close_flatters_an_old_holding_but_may_finish_an_order(code, bought, alerted):
    venue = long_since(bought, code)
    assert venue.order("MM1", "buy", "101.20", 12, market=code).fills[-1][2] == "101.20"
    assert found(venue.at("18:30:00")) == [("marking_the_close", "MM1")] * alerted


def test_a_holder_may_buy_at_the_best_price_at_the_close():
    venue = long_since("11:00:00")
    venue.order("MM1", "buy", "101.05", 7)
    assert not found(venue.at("18:00:00"))


def test_token_trades_to_be_last_mark_the_close():
    venue = long_since("11:00:00")
    for second in (10, 30, 55):
        venue.at(f"17:29:{second}").order("MM1", "buy", "101.05", 1)
    assert found(venue.at("18:00:00")) == [("marking_the_close", "MM1")]


@pytest.mark.parametrize("taken", [True, False])
def test_a_last_minute_bid_marks_the_close_even_if_it_is_taken(taken):
    venue = long_since("11:00:00")
    venue.rest("MM1", bid=("101.04", 1))
    if taken:
        venue.order("PT1", "sell", "101.04", 1)
    assert found(venue.at("18:00:00")) == [("marking_the_close", "MM1")]


def test_a_dealers_page_can_mark_bondvisions_close():
    venue = long_since("11:00:00").at("18:44:00")
    page(venue, "MM2", "100.95", "101.05")
    page(venue, "MM1", "101.45", "101.55")
    assert [(a["kind"], a["market"]) for a in alerts(venue.at("19:00:00"))] == [
        ("marking_the_close", "bondvision")
    ]


@pytest.mark.parametrize("code", BOOKS)
def test_a_trade_passed_back_on_the_book_is_a_wash_for_both(code):
    venue = market(code)
    venue.trade("MM1", "MM5", "101.00", 5, market=code)
    venue.at("10:01:00").trade("MM5", "MM1", "101.00", 5, market=code)
    assert found(venue) == [("wash_trade", "MM1"), ("wash_trade", "MM5")]
    assert "MM5" not in str(alerts(venue, "MM1"))


@pytest.mark.parametrize(("back_at", "alerted"), [("101.00", 2), ("100.95", 0)])
def test_a_registration_reversed_at_its_price_is_a_wash(back_at, alerted):
    venue = market()
    register(venue, "MM1", "MM5", "buy", "101.00")
    register(venue, "MM1", "MM5", "sell", back_at)
    assert len(found(venue)) == alerted


def test_a_repo_passed_back_is_a_wash():
    venue, where = Script().at("10:00:00"), {"market": "italy-repo", "contract": repo()}
    for quoter, taker in (("CM1", "CM2"), ("CM2", "CM1")):
        venue.do("repo_quote", quoter, ask={"rate": "2.00", "size": 25 * M}, **where)
        venue.do("repo_order", taker, side="buy", rate="2.00", size=25 * M, type="fak", **where)
    assert found(venue) == [("wash_trade", "CM1"), ("wash_trade", "CM2")]


def test_a_maker_does_not_answer_for_who_takes_its_prices():
    venue = Script().at("10:00:00")
    for _ in range(3):
        venue.rest("MM1", ("100.99", 5), ("101.00", 5))
        venue.order("PT1", "buy", "101.00", 5)
        venue.order("PT1", "sell", "100.99", 5)
    assert not found(venue)


def test_a_maker_with_one_side_pulled_answers_only_for_being_taken_both_ways_again_and_again():
    venue = Script().at("10:00:00")
    for _ in range(3):
        assert not found(venue)
        venue.rest("MM1", ask=("101.00", 5))
        venue.order("PT1", "buy", "101.00", 5)
        venue.rest("MM1", bid=("101.00", 5))
        venue.order("PT1", "sell", "101.00", 5)
    assert found(venue) == [("wash_trade", "MM1"), ("wash_trade", "PT1")]


def test_one_round_trip_between_makers_is_chance_and_three_are_not():
    venue = Script().at("10:00:00")
    for maker, taker in [("MM1", "MM2"), ("MM2", "MM1")] * 3:
        assert not found(venue)
        venue.rest(maker, ("100.90", 5), ("101.00", 5))
        venue.order(taker, "buy", "101.00", 5)
    assert found(venue) == [("wash_trade", "MM1"), ("wash_trade", "MM2")]


def test_two_codes_of_one_institution_may_not_trade():
    twins = [
        {"code": "ONE", "roles": {"prime": "dealer"}},
        {"code": "TWO", "roles": {"prime": "prime"}, "same_firm_as": "ONE"},
        {"code": "CLI", "roles": {"prime": "third_party_client"}, "prime": "TWO"},
    ]
    venue = Script(participants=PARTICIPANTS + twins).at("10:00:00")
    venue.trade("CLI", "ONE", "101.00", 1, market="prime")
    assert not found(venue)
    venue.trade("TWO", "ONE", "101.00", 1, market="prime")
    assert found(venue) == [("wash_trade", "TWO")]


def test_a_large_quote_twice_taken_at_once_by_one_firm_was_arranged():
    venue = market()
    venue.trade("MM1", "MM5", "101.00", 37)
    assert not found(venue)
    venue.at("10:02:00").trade("MM1", "MM5", "101.01", 41)
    assert found(venue) == [("prearranged", "MM1"), ("prearranged", "MM5")]


def test_a_trainer_can_move_a_threshold():
    assert not found(spoof(market(rules={"ebm": {"conduct": {"large_size": 60 * M}}})))


def test_an_alert_leads_to_an_inquiry_that_the_firm_is_told_of_and_answers():
    venue = spoof(market())
    assert not alerts(venue, "MM2")
    assert venue.send("alert_inquire", "MM1", id=1).code == "role"
    number = venue.do("alert_inquire", "OPS", id=1).id
    assert "Spoofing" in venue.do("notices", "MM1").result[-1]["message"]
    assert venue.send("alert_dismiss", "OPS", id=1, reason="No.").code == "state"
    venue.do("explain", "MM1", id=number, message="A client cancelled.")
    assert alerts(venue, "MM1")[0]["status"] == "inquiry"
    venue.do("inquiry_close", "OPS", id=number, satisfied=False)
    assert alerts(venue, "MM1")[0]["status"] == "upheld"


def test_dismissing_takes_a_reason():
    venue = spoof(market())
    assert venue.send("alert_dismiss", "OPS", id=1, reason=" ").code == "terms"
    assert venue.send("alert_dismiss", "OPS", id=2, reason="Why").code == "unknown"
    venue.do("alert_dismiss", "OPS", id=1, reason="A client cancelled.")
    assert alerts(venue)[0]["status"] == "dismissed"


def test_a_session_resumed_in_the_middle_of_a_spoof_raises_the_same_alert(tmp_path):
    venue = market(file=SessionFile(tmp_path / "day"))
    venue.rest("MM1", bid=("100.94", 50))
    venue.interpreter._session.close()
    venue = Script(file=SessionFile(tmp_path / "day"), fresh=False)
    venue.at("10:00:10").order("MM1", "sell", "100.95", 2)
    pull(venue.at("10:00:20"))
    assert alerts(venue) == alerts(spoof(market()))
    venue.interpreter._session.close()
