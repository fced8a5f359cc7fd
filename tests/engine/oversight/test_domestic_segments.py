"""Where MTS Cash Domestic's articles stop: at a Segment's edge, and at the kind of suspension."""

import re
from contextlib import closing

import pytest

from engine.readers.articles import load_books
from engine.reports.debrief import duty_days
from engine.store.session_file import SessionFile
from tests.engine.oversight.helpers import told
from tests.engine.oversight.test_firms import application
from tests.engine.oversight.test_membership import GERMAN, ON_DOMESTIC, domestic_only, status
from tests.engine.reports.test_contents import report
from tests.support import BOND, M, Script, bond

GILT = "GB0009990019"
ON = {"market": "domestic"}
BONDS = [
    bond(),
    bond(GILT, kind="gilt", segment="uk", markets=["domestic"]),
    bond(GERMAN, kind="fixed", segment="germany", markets=["domestic"]),
]


@pytest.mark.parametrize("days", [["2027-05-28", "2027-05-31"], ["2027-05-31"]])
def test_a_segments_holiday_is_no_missed_day_of_quoting(days):
    """31 May 2027 is a London bank holiday, and the month's last TARGET day."""
    venue = Script(days[0], instruments=BONDS[:2])
    for day in days:
        venue.at(f"{day}T08:00:00")
        isins = [BOND] if day == "2027-05-31" else [BOND, GILT]
        for isin in isins:
            venue.rest("MM1", ("100.95", 5), ("101.00", 5), isin=isin, **ON)
        venue.at("12:45:00")
        for isin in isins:
            venue.do("withdraw", "MM1", isin=isin, **ON)
    venue.at("18:00:00")
    failed = [
        venue.send("commitments", firm, **ON).result["months"][0].get("failed_classes", [])
        for firm in ("MM1", "MM2")
    ]
    assert failed == [[], ["IT", "GB"] if len(days) == 2 else ["IT"]]


@pytest.mark.parametrize(("isin", "assumed"), [(GERMAN, False), (GILT, True)])
def test_the_increment_is_stated_only_in_euros(isin, assumed):
    venue = Script(instruments=BONDS).at("09:00:00")
    assert venue.quote("MM1", ("101.00", 1.2), isin=isin, **ON).refusal == ("size", "Domestic 2.2", assumed)


def test_a_firm_that_never_joined_a_segment_has_not_resigned_from_it():
    venue = Script(instruments=BONDS).at("09:00:00")
    venue.do("admit", "OPS", application=application(ON_DOMESTIC, segment="uk"))
    venue.do("resignation", "OPS", participant="PT1", segment="germany")
    venue.at("2027-04-13T09:00:00")
    rules = [venue.order(firm, "buy", "101.00", 2, isin=GERMAN, **ON).refusal[1] for firm in ("NEW", "PT1")]
    assert rules == ["Domestic 1.1", "Domestic 3.4"]


def test_it_is_its_role_that_bars_registering_with_a_mid_price_only_firm():
    terms = {"isin": BOND, "side": "buy", "price": "101.05", "size": 10 * M, "with": "MID"}
    reply = Script().at("09:00:00").send("register", "MM1", **terms, **ON)
    assert reply.refusal == ("terms", "Domestic 1.1", False)


def test_the_years_wait_is_stated_only_after_a_suspension_under_the_sanction_procedure():
    venue = domestic_only()
    venue.do("suspend", "OPS", participant="PT1", **ON)
    assert venue.send("apply", "PT1", **ON).refusal == ("state", "Domestic 3.5", False)
    venue.at("2027-06-01T09:00:00").do("exclude", "OPS", participant="PT1")
    assert venue.send("apply", "PT1", **ON).refusal == ("state", "Domestic 7.3", True)


def test_the_two_months_cap_needs_no_market_named_for_a_firm_that_has_just_one():
    venue = domestic_only()
    venue.do("suspend", "OPS", participant="MM1", precaution=True)
    assert status(venue.at("2027-03-11T23:59:00"), "MM1") == "suspended"
    assert status(venue.at("2027-03-12T00:00:00"), "MM1") == "active"


