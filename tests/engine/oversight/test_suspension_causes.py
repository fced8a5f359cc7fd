"""Each cause of a suspension has its own end."""

from datetime import datetime

import pytest

from engine.model.membership import Standing
from engine.model.refusal import Citation
from tests.engine.oversight.helpers import cancel, firm_line, told
from tests.support import BOND, M


def status(venue, firm="MM1"):
    return firm_line(venue, firm)["standing"]["status"]


def decided(venue, measure, market="ebm", firm="MM1", on="2027-01-28"):
    case = venue.do("charge", "OPS", market=market, participant=firm, reason="Spoofing").id
    venue.at(f"{on}T09:00:00").do("decide", "OPS", id=case, measure=measure)
    return case


def set_aside(venue, case):
    venue.do("appeal", "MM1", id=case)
    venue.do("ruling", "OPS", id=case, uphold=False)


@pytest.mark.parametrize("market", ["ebm", "domestic", "bondvision", "gcm", "prime"])
def test_a_censure_leaves_a_suspension_that_has_its_own_ground(venue, market):
    venue.do("suspend", "OPS", participant="MM1", market=market, reason="In liquidation")
    decided(venue, "censure", market)
    assert status(venue.at("2027-04-01T09:00:00")) == "suspended"


@pytest.mark.parametrize("measure", ["suspension", "exclusion"])
def test_short_capital_outlasts_an_appeal_and_must_be_restored(venue, measure):
    venue.do("capital", "OPS", participant="MM1", capital=M)
    set_aside(venue, decided(venue.at("2027-04-14T09:00:00"), measure, on="2027-04-30"))
    assert status(venue) == "suspended" and told(venue, "MM2", "stays suspended for another cause")
    assert venue.send("reinstate", "OPS", participant="MM1").code == "state"
    venue.do("capital", "OPS", participant="MM1", capital=10 * M)
    venue.do("reinstate", "OPS", participant="MM1")
    assert status(venue) == "active"


def test_two_sanctions_are_set_aside_one_at_a_time(venue):
    second = venue.do("charge", "OPS", market="ebm", participant="MM1", reason="Layering").id
    first = decided(venue, "suspension")
    venue.do("decide", "OPS", id=second, measure="suspension")
    set_aside(venue, first)
    assert status(venue) == "suspended"
    set_aside(venue, second)
    assert status(venue) == "active"


@pytest.mark.parametrize("sanctioned", [False, True])
def test_article_3_5_bars_closing_out(venue, sanctioned):
    venue.trade("PT1", "MM1", "101.00", 2)
    if sanctioned:
        decided(venue, "suspension", firm="PT1")
    venue.do("suspend", "OPS", participant="PT1", market="ebm", closing_only=True)
    assert venue.order("PT1", "sell", "100.90", 2).refusal == ("suspended", "EBM 3.5", False)


def test_a_standing_stored_without_causes_has_the_one_that_it_cites():
    now, rule = datetime(2027, 1, 12), Citation(rule="EBM 7.2", topic="sanctions.measures")
    (cause,) = Standing(now, "MM1", "suspended", now, closing_only=True, citation=rule).all_causes
    assert (cause.kind, cause.may_close) == ("sanction", True)


@pytest.mark.parametrize(("market", "said"), [("ebm", "only a sanction"), ("bondvision", "no such right")])
def test_a_right_to_close_out_is_spoken_of_only_where_the_rulebook_has_it(venue, market, said):
    reply = venue.do("suspend", "OPS", participant="MM1", market=market, closing_only=True)
    assert said in reply.events("notice")[-1]["message"]


def reinstated_under(venue):
    (notice,) = told(venue, "MM1", "MM1 is reinstated")
    return notice["citation"]["rule"], notice["citation"]["assumed"]


@pytest.mark.parametrize("ground", ["conditions", "abuse"])
@pytest.mark.parametrize(
    ("market", "cited"),
    [
        ("ebm", ("EBM 3.5", False)),
        ("domestic", ("Domestic 3.5", False)),
        ("bondvision", ("BondVision 3.5", False)),
        ("italy-cash", ("Italy 6", True)),  # the Provisions do not say how a suspension ends
    ],
)
def test_a_cleared_firm_is_reinstated_under_the_article_on_suspension(venue, market, ground, cited):
    asked = {"market": market, "participant": "MM1", "ground": ground, "reason": "Why?"}
    inquiry = venue.do("inquire", "OPS", **asked, suspend=True).id
    venue.do("inquiry_close", "OPS", id=inquiry, satisfied=True)
    assert reinstated_under(venue) == cited


def test_that_a_ruling_reinstates_a_firm_is_assumed(venue):
    set_aside(venue, decided(venue, "suspension"))
    assert reinstated_under(venue) == ("EBM 7.2", True)


@pytest.mark.parametrize(("offered", "filled"), [(2, 2), (3, 0)])
def test_a_cancellation_lets_no_closing_quote_open_a_position(venue, offered, filled):
    case = venue.do("charge", "OPS", market="ebm", participant="PT1", reason="Spoofing").id
    venue.at("2027-01-28T09:00:00").trade("PT1", "MM1", "101.00", 2)
    venue.trade("PT1", "MM1", "101.00", 5)
    venue.do("decide", "OPS", id=case, measure="suspension")
    venue.rest("PT1", ask=("101.20", offered))
    cancel(venue, venue.send("trades", "OPS").result[-1])
    assert sum(fill[-1] for fill in venue.order("MM2", "buy", "101.20", 5).fills) == filled
    assert bool(told(venue, "PT1", "are pulled")) == (not filled)


def test_a_cancellation_pulls_a_closing_mid_price_order_too(venue):
    case = venue.do("charge", "OPS", market="ebm", participant="PT1", reason="Spoofing").id
    venue.at("2027-01-28T09:00:00").trade("MM1", "PT1", "101.00", 5)
    venue.do("decide", "OPS", id=case, measure="suspension")
    venue.do("mid_order", "PT1", market="ebm", isin=BOND, side="buy", price="101", size=5 * M, type="fas")
    cancel(venue, venue.send("trades", "OPS").result[-1])
    assert [order["status"] for order in venue.send("mid_orders", "PT1", market="ebm").result] == [
        "withdrawn"
    ]
