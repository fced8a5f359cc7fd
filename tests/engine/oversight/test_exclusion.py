"""Article 3.6 of EBM, Domestic and BondVision: either of its two grounds is enough."""

import pytest

from tests.engine.oversight.test_suspension_causes import status


@pytest.mark.parametrize(
    ("market", "rule"),
    [
        ("ebm", "EBM 3.6"),
        ("domestic", "Domestic 3.6"),
        ("bondvision", "BondVision 3.6"),
        ("gcm", "BondVision 3.6"),
    ],
)
def test_a_resolution_excludes_at_once(venue, market, rule):
    exclude = {"participant": "MM1", "market": market}
    assert venue.send("exclude", "OPS", **exclude).refusal == ("state", rule, False)
    venue.do("exclude", "OPS", **exclude, resolved=True)
    assert status(venue) == "excluded"
    assert venue.send("rfq_cancel", "MM1", rfq=1, market=market).refusal == ("suspended", rule, False)
    assert venue.send("exclude", "OPS", **exclude, resolved=True).code == "state"


@pytest.mark.parametrize("market", ["prime", "italy-cash"])
def test_a_rulebook_without_that_ground_takes_no_resolution(venue, market):
    assert venue.send("exclude", "OPS", participant="MM1", market=market, resolved=True).code == "state"
    assert venue.quote("MM1", ("100.00", 2))["ok"]


def test_a_firm_excluded_by_resolution_waits_its_year(venue):
    venue.do("exclude", "OPS", participant="EU1", market="bondvision", resolved=True)
    early = venue.at("2028-01-11T09:00:00").send("reinstate", "OPS", participant="EU1")
    assert early.refusal == ("state", "BondVision 7.3", False)
    venue.at("2028-01-12T09:00:00").do("reinstate", "OPS", participant="EU1")
