"""Inquiries, hearings, the time to start a case, and fees."""

import pytest

from tests.engine.oversight.helpers import alerts, told
from tests.engine.oversight.test_firms import charged, stage, standing
from tests.engine.oversight.test_membership import proceeding


def inquire(venue, market="italy-cash", ground="abuse", **more):
    return venue.send(
        "inquire", "OPS", market=market, participant="MM1", ground=ground, **{"reason": "Why?"} | more
    )


@pytest.mark.parametrize(("market", "article"), [("italy-cash", "Italy 6"), ("italy-repo", "Italy 14")])
def test_a_firm_suspected_of_abuse_is_questioned_and_may_be_suspended_until_it_is_cleared(
    venue, market, article
):
    venue.rest("MM1", ("100.00", 2))
    number = inquire(venue, market, suspend=True).id
    assert told(venue, "MM1", "Why?")[0]["citation"]["rule"] == article and not told(venue, "MM2", "Why?")
    assert venue.depth() == ([], []) and venue.quote("MM1", ("100.00", 2)).refusal[:2] == (
        "suspended",
        article,
    )
    answers = [
        venue.send("explain", by, id=number, message="A hedge").get("code") for by in ("MM2", "OPS", "MM1")
    ]
    assert answers == ["unknown", "role", None] and ("matter", "1") in alerts(venue)
    venue.do("inquiry_close", "OPS", id=number, satisfied=True)
    assert (standing(venue), proceeding(venue, "MM1")["state"], alerts(venue)) == ("active", "cleared", [])
    assert venue.send("explain", "MM1", id=number, message="More").code == "state"


@pytest.mark.parametrize(
    ("market", "ground", "article"),
    [
        ("italy-cash", "conditions", "Italy 5"),
        ("italy-repo", "conditions", "Italy 13"),
        ("ebm", "conditions", "EBM 3.3"),
        ("domestic", "conditions", "Domestic 3.3"),
        ("bondvision", "conditions", "BondVision 3.3"),
        ("prime", "conditions", "Prime 8"),
    ],
)
def test_a_firm_that_does_not_show_what_is_asked_is_suspended(venue, market, ground, article):
    number = inquire(venue, market, ground).id
    assert proceeding(venue)["citation"]["rule"] == article and standing(venue) == "active"
    assert (
        venue.at("2027-01-19T08:59:59").send("inquiry_close", "OPS", id=number, satisfied=False).code
        == "state"
    )
    assert proceeding(venue.at("2027-01-19T09:00:00"))["state"] == "unanswered"
    venue.do("inquiry_close", "OPS", id=number, satisfied=False)
    assert standing(venue) == "suspended"


@pytest.mark.parametrize(
    ("market", "article", "assumed"),
    [
        ("ebm", "EBM 7.1", True),  # struck out
        ("domestic", "Domestic 7.1", False),
        ("bondvision", "BondVision 7.1", False),
        ("prime", "Prime 23", False),
    ],
)
@pytest.mark.parametrize("ground", ["abuse", "conduct"])
def test_an_inquiry_into_conduct_is_no_sanction(venue, market, article, assumed, ground):
    number = inquire(venue, market, ground).id
    citation = proceeding(venue)["citation"]
    assert (citation["rule"], citation["assumed"]) == (article, assumed)
    venue.do("explain", "MM1", id=number, message="A hedge")
    venue.do("inquiry_close", "OPS", id=number, satisfied=False)
    assert (proceeding(venue)["state"], standing(venue)) == ("not cleared", "active")


def test_clearing_a_firm_lifts_no_suspension_that_has_another_cause(venue):
    first = inquire(venue, suspend=True).id
    second = inquire(venue, ground="conditions").id
    venue.at("2027-01-20T09:00:00").do("inquiry_close", "OPS", id=second, satisfied=False)
    venue.do("inquiry_close", "OPS", id=first, satisfied=True)
    assert standing(venue) == "suspended"