def test_a_closed_segment_is_not_shown_as_owed_today():
    script = Script("2027-05-31", instruments=BONDS[:2]).at("09:00:00")
    script.rest("MM1", ("100.95", 5), ("101.00", 5), **ON)
    classes = script.send("commitments", "MM1", **ON).result["classes"]
    assert [one["bond_class"] for one in classes if one.get("closed")] == ["GB"]
    venue = script.interpreter._session.venue
    (day,) = duty_days(venue, venue.floor.markets["domestic"], "MM1")
    assert (day.bonds.hits, day.bonds.out_of) == (1, 1)


def test_a_closed_segment_is_no_duty_today_and_no_shortfall_in_the_month():
    venue = Script("2027-05-03", instruments=BONDS[:2]).at("09:00:00")  # a London bank holiday
    venue.rest("MM1", ("100.95", 5), ("101.00", 5), **ON)
    assert venue.send("duties", "MM1", **ON).result == [BOND]
    venue.at("2027-05-04T09:00:00")
    assert venue.send("duties", "MM1", **ON).result == [BOND, GILT]
    classes = venue.send("commitments", "MM1", **ON).result["classes"]
    assert [one["bond_class"] for one in classes if one.get("unjudged")] == ["GB"]


@pytest.mark.parametrize(
    ("op", "terms", "market", "allowed"),
    [
        ("invoice", {"amount": 500}, "domestic", ["30 days"]),
        ("invoice", {"amount": 500}, "prime", []),  # Annex I states its thirty days
        ("inquire", {"ground": "conduct"}, "domestic", ["5 trading days"]),
    ],
)
def test_a_deadline_that_the_article_does_not_set_is_called_an_assumption(op, terms, market, allowed):
    venue = Script().at("09:00:00")
    venue.do(op, "OPS", participant="MM1", market=market, reason="January", **terms)
    told = venue.send("notices", "MM1").result[-1]["message"]
    assert re.findall("The time allowed, (.*), is a simulator assumption", told) == allowed


def test_execution_quality_gives_the_cost_of_an_order(tmp_path):
    with closing(SessionFile(tmp_path / "day.mtstui")) as file:
        venue = Script(file=file).at("09:00:00")
        venue.rest("MM1", ("100.90", 5), ("101.00", 5), **ON)
        venue.rest("MM2", ask=("101.10", 5), **ON)
        venue.order("PT1", "buy", "101.10", 10, **ON)
        # Half at 5 cents over the mid of 100.95, and half at 15.
        costs = [report(venue, "execution-quality", "cost_cents", by) for by in ("PT1", "OPS", "MM1")]
    assert costs == [[("10.00",)], [("10.00",)], [(None,)]]


def test_a_liquidity_provider_stays_a_primary_dealer_in_another_role():
    venue = Script().at("09:00:00")
    venue.trade("MM1", "LP1", "101.00", 10, **ON)
    number = venue.send("apply", "LP1", role="price_taker", **ON).id
    venue.do("application_answer", "OPS", id=number, accept=True)
    assert set(report(venue, "debt-office", "firm", issuer="IT", **ON)) == {("LP1",)}
    assert venue.send("apply", "LP1", role="liquidity_provider", **ON)["ok"]
    assert venue.send("apply", "PT1", role="liquidity_provider", **ON).refusal[1] == "Domestic 1.1"


@pytest.mark.parametrize(
    ("market", "article", "assumed"),
    [
        ("domestic", "Domestic 7.3", True),
        ("bondvision", "BondVision 7.3", False),
        ("prime", "Prime 25", False),
    ],
)
def test_only_domestic_does_not_state_that_the_decision_waits_for_a_hearing(market, article, assumed):
    venue = Script().at("09:00:00")
    venue.do("charge", "OPS", market=market, participant="MM1", reason="Late reports")
    venue.do("defend", "MM1", id=1, message="Hear us", hearing=True)
    refusals = [
        venue.at(f"2027-01-{day}T09:00:00").send("decide", "OPS", id=1, measure="censure").refusal
        for day in (21, 25)
    ]
    assert refusals == [("state", article, False), ("state", article, assumed)]


