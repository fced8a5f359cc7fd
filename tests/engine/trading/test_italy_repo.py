import pytest

from engine.model.supervision import Supervise, TodaysTrades
from engine.readers.rulebooks import load_rulebook
from engine.rulebooks.parameters import citations
from tests.support import BASKETS, BOND, INSTRUMENTS, OTHER, SHORT, M, Script, bond, repo

WHERE = {"market": "italy-repo", "contract": repo()}


def quote(venue, by, bid=None, ask=None, **more):
    sides = {
        name: {"rate": side[0], "size": side[1] * M} for name, side in (("bid", bid), ("ask", ask)) if side
    }
    return venue.send("quote", by, **WHERE | sides | more)


def order(venue, by, side, rate, millions, **more):
    return venue.send(
        "order", by, **WHERE | {"side": side, "rate": rate, "size": round(millions * M), "type": "fak"} | more
    )


def depth(venue, by="MM8"):
    result = venue.send("depth", by, **WHERE).result
    return tuple([(rate, size // M) for rate, size in result[name]] for name in ("bids", "asks"))


def test_the_best_bid_is_the_lowest_rate_and_the_best_ask_the_highest(venue):
    quote(venue, "MM1", ("0.01", 5), ("-0.02", 5))
    quote(venue, "MM2", ("0", 5), ("-0.03", 5))
    assert depth(venue) == ([("0.000", 5), ("0.010", 5)], [("-0.020", 5), ("-0.030", 5)])
    assert (
        quote(venue, "MM3", ("2.00", 5), ("2.01", 5)).code
        == quote(venue, "MM3", ("2.0005", 5)).code
        == "price"
    )


def test_ccp_members_trade_at_once_without_names_sweeping_or_not(venue):
    quote(venue, "CM1", ("2.03", 10))
    quote(venue, "CM1", ("2.04", 50), ref="2")
    assert order(venue, "CM2", "sell", "2.04", 20, sweep=False).fills == [("CCP", "CM2", "2.030", 10)]
    quote(venue, "CM1", ("2.03", 10))
    reply = order(venue, "CM2", "sell", "2.04", 20)
    assert (reply.fills, "result" in reply) == (
        [("CCP", "CM2", "2.030", 10), ("CCP", "CM2", "2.040", 10)],
        False,
    )


def test_a_bilateral_order_gives_up_names_reserves_its_size_and_silence_accepts(venue):
    quote(venue, "CM1", ("2.03", 25))
    (sent,) = order(venue, "MM2", "sell", "2.03", 10).events("proposal")
    assert (sent["receiver"], venue.send("proposals", "CM1").result[0]["sender"]) == ("CM1", "MM2")
    assert depth(venue)[0] == [("2.030", 15)]
    assert venue.clock("09:01:59").fills == []
    assert venue.clock("09:02:00").fills == [("CM1", "MM2", "2.030", 10)]
    assert venue.send("answer", "CM1", id=1, accept=False).refusal == ("state", "Italy 16", False)


@pytest.mark.parametrize("millions", [10, 25])
def test_a_refused_order_gives_the_size_back_with_its_place(venue, millions):
    quote(venue, "MM1", ("2.03", 25))
    quote(venue, "MM3", ("2.03", 5))
    venue.do("answer", "MM1", id=order(venue, "MM2", "sell", "2.03", millions).id, accept=False)
    assert (depth(venue)[0], venue.clock("09:05:00").fills) == ([("2.030", 30)], [])
    assert order(venue, "MM2", "sell", "2.03", 5).events("proposal")[0]["receiver"] == "MM1"


@pytest.mark.parametrize(
    "change", [{"op": "withdraw_all"}, {"op": "quote", **WHERE, "ask": {"rate": "1.9", "size": M}}]
)
def test_size_does_not_come_back_to_a_quote_that_its_owner_has_since_changed(venue, change):
    quote(venue, "MM1", ("2.03", 25))
    waiting = order(venue, "MM2", "sell", "2.03", 25).id
    venue.do(by="MM1", **change)
    venue.do("answer", "MM1", id=waiting, accept=False)
    assert depth(venue)[0] == []


def test_one_sweep_can_trade_with_the_ccp_and_wait_for_two_owners(venue):
    for firm, rate in (("MM1", "2.01"), ("CM1", "2.02"), ("MM2", "2.03")):
        quote(venue, firm, (rate, 5))
    reply = order(venue, "CM2", "sell", "2.03", 15)
    assert reply.fills == [("CCP", "CM2", "2.020", 5)]
    assert venue.send("answer", "MM2", id=reply.id, accept=True).fills == [("MM2", "CM2", "2.030", 5)]
    assert venue.send("answer", "MM1", id=reply.id, accept=False).fills == []


def test_a_quote_kept_for_the_ccp_is_passed_over_from_outside_it(venue):
    quote(venue, "CM1", ("2.01", 5), bilateral=False)
    quote(venue, "MM1", ("2.02", 5))
    assert [sent["receiver"] for sent in order(venue, "MM2", "sell", "2.02", 10).events("proposal")] == [
        "MM1"
    ]
    assert order(venue, "CM2", "sell", "2.01", 5).fills == [("CCP", "CM2", "2.010", 5)]


def test_pre_market_is_private_and_crossed_quotes_act_as_orders_at_the_open():
    venue = Script().at("07:00:00")
    quote(venue, "MM1", ("2.01", 5))
    quote(venue, "MM2", ask=("2.03", 5))
    assert (depth(venue), order(venue, "MM3", "sell", "2.01", 5).code) == (([], []), "phase")
    assert [(sent["sender"], sent["receiver"]) for sent in venue.clock("07:45:00").events("proposal")] == [
        ("MM2", "MM1")
    ]
    assert venue.clock("07:47:00").fills == [("MM1", "MM2", "2.010", 5)]


def test_a_request_needs_enabling_and_two_dealers(venue):
    def ask(by, *dealers):
        return venue.rfq(("sell", 50, repo()), by=by, dealers=dealers, market="italy-repo")

    assert ask("CM2", "MM1").refusal == ask("CM2", "MM1", "OFF").refusal == ("terms", "Italy 16", False)
    assert (ask("OFF", "MM1", "MM2").code, ask("MM1", "MM1", "MM2").code) == ("role", "terms")
    venue.do("rfq_quote", "CM1", rfq=ask("CM2", "CM1", "MM1").id, rates=["2"])
    assert venue.send("rfq_accept", "CM2", rfq=1).fills == [("CCP", "CM2", "2.000", 50)]


MANY = [f"IT{number:010}" for number in range(31)]


def sold(millions, time="09:00:00"):
    basket = {"code": "ITGC", "kind": "gc", "isins": MANY}
    venue = Script(instruments=[*INSTRUMENTS, *map(bond, MANY)], baskets=[basket, BASKETS[1]]).at(time)
    venue.do("quote", "CM1", **WHERE, bid={"rate": "2", "size": round(millions * M)})
    assert order(venue, "CM2", "sell", "2", millions).fills
    return venue


def allocate(venue, *sizes, by="CM2", isins=MANY):
    return venue.send(
        "allocate",
        by,
        trade=1,
        pieces=[[isin, round(size * M)] for isin, size in zip(isins, sizes, strict=False)],
    )


@pytest.mark.parametrize(
    ("millions", "most"), [(10, 2), (10.5, 5), (75, 5), (75.5, 10), (125, 10), (125.5, 20), (500, 20)]
)
def test_how_many_bonds_may_be_delivered(millions, most):
    venue = sold(millions)
    assert allocate(venue, *[0.1] * most, millions - 0.1 * most).refusal == ("terms", "Italy 18", False)
    assert allocate(venue, *[0.1] * (most - 1), millions - 0.1 * (most - 1))["ok"]


def test_in_a_large_italian_trade_every_piece_but_one_is_at_least_75m():
    venue = sold(600)
    refused = allocate(venue, 74, 74, 452)
    assert refused.refusal == ("terms", "Italy 18", False) and "over 500m (assumed)" in refused["message"]
    assert allocate(venue, 75, 1, 524)["ok"]


def test_only_the_seller_allocates_once_from_the_basket_and_in_full():
    venue = sold(10)
    assert (allocate(venue, 10, by="CM1").code, allocate(venue, 10, by="MM1").code) == ("role", "unknown")
    faulty = [
        allocate(venue, 9),
        allocate(venue, 11, -1),
        allocate(venue, 10, isins=[BOND]),
        allocate(venue, 5, 5, isins=MANY[:1] * 2),
    ]
    assert {reply.code for reply in faulty} == {"terms"}
    assert allocate(venue, 10)["ok"]
    assert allocate(venue, 10).code == "state"


@pytest.mark.parametrize(
    ("traded", "in_time", "due"), [("09:00:00", "10:59:59", "11:00:00"), ("17:30:00", "18:44:59", "18:45:00")]
)
def test_after_two_hours_or_the_cut_off_the_operator_may_name_the_parties(traded, in_time, due):
    venue = sold(10, traded).at(in_time)
    assert venue.send("reveal", "OPS", trade=1).code == "state"
    venue.at(due).do("reveal", "OPS", trade=1)
    assert venue.send("trades", "CM1").result[0]["seller"] == "CM2"


def test_an_overdue_allocation_alerts_the_operator_until_the_bonds_are_named():
    def alerts():
        found = venue.interpreter._session.ask(Supervise("OPS")).alerts
        return [alert.text for alert in found if alert.kind == "allocation"]

    venue = sold(10, "09:00:00").at("10:59:59")
    assert alerts() == []
    venue.at("11:00:00")
    assert alerts() == ["Trade 1: CM2's allocation is overdue"]
    venue.at("2027-01-13T09:00:00")
    assert [
        line.trade.id for line in venue.interpreter._session.ask(TodaysTrades("OPS", "italy-repo")).lines
    ] == [1]
    allocate(venue, 10)
    assert alerts() == []


@pytest.mark.parametrize("collateral", ["TRI", SHORT])
def test_tri_party_and_specific_trades_have_nothing_to_allocate(venue, collateral):
    quote(venue, "CM1", ("2", 5), contract=repo(collateral))
    order(venue, "CM2", "sell", "2", 5, contract=repo(collateral))
    assert allocate(venue, 5, isins=[OTHER]).code == "terms"


def statuses(venue, by):
    return [own["status"] for own in venue.send("quotes", by, market="italy-repo").result]


def notices(reply):
    return " ".join(notice["message"] for notice in reply.events("notice"))


def test_a_quote_can_be_withdrawn_while_all_of_it_is_reserved(venue):
    quote(venue, "MM1", ("2", 10))
    waiting = order(venue, "MM2", "sell", "2", 10).id
    venue.do("withdraw", "MM1", **WHERE)
    assert venue.send("withdraw", "MM1", **WHERE).code == "unknown"
    venue.do("answer", "MM1", id=waiting, accept=False)
    assert (depth(venue)[0], statuses(venue, "MM1")) == ([], ["withdrawn"])


def test_at_the_close_only_an_order_that_has_had_its_full_time_is_accepted(venue):
    quote(venue.at("18:43:00"), "MM1", ("2", 30))
    order(venue, "MM2", "sell", "2", 10)
    order(venue.at("18:43:01"), "MM2", "sell", "2", 5)
    reply = venue.clock("18:45:00")
    assert reply.fills == [("MM1", "MM2", "2.000", 10)]
    assert notices(reply).count("Order 2 lapsed with no trade, as the market closed") == 2
    assert "Allocate it when the market reopens" in notices(reply)


def test_a_refused_crossing_quote_is_withdrawn_with_a_notice(venue):
    quote(venue, "MM1", ("2", 10))
    quote(venue, "MM2", ask=("2", 10))
    venue.do("answer", "MM1", id=1, accept=False)
    assert (statuses(venue, "MM1"), statuses(venue, "MM2")) == (["entered"], ["withdrawn"])
    assert "acted as an order" in venue.send("notices", "MM2").result[-1]["message"]


@pytest.mark.parametrize(("bilateral", "status"), [(False, "entered"), (True, "withdrawn")])
def test_refused_size_is_dropped_only_for_crossing_a_quote_within_its_reach(venue, bilateral, status):
    quote(venue, "MM1", ("2", 10))
    order(venue, "MM2", "sell", "2", 10)
    quote(venue, "CM1", ask=("2", 5), bilateral=bilateral)
    reply = venue.do("answer", "MM1", id=1, accept=False)
    assert (statuses(venue, "MM1"), "would now cross" in notices(reply)) == ([status], bilateral)


def test_reserved_size_comes_back_when_its_sender_is_suspended_but_not_in_a_halt(venue):
    quote(venue, "MM1", ("2", 10))
    order(venue, "MM2", "sell", "2", 10)
    venue.do("suspend", "OPS", participant="MM2")
    assert depth(venue)[0] == [("2.000", 10)]
    order(venue, "MM3", "sell", "2", 10)
    venue.do("halt", "OPS", market="italy-repo")
    assert (depth(venue)[0], statuses(venue, "MM1")) == ([], ["halted"])


def test_nothing_comes_back_to_the_book_at_the_close(venue):
    quote(venue.at("18:44:00"), "MM1", ("2", 10))
    order(venue, "MM2", "sell", "2", 10)
    assert statuses(venue.at("18:45:00"), "MM1") == ["closed"]


def own_hours(venue, subject, start):
    venue.do("own_hours", "OPS", market="italy-repo", subject=subject, open=start, close="16:00:00")


@pytest.mark.parametrize("subject", ["ITGC", "1W"])
def test_an_earlier_close_leaves_pre_market_and_the_open_as_they_were(subject):
    venue = Script().at("07:10:00")
    own_hours(venue, subject, "07:45:00")
    assert quote(venue, "CM1", ("2.00", 10))["ok"] and quote(venue, "CM2", ask=("2.01", 10))["ok"]
    assert [fill[2:] for fill in venue.clock("07:45:00").fills] == [("2.000", 10)]


@pytest.mark.parametrize("subject", ["ITGC", "1W"])
def test_crossed_quotes_do_not_trade_before_their_own_hours(subject):
    venue = Script().at("07:10:00")
    quote(venue, "CM1", ("2.00", 10))
    quote(venue, "CM2", ask=("2.01", 10))
    own_hours(venue, subject, "10:00:00")
    opening = venue.clock("07:45:00")
    assert (opening.fills, depth(venue)) == ([], ([("2.000", 10)], []))
    assert [one["to"] for one in opening.events("notice") if "own hours" in one["message"]] == ["CM2"]


@pytest.mark.parametrize("subject", ["ITGC", "1W"])
@pytest.mark.parametrize(("sent", "traded", "left"), [("15:58:00", 1, 15), ("15:58:01", 0, 25)])
def test_silence_accepts_only_until_the_contracts_own_close(venue, subject, sent, traded, left):
    own_hours(venue, subject, "07:45:00")
    quote(venue, "MM1", ("2.03", 25))
    order(venue.at(sent), "MM2", "sell", "2.03", 10)
    assert (len(venue.clock("16:05:00").fills), depth(venue)[0]) == (traded, [("2.030", left)])


def test_the_sides_of_a_quote_and_the_steps_of_a_registration_are_assumed(venue):
    cited = {one.topic: one for one in citations(load_rulebook()["italy-repo"])}
    assert cited["book.rights"].source == "simulator assumption, under Italy 16"
    entered = venue.do("register", "MM1", **WHERE, side="sell", size=M, rate="2.00", **{"with": "MM2"})
    assert venue.send("answer", "MM1", id=entered.id, accept=True).refusal == ("role", "Italy 16", True)
