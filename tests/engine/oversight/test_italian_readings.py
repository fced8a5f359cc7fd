"""What MTS Italy's verdicts and refusals claim of the Provisions."""

import pytest

from tests.engine.oversight.helpers import dispute
from tests.support import BOND, M, Script

OUTER = [["100.99", "101.09"], ["100.90", "101.01"]]


@pytest.mark.parametrize(
    ("quotes", "assumed"),
    [
        ([*OUTER, ["100.95", "101.05"]], False),
        ([["100.99", "101.05"], ["100.95", "101.09"], ["100.90", "101.01"]], True),  # none is left
        ([*OUTER, ["100.99", "101.05"], ["100.95", "101.04"]], True),  # two hold the highest bid
    ],
)
def test_a_poll_that_the_article_does_not_settle_is_an_assumption(quotes, assumed):
    venue = Script().at("09:00:00")
    found = dispute(
        venue, venue.trade("MM2", "MM1", "101.50", 5, market="italy-cash"), "buyer", quotes=quotes
    )
    assert found["status"] == "cancelled"
    assert (found["citation"]["rule"], found["citation"]["assumed"]) == ("Italy 8", assumed)
    assert any("simulator assumption" in line for line in found["working"]) == assumed


@pytest.mark.parametrize("market", ["italy-cash", "ebm"])
def test_a_halt_past_its_estimate_waits_for_the_operator(market):
    venue = Script().at("09:00:00")
    venue.do("halt", "OPS", market=market, isin=BOND, minutes=5)

    def refusal(at):
        bid = {"price": "101.00", "size": 5 * M}
        return venue.at(at).send("quote", "MM1", market=market, isin=BOND, bid=bid)["message"]

    assert refusal("09:04:59").endswith("Wait until about 09:05.")
    assert refusal("09:05:00").endswith("Wait until the operator readmits it.")