@pytest.mark.parametrize(
    ("market", "entity", "assumed"),
    [("domestic", "public_body", True), ("domestic", "bank", False), ("ebm", "public_body", False)],
)
def test_domestic_leaves_public_bodies_to_its_annexes(market, entity, assumed):
    papers = application({market: "price_taker"}, entity=entity)
    criteria = Script().send("criteria", "OPS", application=papers).result
    (kind,) = (one for one in criteria if one["text"].startswith("It is a bank"))
    assert (kind["met"], kind["citation"]["assumed"]) == (True, assumed)


def test_the_end_of_a_market_makers_suspension_cites_the_article_that_sets_it():
    venue = domestic_only()
    venue.do("suspend", "OPS", participant="MM1", precaution=True, **ON)
    assert told(venue, "PT1", "until 12 Mar 2027 at the latest (Domestic 7.3)")


@pytest.mark.parametrize("article", ["Domestic 3.2", "EBM 3.2", "BondVision 3.2"])
def test_admission_is_not_called_enforced_while_no_more_papers_can_be_asked_for(article):
    (found,) = filter(None, (book.by_citation().get(article) for book in load_books()))
    assert found.coverage == "partly enforced"
    assert "more papers" in found.left_out


@pytest.mark.parametrize(
    ("op", "by", "who"), [("resign", "NEW", ON), ("resignation", "OPS", {"participant": "NEW"})]
)
def test_no_notice_is_taken_for_a_segment_that_the_firm_never_joined(op, by, who):
    venue = Script(instruments=BONDS).at("09:00:00")
    venue.do("admit", "OPS", application=application(ON_DOMESTIC, segment="uk"))
    reply = venue.send(op, by, segment="germany", **who)
    assert reply.refusal == ("role", "Domestic 1.1", False)
    assert reply["message"].startswith("NEW never joined MTS Germany.")
    venue.do(op, by, segment="uk", **who)
    assert venue.send(op, by, segment="uk", **who).refusal == ("state", "Domestic 3.4", False)


def listed_roles(venue, firm):
    return next(one["roles"] for one in venue.send("participants", "MM1").result if one["code"] == firm)


def test_a_firm_that_leaves_its_only_segment_is_no_participant():
    venue = Script(instruments=BONDS).at("09:00:00")
    venue.do("admit", "OPS", application=application(ON_DOMESTIC, segment="uk"))
    venue.do("resign", "NEW", segment="uk", **ON)
    assert told(venue, "NEW", "From 12 Apr 2027 it has no Segment")
    assert venue.at("2027-04-09T09:00:00").order("NEW", "buy", "101.00", 2, isin=GILT, **ON)["ok"]
    venue.at("2027-04-12T09:00:00")
    assert status(venue, "NEW") == "resigned" and listed_roles(venue, "NEW") == {}


def test_a_firm_is_a_participant_until_the_last_of_its_segments_notices_has_run():
    venue = Script(instruments=BONDS).at("09:00:00")
    venue.do("resign", "PT1", segment="uk", on="2027-05-04", **ON)
    for segment in venue.send("segments", "PT1", **ON).result.keys() - {"uk"}:
        venue.do("resign", "PT1", segment=segment, **ON)
    assert "domestic" in listed_roles(venue.at("2027-05-03T09:00:00"), "PT1")
    assert listed_roles(venue.at("2027-05-04T09:00:00"), "PT1").keys() == {"ebm", "italy-cash"}


@pytest.mark.parametrize(
    ("terms", "settles", "assumed"),
    [
        ({}, "2027-01-14", False),
        ({"issue": "2027-01-14"}, "2027-01-14", False),
        ({"issue": "2027-01-19"}, "2027-01-19", True),
        ({"kind": "gilt"}, "2027-01-13", True),
    ],
)
def test_a_settlement_date_is_stated_only_if_it_is_the_second_business_day(terms, settles, assumed):
    (listed,) = Script(instruments=[bond(**terms)]).send("instruments", "MM1", **ON).result
    assert (listed["settlement"], "settlement" in listed["assumed"]) == (settles, assumed)
