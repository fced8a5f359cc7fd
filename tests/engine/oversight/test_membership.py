"""Who may join and on what footing: entry criteria, roles, Segments, a firm's several codes, and coming back."""

import pytest

from tests.engine.oversight.helpers import alerts, failed_for_months, firm_line, told
from tests.engine.oversight.test_firms import application, prospectus, standing
from tests.support import BOND, PARTICIPANTS, M, Script, bond

GERMAN, SPANISH = "DE0001102580", "ES0000012K61"
ON_DOMESTIC = {"domestic": "price_taker"}
CLIENT = {"prime": "third_party_client"}


def faults(venue, **papers):
    return [
        line["citation"]["rule"] for line in venue.send("criteria", "OPS", **papers).result if not line["met"]
    ]


def role(venue, firm, market):
    return firm_line(venue, firm, market)["role"]


def proceeding(venue, by="OPS"):
    return venue.send("matters", by).result[-1]


def domestic_only():
    firms = [{"code": "MM1", "roles": {"domestic": "market_maker"}}, {"code": "PT1", "roles": ON_DOMESTIC}]
    return Script(participants=firms).at("09:00:00")


@pytest.fixture
def segments():
    bonds = [
        bond(isin, kind="fixed", markets=["domestic"], segment=name)
        for isin, name in ((GERMAN, "germany"), (SPANISH, "spain"))
    ]
    return Script(instruments=bonds).at("09:00:00")


@pytest.mark.parametrize(
    ("given", "unmet"),
    [
        (application(ON_DOMESTIC), []),
        (application(ON_DOMESTIC, entity="investment_firm"), ["Domestic 3.1"]),
        (application(ON_DOMESTIC, entity="investment_firm", primary_dealer=True), []),
        (application(ON_DOMESTIC, entity="investment_firm", primary_dealer_elsewhere=2), ["Domestic 3.1"]),
        (application(ON_DOMESTIC, entity="investment_firm", primary_dealer_elsewhere=3), []),
        (application(ON_DOMESTIC, entity="investment_firm", discretion=True), []),
        (application(entity="other", discretion=True), ["EBM 3.1"]),
        (application({"domestic": "liquidity_provider"}), ["Domestic 1.1"]),
        (application({"domestic": "liquidity_provider"}, primary_dealer=True), []),
        (application({"domestic": "mid_price_only"}), ["Domestic 3.1"]),
        (application({"domestic": "mid_price_only", "ebm": "price_taker"}), []),
        (application({"domestic": "mid_price_only"}, member_elsewhere=True), []),
    ],
)
def test_domestic_asks_for_a_primary_dealer_and_of_mid_price_only_for_another_market(venue, given, unmet):
    assert faults(venue, application=given) == unmet


def test_domestic_names_primary_dealers_and_not_investment_firms_among_those_who_may_join(venue):
    figures = {one["name"]: one["value"] for one in venue.send("rules", market="domestic").result}
    assert figures["membership.entities"] == "bank, primary dealer, public body"


@pytest.mark.parametrize(
    ("given", "unmet"),
    [
        (application(fit_and_proper=False), ["EBM 3.1"]),
        (application({"italy-cash": "price_taker"}, contacts_named=False), ["Italy 4"]),
        (application({"italy-repo": "dealer"}, contacts_named=False), ["Italy 12"]),
        (application({"bondvision": "dealer"}, group_consent=True), []),
        (application({"bondvision": "dealer"}, market_maker_elsewhere=True), []),
        (application({"bondvision": "dealer"}, member_elsewhere=True), ["BondVision 3.1"]),
        (application({"prime": "dealer"}, capital=4 * M, parent_capital=6 * M), []),
        (application({"prime": "dealer"}, capital=4 * M, guarantees=6 * M), ["Prime 4"]),
        (application({"prime": "dealer"}, capital=0, guarantees=10 * M), []),
        (application(capital=4 * M, parent_capital=6 * M), ["EBM 3.1"]),
    ],
)
def test_staff_contacts_a_group_and_guarantees_count_where_the_rulebook_says_so(venue, given, unmet):
    assert faults(venue, application=given) == unmet


@pytest.mark.parametrize(
    ("given", "unmet"),
    [
        (prospectus(listed_elsewhere=False, transferable=False, at_depository=False), ["EBM 2.1"] * 3),
        (prospectus(transferable=False, discretion=True), ["EBM 2.1"]),
        (prospectus("domestic", listed_elsewhere=False), []),
        (prospectus("domestic", at_depository=False), ["Domestic 2.1"]),
        (prospectus("bondvision", listed_elsewhere=False), ["BondVision 2.1"]),
        (prospectus("bondvision", listed_elsewhere=False, discretion=True), []),
        (prospectus("gcm", transferable=False), ["BondVision 2.1"]),
        (prospectus("gcm", transferable=False, discretion=True), []),
    ],
)
def test_a_bond_must_be_listed_elsewhere_transferable_and_at_a_depository(venue, given, unmet):
    assert faults(venue, prospectus=given) == unmet


