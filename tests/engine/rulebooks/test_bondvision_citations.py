"""BondVision's articles are cited as stated only for what they say, and as the source of what they provide for."""

import pytest

from tests.support import M, repo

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
