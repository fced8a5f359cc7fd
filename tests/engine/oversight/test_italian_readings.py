"""What MTS Italy's verdicts and refusals claim of the Provisions."""

import pytest

from engine.readers.articles import load_books
from tests.engine.oversight.helpers import dispute, told
from tests.engine.oversight.test_surveillance import market as watched_market
from tests.engine.oversight.test_surveillance import spoof
from tests.support import BOND, M, Script, bond, repo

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


def test_the_article_on_abuse_is_not_cited_for_how_alerts_are_handled():
    venue = spoof(watched_market("italy-cash"), "italy-cash")
    assert venue.send("alert_dismiss", "OPS", id=1, reason=" ").refusal[:2] == ("terms", "protocol")
    venue.do("alert_dismiss", "OPS", id=1, reason="A slip.")
    assert venue.send("alert_inquire", "OPS", id=1).refusal[:2] == ("state", "protocol")


def overnight(fail_percent):
    chances = {"fail_percent": fail_percent, "recovery_percent": 0}
    venue = Script(rules={"italy-repo": {"settlement": chances}}).at("09:00:00")
    where = {"market": "italy-repo", "contract": repo(BOND, "ON")}
    venue.do("quote", "CM1", **where, bid={"rate": "2", "size": 5 * M})
    venue.do("order", "CM2", **where, side="sell", rate="2", size=5 * M, type="fak")
    return venue


def last_step(venue, reference):
    step = venue.do("instruction", "CM2", reference=reference).result["steps"][-1]
    return step["state"], step["citation"]["rule"], step["citation"]["assumed"]


def test_reversing_a_delivery_that_has_settled_is_an_assumption():
    venue = overnight(0).at("16:30:00")
    venue.do("cancel_request", "CM2", trade=1)
    venue.do("cancel_reply", "CM1", trade=1, agree=True)
    assert last_step(venue, "1-S-D") == ("cancelled", "Italy 17", True)
    assert last_step(venue, "1-E-R") == ("cancelled", "Italy 17", False)


def test_that_an_end_leg_fails_with_its_start_is_an_assumption():
    venue = overnight(100).at("2027-01-14T09:00:00")
    assert last_step(venue, "1-S-D") == ("recycled", "Italy 19", False)
    assert last_step(venue, "1-E-R") == ("failed", "Italy 19", True)


@pytest.mark.parametrize(("sector", "taken"), [("government", False), ("agency", True)])
def test_the_75m_pieces_bind_only_the_governments_bonds(sector, taken):
    isins = [f"IT{number:010}" for number in range(3)]
    venue = Script(
        instruments=[bond(isin, kind="fixed", sector=sector, markets=["italy-repo"]) for isin in isins],
        baskets=[{"code": "ITGC", "kind": "gc", "isins": isins}],
    ).at("09:00:00")
    where = {"market": "italy-repo", "contract": repo()}
    venue.do("quote", "CM1", **where, bid={"rate": "2", "size": 600 * M})
    venue.do("order", "CM2", **where, side="sell", rate="2", size=600 * M, type="fak")
    pieces = [[isin, size * M] for isin, size in zip(isins, (50, 50, 500), strict=True)]
    assert venue.send("allocate", "CM2", trade=1, pieces=pieces)["ok"] == taken


def test_the_time_to_reply_to_a_would_be_market_maker_is_not_italy_9s():
    venue = Script().at("09:00:00")
    venue.do("apply", "PT1", market="italy-cash", role="market_maker")
    (file,) = venue.send("matters", "PT1").result
    assert file["citation"]["rule"] == "Italy 9"
    assert "10 working days, is a simulator assumption" in file["timeline"][0][1]


def test_an_early_exclusion_points_to_no_sanction_case_where_there_is_none():
    venue = Script(participants=[{"code": "PT1", "roles": {"italy-cash": "price_taker"}}]).at("09:00:00")
    answer = venue.send("exclude", "OPS", participant="PT1", market="italy-cash", reason="Abuse")
    assert answer.code == "state" and "sanction" not in answer["message"]


@pytest.mark.parametrize(
    ("market", "imposed", "ended"),
    [("italy-cash", "Italy 5", ("Italy 6", True)), ("ebm", "EBM 3.5", ("EBM 3.5", False))],
)
def test_italy_5_suspends_for_short_capital_and_does_not_say_how_that_ends(market, imposed, ended):
    venue = Script(participants=[{"code": "PT1", "roles": {market: "price_taker"}}]).at("09:00:00")
    venue.do("capital", "OPS", participant="PT1", capital=5 * M)
    assert venue.at("2027-04-13T09:00:00").send("apply", "PT1", market=market).refusal == ("state", *ended)
    venue.do("capital", "OPS", participant="PT1", capital=10 * M)
    venue.do("reinstate", "OPS", participant="PT1")
    cited = [(one["citation"]["rule"], one["citation"]["assumed"]) for one in told(venue, "PT1", "PT1 is")]
    assert cited == [(imposed, False), ended]


@pytest.mark.parametrize("cited", ["Italy 10", "Domestic 4.10", "Domestic 7.4", "EBM 4.11"])
def test_an_article_that_counts_failed_months_says_that_they_run_together(cited):
    articles = {name: one for book in load_books() for name, one in book.by_citation().items()}
    assert "Three failed months in a row" in articles[cited].explanation