def test_a_refused_inquiry_suspends_nobody(venue):
    assert inquire(venue, suspend=True, reason=" ").code == "terms" and standing(venue) == "active"
    assert (
        venue.send("inquire", "MM2", market="ebm", participant="MM1", ground="abuse", reason="?").code
        == "role"
    )


@pytest.mark.parametrize(
    ("market", "heard_on", "then"),
    [
        ("ebm", "2027-02-03", "2027-03-20"),  # 45 days from the hearing
        ("domestic", "2027-01-29", ""),
        ("bondvision", "2027-01-29", ""),
        ("prime", "2027-01-29", ""),
    ],
)
def test_a_firm_that_asks_to_be_heard_is_heard_before_the_decision(market, heard_on, then):
    venue = charged(market, "2027-01-13T09:00:00")
    venue.do("defend", "MM1", id=1, message="Hear us", hearing=True)
    assert stage(venue.at(f"{heard_on}T08:59:59")) == ("hearing", heard_on)
    assert venue.send("decide", "OPS", id=1, measure="censure").code == "state"
    venue.do("defend", "MM1", id=1, message="It was a fault")
    assert stage(venue.at(f"{heard_on}T09:00:00")) == ("deciding", then) and told(
        venue, "MM1", "has been heard"
    )


@pytest.mark.parametrize("market", ["ebm", "domestic", "prime", "bondvision"])
def test_a_hearings_date_is_marked_as_assumed(market):
    venue = charged(market, "2027-01-13T09:00:00")
    venue.do("defend", "MM1", id=1, message="Hear us", hearing=True)
    venue.at(f"{stage(venue)[1]}T09:00:00")
    (case,) = venue.send("sanctions", "MM1").result
    assert case["timeline"][-1][1].endswith("5 trading days, is a simulator assumption.")
    early = venue.send("decide", "OPS", id=1, measure="censure")
    assert early["assumed"] or "2027 (assumed), not for" in early["message"]


def charge(venue, market="ebm", **more):
    return venue.send("charge", "OPS", market=market, participant="MM1", reason="Spoofing", **more)


def test_a_hearing_that_the_operator_calls_goes_ahead_without_the_firm(venue):
    assert charge(venue, "prime", hearing=True).code == "role"
    assert charge(venue, hearing=True)["ok"]
    assert stage(venue.at("2027-02-03T09:00:00"))[0] == "deciding" and told(venue, "MM1", "did not come")


@pytest.mark.parametrize(
    ("dates", "code"),
    [
        ({"breach_on": "2026-01-12"}, None),
        ({"breach_on": "2026-01-11"}, "state"),
        ({"breach_on": "2024-01-12", "learned_on": "2026-01-12"}, None),
        ({"breach_on": "2024-01-12", "learned_on": "2026-01-11"}, "state"),
        ({"breach_on": "2024-01-11", "learned_on": "2027-01-12"}, "state"),
        ({"breach_on": "2027-01-13"}, "terms"),
    ],
)
def test_an_ebm_case_starts_within_a_year_of_discovery_and_three_of_the_breach(venue, dates, code):
    assert charge(venue, **dates).get("code") == code


@pytest.mark.parametrize("answers", [False, True])
def test_the_measure_named_in_an_ebm_notice_applies_if_the_firm_stays_silent(venue, answers):
    assert charge(venue, "domestic", measure="censure").code == "role"
    assert charge(venue, measure="fine", fine=1).code == "terms"
    assert charge(venue, measure="suspension")["ok"]
    if answers:
        venue.do("defend", "MM1", id=1, message="No")
    venue.at("2027-01-27T09:00:00")
    assert (stage(venue)[0], standing(venue)) == (
        ("deciding", "active") if answers else ("decided", "suspended")
    )