def test_an_application_is_due_a_reply_in_ten_working_days_and_a_rejection_a_reason(venue):
    number = venue.do("application", "OPS", application=application(capital=M)).id
    assert proceeding(venue)["deadline"] == "2027-01-26T09:00:00" and alerts(venue) == [("matter", "1")]
    assert venue.send("application", "OPS", application=application()).code == "state"
    assert venue.send("application_answer", "OPS", id=number, accept=True).refusal[1] == "EBM 3.1"
    assert venue.send("application_answer", "OPS", id=number, accept=False).refusal == (
        "terms",
        "EBM 3.2",
        False,
    )
    venue.do("application_answer", "OPS", id=number, accept=False, reason="Too little capital")
    again = venue.do("application", "OPS", application=application()).id
    assert not venue.at("2027-02-01T09:00:00").send("status", "NEW")["ok"], "lateness admits nobody"
    venue.do("application_answer", "OPS", id=again, accept=True)
    assert role(venue, "NEW", "ebm") == "price_taker" and alerts(venue) == []
    assert venue.send("matters", "MM1").result == []


def test_a_firm_leaves_one_segment_after_three_months_and_keeps_the_others(segments):
    venue, german = segments, {"market": "domestic", "isin": GERMAN}
    assert venue.send("resignation", "OPS", participant="MM1", segment="mars").code == "unknown"
    assert venue.send("resignation", "OPS", participant="EU1", segment="germany").code == "role"
    assert (
        venue.send("resignation", "OPS", participant="MM1", segment="germany", on="2027-04-11").code
        == "terms"
    )
    venue.do("resignation", "OPS", participant="MM1", segment="germany")
    assert venue.at("2027-04-09T09:00:00").quote("MM1", ("100.00", 2), **german)["ok"]
    venue.at("2027-04-12T09:00:00")
    assert venue.quote("MM1", ("100.00", 2), **german).refusal == ("role", "Domestic 3.4", False)
    terms = {"with": "MM1", "side": "buy", "size": 5 * M, "price": "101.00"}
    assert venue.send("register", "MM2", **german, **terms).code == "role"
    assert venue.quote("MM1", ("100.00", 2), market="domestic", isin=SPANISH)["ok"]
    assert venue.send("duties", "MM1", market="domestic").result == [SPANISH]


def test_a_firm_may_join_just_one_segment(segments):
    segments.do("admit", "OPS", application=application(ON_DOMESTIC, segment="spain"))
    sent = [
        segments.order("NEW", "buy", "101.00", 2, market="domestic", isin=isin) for isin in (GERMAN, SPANISH)
    ]
    assert [reply.get("code") for reply in sent] == ["role", None]


def with_code(roles, code, **more):
    papers = application(roles, code)
    return papers | {"participant": papers["participant"] | more}


def test_one_firm_holds_all_three_roles_on_prime_and_stands_or_falls_as_one():
    firms = [*PARTICIPANTS, {"code": "PR1", "roles": {"prime": "prime"}}]
    venue = Script(participants=firms).at("09:00:00")
    venue.do("admit", "OPS", application=with_code({"prime": "prime"}, "MM1P", same_firm_as="MM1"))
    venue.do("admit", "OPS", application=with_code(CLIENT, "MM1C", same_firm_as="MM1", prime="PR1"))
    for roles, first in (
        ({"prime": "prime"}, "MM1"),
        ({"prime": "dealer"}, "MM1P"),
        ({"prime": "prime"}, "PT1"),
    ):
        assert (
            venue.send("admit", "OPS", application=with_code(roles, "X", same_firm_as=first)).code == "terms"
        )
    both = {"bid": ("100.90", 1), "ask": ("101.20", 1), "market": "prime"}
    assert [venue.quote(code, **both).get("code") for code in ("MM1", "MM1P", "MM1C")] == [
        None,
        "role",
        "role",
    ]
    assert venue.trade("MM1C", "MM2", "101.10", 1, market="prime")["buyer"] == "PR1"
    venue.do("suspend", "OPS", participant="MM1P", market="prime")
    codes = ("MM1", "MM1P", "MM1C", "PR1")
    assert [venue.send("status", code).result["barred"] for code in codes] == [True, True, True, False]
    assert venue.depth("MM2", "prime") == ([], [])
    venue.do("reinstate", "OPS", participant="MM1")
    assert not any(venue.send("status", code).result["barred"] for code in codes)


