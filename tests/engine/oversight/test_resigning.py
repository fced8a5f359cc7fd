"""Leaving one market, on three months' notice."""

import pytest

from tests.engine.oversight.helpers import alerts, gcm_trade, statuses, told
from tests.engine.oversight.test_firms import standing
from tests.support import BOND, PARTICIPANTS, M, Script, repo


def acts(venue, market):
    if market == "bondvision":
        return venue.send("inventory", "MM1", market=market, isin=BOND, to=["EU1"], bid={"price": "100.900"})
    return venue.quote("MM1", ("100.00", 2), market=market)


@pytest.mark.parametrize(
    ("market", "article"),
    [
        ("ebm", "EBM 3.4"),
        ("domestic", "Domestic 3.4"),
        ("bondvision", "BondVision 3.4"),
        ("prime", "Prime 6"),
    ],
)
def test_a_firm_resigns_from_one_market_and_stays_in_the_others(venue, market, article):
    assert venue.send("resign", "MM1", market=market, on="2027-04-11").refusal == ("terms", article, False)
    venue.do("resign", "MM1", market=market)
    assert venue.send("resignation", "OPS", participant="MM1", market=market).code == "state"
    assert len(told(venue, "OPS", "MM1 leaves")) == 1 and not told(venue, "MM2", "MM1 leaves")
    assert acts(venue.at("2027-04-09T09:00:00"), market)["ok"]
    assert acts(venue.at("2027-04-12T09:00:00"), market).refusal == ("role", article, False)
    assert standing(venue) == "active" and acts(venue, "italy-cash")["ok"]
    assert told(venue, "MM2", "MM1 has resigned from")[0]["citation"]["rule"] == article
    assert venue.send("suspend", "OPS", participant="MM1", market=market).code == "role"
    assert venue.send("resign", "MM1", market=market).code == "role"


def test_only_a_member_gives_notice(venue):
    sent = [("OPS", "ebm", None), ("EU1", "ebm", None), ("MM1", "none", None), ("MM1", "ebm", "spain")]
    codes = [venue.send("resign", by, market=market, segment=segment).code for by, market, segment in sent]
    assert codes == ["role", "role", "unknown", "terms"]


def test_leaving_bondvision_is_leaving_both_of_its_segments(venue):
    gcm_trade(venue, "2.000")
    venue.do("resign", "MM1", market="bondvision")
    venue.at("2027-04-12T09:00:00")
    refused = ("role", "BondVision 3.4", False)
    assert venue.rfq().refusal == venue.rfq(("sell", 50, repo()), market="gcm").refusal == refused
    assert statuses(venue) == ["active"] and len(venue.send("trades", "MM1").result) == 1


def test_a_firm_owes_a_market_that_it_has_left_no_quotes_and_no_capital():
    firms = [{"code": "MM1", "roles": {"ebm": "market_maker", "bondvision": "dealer"}}]
    venue = Script(participants=firms).at("09:00:00")
    venue.do("resign", "MM1", market="ebm")
    venue.at("2027-03-01T09:00:00").do("capital", "OPS", participant="MM1", capital=M)
    assert venue.send("duties", "MM1", market="ebm").result and alerts(venue)
    venue.at("2027-07-01T09:00:00")
    assert venue.send("duties", "MM1", market="ebm").result == [] and standing(venue) == "active"
    venue.do("resign", "MM1", market="bondvision")
    assert standing(venue.at("2027-10-01T09:00:00")) == "resigned"


def test_a_client_cannot_trade_once_its_prime_has_left():
    prime = {"code": "PR1", "roles": {"prime": "prime", "ebm": "price_taker"}}
    client = {"code": "CL1", "roles": {"prime": "third_party_client"}, "prime": "PR1"}
    venue = Script(participants=[*PARTICIPANTS, prime, client]).at("09:00:00")
    venue.do("resign", "PR1", market="prime")
    sent = venue.at("2027-04-12T09:00:00").order("CL1", "buy", "101.00", 1, market="prime")
    assert sent.refusal == ("role", "Prime 6", False)


def test_a_firm_can_learn_what_its_notice_would_leave(venue):
    both = ["BondVision", "BondVision GCM"]
    assert venue.send("left_together", "MM1", market="gcm").result == both
    assert venue.send("left_together", "OPS", market="bondvision", participant="MM1").result == both
    assert len(venue.send("left_together", "MM1", market="ebm").result) == 1
    assert venue.send("left_together", "MM2", market="gcm", participant="MM1").code == "role"


@pytest.mark.parametrize("market", ["domestic", "bondvision", "prime"])
@pytest.mark.parametrize("measure", ["none", "suspension"])
def test_the_decision_ends_a_precaution_though_the_firm_has_left_that_market(venue, market, measure):
    venue.do("resign", "MM1", market=market)
    venue.at("2027-04-06T09:00:00").do("suspend", "OPS", participant="MM1", precaution=True, market=market)
    venue.do("charge", "OPS", participant="MM1", reason="False quotes", market=market)
    assert acts(venue.at("2027-04-19T09:00:00"), "ebm").code == "suspended"
    venue.do("decide", "OPS", id=1, measure=measure)
    assert acts(venue, "ebm")["ok"]
