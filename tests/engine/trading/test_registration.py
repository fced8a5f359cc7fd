import json

import pytest

from tests.support import BOND, OTHER, M, Script, bond


def register(venue, by="PT1", millions=10, market="ebm", **more):
    fields = {"isin": BOND, "side": "buy", "price": "101.05", "size": round(millions * M)} | more
    return venue.send("register", by, market=market, **fields)


def scratch(venue, other="MM1", **more):
    return register(venue, **{"with": other}, **more)


@pytest.mark.parametrize("market", ["ebm", "domestic"])
def test_from_scratch_needs_the_other_party(venue, market):
    first, second = scratch(venue, market=market).id, scratch(venue, market=market).id
    assert venue.send("answer", "PT1", id=first, accept=True).code == "role"
    assert venue.send("answer", "MM1", id=first, accept=True).fills == [("PT1", "MM1", "101.05", 10)]
    assert venue.send("counter", "MM1", id=second, price="101.06", size=10 * M).code == "state"
    assert venue.send("answer", "MM1", id=second, accept=False).fills == []
    assert venue.send("answer", "MM1", id=second, accept=True).code == "state"


@pytest.mark.parametrize(
    ("market", "source"), [("domestic", ("Domestic 5.1", False)), ("ebm", ("simulator assumption", True))]
)
def test_a_value_date_is_refused_by_the_rulebook_where_that_fixes_the_cycle(venue, market, source):
    assert scratch(venue, market=market, settlement="2027-01-20").refusal == ("role", *source)


def test_sizes_prices_roles_and_markets():
    venue = Script(instruments=[bond(), bond(OTHER, liquid=False)]).at("09:00:00")
    assert scratch(venue, millions=4.5).refusal == ("size", "EBM 4.8", True)
    assert scratch(venue, millions=1.5, isin=OTHER).code == "size"
    assert scratch(venue, millions=5)["ok"] and scratch(venue, millions=2, isin=OTHER)["ok"]
    assert scratch(venue, price="120").code == "price"
    assert scratch(venue, by="MID", market="domestic").code == "role"
    assert {scratch(venue, other).code for other in ("PT1", "EU1")} == {"terms"}
    assert {scratch(venue, market=market).code for market in ("italy-cash", "prime")} == {"role"}
    assert register(venue, "EU1", market="bondvision", from_best=True).code == "role"
    assert register(venue).code == scratch(venue, from_best=True).code == "malformed"


@pytest.mark.parametrize(("agreed", "late"), [("08:45:00", False), ("08:44:59", True)])
def test_a_late_report_is_flagged_and_not_refused(venue, agreed, late):
    (proposal,) = scratch(venue, agreed_at=agreed).events("proposal")
    assert proposal["agreed"].get("late", False) == late


def test_from_best_goes_to_the_first_in_the_queue_and_either_side_may_counter(venue):
    assert register(venue, from_best=True).code == "state"
    venue.rest("MM1", ask=("101.11", 5))
    venue.rest("MM2", ask=("101.10", 5))
    venue.rest("MM3", ask=("101.10", 5))
    request = register(venue, from_best=True).id
    assert venue.send("counter", "MM3", id=request, price="101.08", size=8 * M).code == "unknown"
    assert venue.send("counter", "MM2", id=request, price="101.08", size=4 * M).code == "size"
    venue.do("counter", "MM2", id=request, price="101.08", size=8 * M)
    assert venue.send("answer", "MM2", id=request, accept=True).code == "role"
    venue.do("counter", "PT1", id=request, price="101.07", size=9 * M)
    assert venue.send("answer", "MM2", id=request, accept=True).fills == [("PT1", "MM2", "101.07", 9)]
    assert venue.depth()[1][0] == ("101.10", 10), "the quote itself is not touched"


def test_two_ccp_members_never_learn_each_others_name(venue):
    venue.rest("CM1", ask=("101.10", 5))
    asker = [register(venue, "CT1", from_best=True), venue.send("answer", "CT1", id=1, accept=True)]
    owner = [venue.do("counter", "CM1", id=1, price="101.08", size=10 * M)]
    asker.append(venue.do("answer", "CT1", id=1, accept=True))
    for firm, heard, other in (("CT1", asker, "CM1"), ("CM1", owner, "CT1")):
        heard += [venue.do(op, firm) for op in ("proposals", "trades", "notices", "waiting")]
        assert other not in json.dumps(heard)


@pytest.mark.parametrize("how", [{"op": "retract", "id": 1}, {"op": "withdraw_all"}])
def test_its_sender_can_take_it_back(venue, how):
    scratch(venue)
    assert venue.send("retract", "MM1", id=1).code == "unknown"
    venue.do(by="PT1", **how)
    assert venue.send("answer", "MM1", id=1, accept=True).code == "state"