def test_a_client_is_admitted_once_its_prime_has_vetted_it_and_can_be_suspended_alone():
    venue = Script(participants=[{"code": "PR1", "roles": {"prime": "prime"}}]).at("09:00:00")
    papers = with_code(CLIENT, "CL1", prime="PR1") | {"capital": 0, "settlement_link": False}
    assert venue.send("admit", "OPS", application=papers | {"vetted": False}).refusal == (
        "terms",
        "Prime 9",
        False,
    )
    venue.do("admit", "OPS", application=papers)
    venue.do("suspend", "OPS", participant="CL1", market="prime")
    assert venue.order("CL1", "buy", "101.00", 1, market="prime").refusal == ("suspended", "Prime 28", False)
    assert firm_line(venue, "PR1", "prime")["standing"] is None


@pytest.mark.parametrize(
    ("market", "article"),
    [("ebm", "EBM 3.5"), ("domestic", "Domestic 3.5"), ("gcm", "BondVision 3.5"), ("prime", "Prime 27")],
)
def test_a_suspension_cites_the_market_that_imposed_it(venue, market, article):
    venue.do("suspend", "OPS", participant="MM1", market=market)
    assert told(venue, "PT1", "MM1 is suspended")[0]["citation"]["rule"] == article
    assert venue.quote("MM1", ("100.00", 2), market="italy-cash").refusal == ("suspended", article, True)
    assert venue.send("suspend", "OPS", participant="MID", market="ebm").code == "role"


def status(venue, firm):
    return firm_line(venue, firm, "domestic")["standing"]["status"]


def test_a_domestic_market_maker_is_suspended_for_two_months_at_most():
    venue = domestic_only()
    for firm in ("MM1", "PT1"):
        venue.do("suspend", "OPS", participant=firm, market="domestic", precaution=True)
    venue.do("charge", "OPS", market="domestic", participant="MM1", reason="Spoofing")
    # The sanction does not start the two months again.
    venue.at("2027-02-01T09:00:00").do("decide", "OPS", id=1, measure="suspension")
    assert status(venue.at("2027-03-11T23:59:00"), "MM1") == "suspended"
    assert (status(venue.at("2027-03-12T00:00:00"), "MM1"), status(venue, "PT1")) == ("active", "suspended")


def test_the_cap_does_not_let_back_a_market_maker_that_lacks_capital():
    venue = domestic_only()
    venue.do("capital", "OPS", participant="MM1", capital=M)
    venue.at("2027-03-01T09:00:00").do("suspend", "OPS", participant="MM1", market="domestic")
    assert status(venue.at("2027-06-01T09:00:00"), "MM1") == "suspended"


@pytest.mark.parametrize("excluded", [False, True])
def test_on_domestic_a_firm_may_apply_again_a_year_after_its_suspension(excluded):
    venue = domestic_only()
    assert venue.send("apply", "PT1", market="domestic").code == "state"
    venue.do("suspend", "OPS", participant="PT1", market="domestic", precaution=True)
    if excluded:
        venue.at("2027-06-01T09:00:00").do("exclude", "OPS", participant="PT1")
    early = venue.at("2028-01-11T09:00:00").send("apply", "PT1", market="domestic")
    assert early.refusal == ("state", "Domestic 7.3", False)
    number = venue.at("2028-01-12T09:00:00").do("apply", "PT1", market="domestic").id
    venue.do("application_answer", "OPS", id=number, accept=True)
    assert status(venue, "PT1") == "active"


def test_a_dealer_loses_that_role_alone_and_may_apply_for_it_again(venue):
    shown = {"market": "bondvision", "isin": BOND, "to": ["EU1"], "bid": {"price": "100.900"}}
    venue.do("inventory", "MM1", **shown)
    who = {"market": "bondvision", "participant": "MM1"}
    assert venue.send("demote", "OPS", **who).refusal == ("terms", "BondVision 3.5", False)
    venue.do("demote", "OPS", **who, reason="It never answers")
    assert venue.send("indications", "EU1", market="bondvision").result == [] and told(
        venue, "MM1", "never answers"
    )
    assert venue.send("inventory", "MM1", **shown).code == "role" and not venue.rfq()["ok"]
    assert standing(venue) == "active" and venue.quote("MM1", ("100.00", 2))["ok"]
    assert venue.send("demote", "OPS", **who, reason="Again").code == "role"
    assert venue.send("apply", "EU1", market="bondvision", role="dealer").refusal[1] == "BondVision 3.1"
    number = venue.do("apply", "MM1", market="bondvision", role="dealer").id
    venue.do("application_answer", "OPS", id=number, accept=True)
    assert venue.rfq()["ok"]


