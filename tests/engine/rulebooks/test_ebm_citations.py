"""What the EBM rulebook states is cited as stated, and what it leaves open is not."""

import pytest

from engine.readers.articles import load_books
from engine.readers.rulebooks import load_explanations, load_rulebook
from tests.engine.oversight.helpers import told
from tests.engine.oversight.test_commitments import small
from tests.support import BOND, OTHER, Script, bond


def test_the_same_minimum_for_quotes_and_the_lack_of_discretion_to_list_are_stated():
    rules = load_rulebook()["ebm"]
    quote, discretion = rules.book.min_quote_size, rules.membership.listing_discretion
    assert (quote.value, quote.rule, quote.assumed) == (0, "EBM 2.2", False)
    assert (discretion.value, discretion.rule, discretion.assumed) == (False, "EBM 2.1", False)


@pytest.mark.parametrize(
    ("market", "sent", "assumed"),
    [
        ("ebm", "2027-01-08", False),
        ("ebm", "2027-01-11", True),
        ("domestic", "2027-01-28", False),
        ("domestic", "2027-01-29", True),
    ],
)
def test_leaving_the_role_later_than_the_month_after_the_notice_is_an_assumption(market, sent, assumed):
    venue = small().at(f"{sent}T09:00:00")
    venue.do("give_up_role", "MM1", market=market)
    (notice,) = told(venue, "MM1", "You stop being a Market Maker")
    assert notice["citation"]["assumed"] is assumed


@pytest.mark.parametrize("market", ["ebm", "domestic"])
def test_the_role_that_a_firm_has_after_its_notice_is_an_assumption(market):
    venue = small().at("2027-01-08T09:00:00")
    venue.do("give_up_role", "MM1", market=market)
    (notice,) = told(venue.at("2027-02-01T09:00:00"), "MM1", "now has the Price Taker role")
    assert notice["citation"]["assumed"]


@pytest.mark.parametrize(("answers", "stage"), [(False, "decided"), (True, "hearing")])
def test_silence_brings_the_named_measure_even_if_the_operator_called_a_hearing(answers, stage):
    venue = small().at("2027-01-12T09:00:00")
    venue.do("charge", "OPS", market="ebm", participant="MM1", reason="Late", measure="censure", hearing=True)
    if answers:
        venue.do("defend", "MM1", id=1, message="No")
    (case,) = venue.at("2027-01-27T09:00:00").send("sanctions", "OPS").result
    assert case["stage"] == stage


@pytest.mark.parametrize(("market", "article"), [("ebm", "EBM 4.2"), ("domestic", "Domestic 4.2")])
def test_repo_is_refused_under_the_article_on_types_of_contract(market, article):
    assert small().send("repo_terms", "MM1", market=market).refusal[:2] == ("role", article)


def test_a_bond_names_its_assumed_terms_and_a_grey_market_date_is_not_one():
    venue = Script(instruments=[bond(), bond(OTHER, issue="2027-01-19")])
    listed = venue.send("instruments", "MM1", market="ebm").result
    assert {one["isin"]: one["assumed"] for one in listed} == {BOND: ["settlement", "tick"], OTHER: ["tick"]}


def test_hidden_size_and_the_mid_price_book_are_the_operators_to_offer():
    (ebm,) = (book.articles for book in load_books() if book.name == "EBM")
    for number in ("4.4", "4.7"):
        assert "if the operator turns" in ebm[number].explanation.lower()
    assert "leave it to the operator" in load_explanations()["book.hidden_size"]


def test_arbitration_too_soon_or_too_late_cites_its_own_article():
    venue = Script().at("09:00:00")
    appealed, left = (
        venue.do("charge", "OPS", market="ebm", participant=firm, reason="Late", measure="censure").id
        for firm in ("MM1", "MM2")
    )
    venue.at("2027-01-28T09:00:00").do("appeal", "MM1", id=appealed)
    assert venue.send("appeal", "MM1", id=appealed).refusal == ("state", "EBM 7.6", False)
    venue.do("ruling", "OPS", id=appealed, uphold=True)
    venue.clock("2027-04-29T09:00:00")  # the 91st day
    assert venue.send("appeal", "MM1", id=appealed).refusal == ("state", "EBM 7.6", False)
    assert venue.send("appeal", "MM2", id=left).refusal == ("state", "EBM 7.4", False)
