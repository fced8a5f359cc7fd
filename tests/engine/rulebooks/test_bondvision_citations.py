"""BondVision's articles are cited as stated only for what they say, and as the source of what they provide for."""

import tomllib
from importlib.resources import files

import pytest

from tests.support import BOND, M, repo

TERMS = {"market": "gcm", "contract": repo(), "side": "sell", "size": 5 * M, "rate": "2"}


def cited(record):
    return record["citation"]["rule"], record["citation"]["assumed"]


@pytest.mark.parametrize(
    ("market", "citation"), [("bondvision", ("BondVision 6.1", True)), ("ebm", ("EBM 6.4", False))]
)
def test_the_length_of_the_public_delay_is_stated_only_where_the_article_gives_it(venue, market, citation):
    verdict = venue.send("publication", "MM1", market=market).result["verdict"]
    assert "15 minutes" in verdict["reason"] and cited(verdict) == citation


@pytest.mark.parametrize(("by", "other"), [("EU1", "EU2"), ("MM1", "MM2")])
def test_that_a_gcm_registration_needs_one_firm_of_each_role_is_assumed(venue, by, other):
    assert venue.send("register", by, **TERMS, **{"with": other}).refusal == ("terms", "BondVision 4.7", True)


def test_a_registration_with_a_suspended_firm_cites_the_suspension(venue):
    venue.do("suspend", "OPS", participant="MM1", market="gcm")
    refused = venue.send("register", "EU1", **TERMS, **{"with": "MM1"})
    assert refused.refusal == ("terms", "BondVision 3.5", False)


@pytest.mark.parametrize(
    ("market", "name", "rule"),
    [
        ("bondvision", "incident", "BondVision 4.1"),
        ("gcm", "incident", "BondVision 4.1"),
        ("gcm", "messages_per_second", "BondVision 4.1"),
        ("gcm", "repo.max_months", "BondVision 4.2"),
    ],
)
def test_an_assumption_names_the_article_that_provides_for_it(venue, market, name, rule):
    rules = venue.send("rules", None, market=market).result
    assert cited(next(one for one in rules if one["name"] == name)) == (rule, True)


def bought(venue):
    rfq = venue.rfq(dealers=["MM1"]).id
    venue.do("rfq_quote", "MM1", rfq=rfq, prices=["101.00"])
    return venue.do("rfq_execute", "EU1", rfq=rfq, auto_accept=True).events("trade")[0]["id"]


def borrowed(venue):
    rfq = venue.rfq(("sell", 5, repo()), dealers=["MM1"], market="gcm").id
    venue.do("rfq_quote", "MM1", rfq=rfq, rates=["2"])
    return venue.do("rfq_accept", "EU1", rfq=rfq).events("trade")[0]["id"]


@pytest.mark.parametrize(
    ("deal", "assumed"), [(bought, ["reply_due", "decision_due"]), (borrowed, ["reply_due"])]
)
def test_only_gcm_states_a_time_for_the_decision_and_neither_one_for_the_reply(venue, deal, assumed):
    venue.do("cancel_request", "EU1", trade=deal(venue))
    (line,) = venue.send("cancellations", "EU1").result
    assert line["assumed"] == assumed


@pytest.mark.parametrize(("deal", "article"), [(bought, "BondVision 4.8"), (borrowed, "BondVision 4.9")])
def test_the_articles_on_cancelling_say_nothing_of_naming_the_parties(venue, deal, article):
    venue.do("cancel_request", "EU1", trade=(trade := deal(venue)))
    assert venue.send("reveal", "OPS", trade=trade).refusal == ("state", article, True)


def test_a_late_split_is_not_told_to_wait_for_the_morning(venue):
    trade = bought(venue)
    refused = venue.at("18:50:00").send("split", "EU1", trade=trade, accounts=[["A", 5 * M]])
    assert refused.refusal == ("phase", "BondVision 4.3", False)
    assert "ended at 18:50" in refused["message"]


@pytest.mark.parametrize("by", ["EU1", "OPS"])
def test_the_reports_that_all_markets_share_cite_no_one_rulebook(venue, by):
    descriptions = " ".join(kind["about"] for kind in venue.send("reports", by).result)
    assert "likelihood" in descriptions
    assert not any(book in descriptions for book in ("EBM", "Domestic", "Italy", "Prime", "BondVision"))


def test_a_closed_gcm_takes_the_work_that_its_hours_are_said_to_allow(venue):
    rfq = venue.at("18:40:00").rfq(("sell", 5, repo()), market="gcm").id
    venue.do("rfq_quote", "MM1", rfq=rfq, rates=["2"])
    (trade,) = venue.do("rfq_accept", "EU1", rfq=rfq).events("trade")
    venue.at("18:47:00").do("instructions", "EU1", market="gcm", mode="manual")
    refused = venue.send("allocate", "EU1", trade=trade["id"], pieces=[[BOND, 5 * M]])
    assert refused.refusal == ("phase", "simulator assumption", True)
    venue.do("cancel_request", "EU1", trade=trade["id"])
    (hours,) = [rule for rule in venue.send("rules", market="gcm").result if rule["name"] == "hours"]
    assert "can still ask to cancel" in hours["explanation"]


@pytest.mark.parametrize(("market", "rule"), [("bondvision", "BondVision 3.6"), ("domestic", "Domestic 3.6")])
def test_an_exclusion_is_always_announced_and_its_article_says_that_this_is_ours(venue, market, rule):
    (notice,) = venue.do("exclude", "OPS", participant="MM1", market=market, resolved=True).events("notice")
    assert notice.get("to") is None and cited(notice) == (rule, False)
    book = tomllib.loads((files("engine.rulebooks") / "articles" / f"{market}.toml").read_text("utf-8"))
    assert "always tells them" in book["articles"]["3.6"]["left_out"]