@pytest.mark.parametrize(
    ("market", "paid_on", "state", "interest"),
    [
        ("prime", "2027-02-11", "to pay", "0.00"),
        ("prime", "2027-02-12", "overdue", "465.00"),  # 36,500 × 15% × 31 / 365
        ("italy-cash", "2027-02-12", "overdue", "0.00"),
    ],
)
def test_an_invoice_bears_interest_on_prime_once_it_is_over_thirty_days_old(
    venue, market, paid_on, state, interest
):
    number = venue.do(
        "invoice", "OPS", market=market, participant="MM1", amount=36_500, reason="Membership"
    ).id
    assert (
        told(venue, "MM1", "36,500") and proceeding(venue.at(f"{paid_on}T18:00:00"), "MM1")["state"] == state
    )
    assert alerts(venue) == [("matter", "1")] * (state == "overdue")
    assert [venue.send("pay", by, id=number).get("code") for by in ("MM2", "MM1", "MM1")] == [
        "unknown",
        None,
        "state",
    ]
    assert (proceeding(venue)["interest"], alerts(venue)) == (interest, [])


def test_a_firm_suspended_for_its_silence_on_ebm_may_close_its_positions(venue):
    venue.trade("MM1", "MM2", "101.00", 2)
    charge(venue, measure="suspension")
    venue.at("2027-01-27T09:00:00").rest("MM2", ("100.90", 2), ("101.10", 2))
    assert venue.order("MM1", "buy", "101.10", 2).code == "suspended"
    assert venue.order("MM1", "sell", "100.90", 2).fills


def test_after_an_ebm_hearing_a_further_brief_takes_ten_days_and_restarts_the_forty_five(venue):
    charge(venue, hearing=True)
    venue.do("charge", "OPS", market="ebm", participant="MM2", reason="Layering", hearing=True)
    assert venue.send("defend", "MM1", id=1, message="Wait", brief=True).code == "state"
    venue.at("2027-02-01T09:00:00").do("defend", "MM1", id=1, message="We have logs", brief=True)
    venue.at("2027-02-03T09:00:00")
    assert venue.send("allow_brief", "OPS", id=2).code == "state", "MM2 did not ask"
    assert venue.send("allow_brief", "MM1", id=1).code == "role"
    assert venue.send("allow_brief", "OPS", id=1, days=9).refusal == ("terms", "EBM 7.3", False)
    venue.do("allow_brief", "OPS", id=1)
    assert stage(venue.at("2027-02-13T08:59:59")) == ("brief", "2027-02-13")
    venue.do("defend", "MM1", id=1, message="The logs")
    assert venue.send("decide", "OPS", id=1, measure="censure").code == "state"
    assert stage(venue.at("2027-02-13T09:00:00")) == ("deciding", "2027-03-30")
    assert venue.send("allow_brief", "OPS", id=1).code == "state"


def test_an_ebm_measure_comes_with_its_reasons_and_its_costs():
    venue = charged("ebm", "2027-02-01T09:00:00")
    assert venue.send("decide", "OPS", id=1, measure="none", costs=900).refusal == ("terms", "EBM 7.3", False)
    venue.do("decide", "OPS", id=1, measure="censure", costs=900, reason="The log proves it")
    invoice = proceeding(venue, "MM1")
    assert (invoice["amount"], invoice["citation"]["rule"]) == (900, "EBM 7.3")
    assert told(venue, "MM1", "The log proves it") and not told(venue, "MM2", "The log proves it")
    elsewhere = charged("domestic", "2027-02-01T09:00:00")
    assert elsewhere.send("decide", "OPS", id=1, measure="censure", costs=900).code == "role"


@pytest.mark.parametrize(
    ("uphold", "owed"), [(True, [(900, "to pay"), (400, "to pay")]), (False, [(900, "cancelled")])]
)
def test_the_side_that_loses_an_appeal_bears_the_costs(uphold, owed):
    venue = charged("ebm", "2027-02-01T09:00:00")
    venue.do("decide", "OPS", id=1, measure="censure", costs=900)
    venue.do("appeal", "MM1", id=1)
    assert venue.send("ruling", "OPS", id=1, uphold=False, costs=400).refusal == ("terms", "EBM 7.5", False)
    venue.do("ruling", "OPS", id=1, uphold=uphold, costs=400 * uphold)
    assert [(one["amount"], one["state"]) for one in venue.send("matters", "MM1").result] == owed
