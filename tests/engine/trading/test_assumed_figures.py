"""A message under a stated article marks any figure in it that the article does not give."""

import pytest

from tests.support import BOND, Script, repo


@pytest.fixture
def venue():
    return Script().at("09:00:00")


def notice(reply):
    (one,) = reply.events("notice")
    return one["message"]


@pytest.mark.parametrize(("market", "least"), [("ebm", "1m"), ("domestic", "1m (assumed)")])
def test_the_minimum_in_a_notice_on_fills_and_remainders(venue, market, least):
    venue.rest("MM1", ask=("101.00", 2), market=market)
    assert f"fills of {least} or more" in notice(venue.order("MM2", "buy", "101.00", 3, "fok", market))
    assert f"may be below {least}." in notice(venue.order("MM2", "buy", "101.00", 2.5, market=market))
    venue.rest("MM1", ask=("101.00", 2), market=market)
    assert f"below the {least} minimum" in notice(venue.quote("MM2", ("101.00", 2.5), market=market))


def test_primes_step_beside_its_stated_minimum(venue):
    reply = venue.order("MM1", "buy", "101.00", 0.0005, market="prime")
    assert reply.refusal == ("size", "Prime Annex A", False)
    assert reply["message"].endswith("in steps of 1,000 (assumed).")


def test_the_most_dealers_beside_the_stated_fewest(venue):
    reply = venue.rfq(("buy", 5, BOND), dealers=())
    assert reply.refusal == ("terms", "BondVision 4.4", False) and "1 to 6 (assumed)" in reply["message"]
    reply = venue.rfq(("sell", 50, repo()), by="MM2", dealers=["MM1"], market="italy-repo")
    assert reply.refusal == ("terms", "Italy 16", False) and "2 to 10 (assumed)" in reply["message"]


def test_the_latest_close_is_named_only_as_an_assumption(venue):
    early, late = (venue.send("hours", "OPS", market="ebm", close=at) for at in ("17:00:00", "23:30:00"))
    assert early.refusal == ("terms", "EBM 4.1", True) and "23:00" not in early["message"]
    assert late.refusal == ("terms", "EBM 4.1", True) and "23:00" in late["message"]