def test_a_dealers_role_can_be_suspended_until_a_day(venue):
    who = {"market": "bondvision", "participant": "MM1", "reason": "Stale prices"}
    assert venue.send("demote", "OPS", **who, until="2027-01-12").code == "terms"
    venue.do("demote", "OPS", **who, until="2027-01-14")
    assert role(venue.at("2027-01-13T18:00:00"), "MM1", "bondvision") == "end_user"
    assert role(venue.at("2027-01-14T08:00:00"), "MM1", "bondvision") == "dealer"


def test_a_primary_dealer_is_struck_off_once_the_ministry_is_heard_and_may_apply_again():
    firms = [
        {"code": f"MM{n}", "roles": {"italy-cash": "market_maker"}, "primary_dealer": True}
        for n in range(1, 4)
    ]
    venue = Script(participants=firms).at("09:00:00")
    failed_for_months(venue.interpreter._session.venue.ledger, "MM1")
    who = {"market": "italy-cash", "participant": "MM1", "reason": "No quotes since May"}
    assert venue.send("demote", "OPS", **who).refusal == ("state", "Italy 10", False)
    venue.do("demote", "OPS", **who, ministry_heard=True)
    number = venue.do("apply", "MM1", market="italy-cash", role="market_maker", message="New systems").id
    file = proceeding(venue, "MM1")
    assert file["citation"]["rule"] == "Italy 9" and "No quotes since May" in file["timeline"][0][1]
    assert venue.send("application_answer", "MM1", id=number, accept=True).code == "role"
    venue.do("application_answer", "OPS", id=number, accept=True)
    line = firm_line(venue, "MM1", "italy-cash")
    assert (line["role"], line["demotable"], line["failed_months"]) == ("market_maker", False, 1)


@pytest.mark.parametrize(
    ("by", "market", "wanted", "code"),
    [
        ("PT1", "ebm", "price_taker", "terms"),
        ("PT1", "ebm", "dealer", "terms"),
        ("PT1", "bondvision", "dealer", "role"),
        ("MM1", "ebm", "price_taker", "state"),
        ("MM1", "prime", "prime", "role"),
        ("OPS", "ebm", "market_maker", "role"),
    ],
)
def test_a_role_that_cannot_be_had_cannot_be_applied_for(venue, by, market, wanted, code):
    assert venue.send("apply", by, market=market, role=wanted).code == code


@pytest.mark.parametrize(
    ("roles", "code"),
    [({"ebm": "price_taker"}, "terms"), (ON_DOMESTIC, None), ({"bondvision": "end_user"}, None)],
)
def test_only_ebm_owes_a_rejected_applicant_its_reasons(venue, roles, code):
    number = venue.do("application", "OPS", application=application(roles)).id
    assert venue.send("application_answer", "OPS", id=number, accept=False).get("code") == code


def test_the_time_to_reply_to_a_change_of_role_is_an_assumption(venue):
    venue.do("apply", "PT1", market="ebm", role="market_maker")
    assert proceeding(venue)["citation"]["assumed"]


@pytest.mark.parametrize("op", ["suspend", "exclude"])
def test_a_client_is_barred_at_once_and_its_firms_other_roles_are_not(op):
    venue = Script(participants=[*PARTICIPANTS, {"code": "PR1", "roles": {"prime": "prime"}}]).at("09:00:00")
    venue.do("admit", "OPS", application=with_code(CLIENT, "MM1C", same_firm_as="MM1", prime="PR1"))
    assert venue.send("exclude", "OPS", participant="MM1", market="prime").code == "state"
    venue.do(op, "OPS", participant="MM1C", market="prime")
    assert venue.quote("MM1", ("100.00", 2), market="prime")["ok"]
    venue.do("suspend", "OPS", participant="MM1", market="prime")
    assert venue.send("reinstate", "OPS", participant="MM1C").code == "state"
    venue.do("reinstate", "OPS", participant="MM1")
    assert venue.order("MM1C", "buy", "101.00", 1, market="prime").refusal == ("suspended", "Prime 28", False)


def test_the_role_that_a_dealer_is_left_with_is_shown_as_assumed(venue):
    reply = venue.do("demote", "OPS", market="bondvision", participant="MM1", reason="Stale prices")
    assumed = {"End User" in one["message"]: one["citation"]["assumed"] for one in reply.events("notice")}
    assert assumed == {True: True, False: False}
