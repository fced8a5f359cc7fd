"""What the MTS Prime Market Rules say of clients, standing and cancelling."""

import json

import pytest

from tests.engine.oversight.helpers import told
from tests.support import BOND, PARTICIPANTS, M, Script, bond, repo

CLIENT = {"prime": "third_party_client"}
ON = {"market": "prime"}
FIRMS = [
    *PARTICIPANTS,
    {"code": "DL1", "roles": {"prime": "dealer"}},
    *({"code": code, "roles": {"prime": "prime"}} for code in ("PR1", "PR2")),
    *({"code": code, "roles": CLIENT, "prime": "PR1"} for code in ("CL1", "CL2")),
    {"code": "FUND", "roles": CLIENT | {"bondvision": "end_user"}, "prime": "PR1"},
]


@pytest.fixture
def venue():
    return Script(participants=FIRMS).at("09:00:00")


def reinstated_under(venue, firm):
    (notice,) = told(venue, firm, f"{firm} is reinstated")
    return notice["citation"]["rule"], notice["citation"]["assumed"]


def admit(venue, code, prime):
    firm = {"code": code, "roles": CLIENT, "prime": prime}
    papers = {"entity": "other", "capital": 0, "lei": "", "settlement_link": False}
    return venue.send("admit", "OPS", application={"participant": firm, "conformance_tested": False} | papers)


@pytest.mark.parametrize("market", ["prime", "ebm", "domestic", "italy-cash"])
def test_two_requests_are_an_agreement(venue, market):
    trade = venue.trade("MM1", "MM2", "101.00", 5, market=market)["id"]
    venue.at("11:00:00").do("cancel_request", "MM1", trade=trade)
    assert venue.send("cancel_request", "MM1", trade=trade).code == "state"
    venue.do("cancel_request", "MM2", trade=trade)
    assert venue.send("trades", "MM1").result[0]["status"] == "cancelled"


def test_asking_for_different_things_is_no_agreement(venue):
    trade = venue.trade("MM1", "MM2", "101.00", 5, market="italy-cash")["id"]
    venue.do("cancel_request", "MM1", trade=trade, price="100.90")
    assert venue.send("cancel_request", "MM2", trade=trade).code == "state"
    venue.do("cancel_request", "MM2", trade=trade, price="100.90")
    assert venue.send("cancellation", "MM1", trade=trade).result["status"] == "awaiting_operator"


def test_a_prime_on_both_sides_asks_for_both(venue):
    trade = venue.trade("CL1", "CL2", "101.00", 1, **ON)["id"]
    venue.do("cancel_request", "PR1", trade=trade)
    assert venue.send("trades", "CL2").result[0]["status"] == "cancelled"


@pytest.mark.parametrize("market", ["prime", "ebm"])
def test_a_class_halt_goes_by_the_issuers_country_and_not_the_isins(market):
    isin = "XS0009990010"
    venue = Script(instruments=[bond(isin, kind="fixed", issuer_country="FR")]).at("09:00:00")
    assert venue.send("impact", "OPS", market=market, bond_class="FR").result["bonds"] == 1
    venue.do("halt", "OPS", market=market, bond_class="FR")
    assert venue.quote("MM1", ("100.90", 5), market=market, isin=isin).code == "halted"


def test_only_a_sanction_excludes_a_participant(venue):
    venue.do("suspend", "OPS", participant="DL1", **ON)
    venue.at("2027-04-12T09:00:00")
    assert venue.send("exclude", "OPS", participant="DL1").refusal == ("state", "Prime 26", False)


def test_a_precaution_cites_its_own_article_when_no_market_is_named(venue):
    (notice,) = venue.do("suspend", "OPS", participant="DL1", precaution=True).events("notice")
    assert notice["citation"]["rule"] == "Prime 25"
    assert venue.quote("DL1", ("100.90", 1), **ON).refusal == ("suspended", "Prime 25", False)


def test_a_client_that_is_a_member_elsewhere_is_still_no_participant_here(venue):
    assert venue.do("capital", "OPS", participant="FUND", capital=M).events("notice") == []
    (notice,) = venue.do("suspend", "OPS", participant="FUND").events("notice")
    assert notice["citation"]["rule"] == "BondVision 3.5"
    assert venue.quote("FUND", ("100.90", 1), **ON).refusal == ("suspended", "Prime 28", False)


@pytest.mark.parametrize(
    ("firm", "backing", "short"),
    [
        ("DL1", {"parent_capital": 6 * M}, False),
        ("DL1", {"guarantees": 10 * M}, False),
        ("DL1", {"guarantees": 6 * M}, True),
        ("MM1", {"parent_capital": 600 * M}, True),  # its other markets count only its own
    ],
)
def test_a_parent_or_guarantees_go_on_counting_after_admission(venue, firm, backing, short):
    reply = venue.do("capital", "OPS", participant=firm, capital=4 * M, **backing)
    assert bool(reply.events("notice")) == short


def test_only_its_prime_and_the_operator_learn_of_a_client(venue):
    assert admit(venue, "CL3", "PR1")["ok"]
    for op in ("suspend", "reinstate"):
        venue.do(op, "OPS", participant="CL3")
    for query in ("participants", "notices"):
        firms = ("CL1", "CL3", "DL1", "OPS", "PR1", "PR2")
        told = [firm for firm in firms if "CL3" in json.dumps(venue.send(query, firm).result)]
        assert told == ["CL3", "OPS", "PR1"]
    roles = {firm["code"]: firm["roles"] for firm in venue.send("participants", "DL1").result}
    assert roles["FUND"] == {"bondvision": "end_user"}


def test_a_prime_that_has_left_gets_no_new_client(venue):
    venue.do("resign", "PR2", **ON)
    assert admit(venue.at("2027-04-13T09:00:00"), "CL3", "PR2").refusal == ("state", "Prime 3", False)


def test_a_clients_notice_period_is_an_assumption(venue):
    venue.do("resign", "FUND", **ON)
    venue.at("2027-04-13T09:00:00")
    assert venue.quote("FUND", ("100.90", 1), **ON).refusal == ("role", "Prime 6", True)


@pytest.mark.parametrize(("kind", "assumed"), [("fak", False), ("fok", True)])
def test_the_rulebook_states_that_an_order_stops_at_its_limit(venue, kind, assumed):
    (notice,) = venue.order("DL1", "buy", "101.00", 1, kind, isin=BOND, **ON).events("notice")
    assert (notice["citation"]["rule"], notice["citation"]["assumed"]) == ("Prime 17", assumed)


def test_only_a_market_with_market_makers_has_commitments(venue):
    markets = venue.send("status", "MM1").result["markets"]
    assert {one["market"] for one in markets if one.get("commitments")} == {"ebm", "domestic", "italy-cash"}


def test_a_btp_is_a_governments_bond_whatever_its_sector_says(venue):
    terms = bond("IT0009900017", sector="corporate", markets=["prime"])
    papers = {"instrument": terms, "outstanding": 500 * M, "government": False, "investment_grade": True}
    assert venue.send("list", "OPS", prospectus=papers).refusal == ("terms", "Prime 1", False)


@pytest.mark.parametrize(
    ("market", "measure", "public"),
    [
        ("prime", "censure", True),
        ("prime", "suspension", True),
        ("bondvision", "censure", False),
        ("bondvision", "exclusion", True),
        ("domestic", "censure", False),
    ],
)
def test_a_decision_says_how_it_is_made_public(venue, market, measure, public):
    case = venue.do("charge", "OPS", market=market, participant="MM1", reason="Spoofing").id
    notices = venue.at("2027-01-28T09:00:00").do("decide", "OPS", id=case, measure=measure).events("notice")
    (decision,) = [one["message"] for one in notices if "Decision" in one["message"]]
    assert decision.endswith("a notice to every participant." if public else "It stays private.")
    assert ("MM1" in json.dumps(venue.send("notices", "MM2").result)) == public


def test_a_bond_is_judged_by_its_size_and_not_by_what_is_outstanding(venue):
    terms = bond("XS0009990010", kind="fixed", sector="corporate", markets=["prime"])
    papers = {"instrument": terms, "outstanding": 499 * M, "government": False, "investment_grade": True}
    reply = venue.send("list", "OPS", prospectus=papers)
    assert reply.refusal == ("terms", "Prime 13", False) and "Its size is 500m or more" in reply["message"]


@pytest.mark.parametrize(("firm", "rule", "assumed"), [("DL1", "Prime 26", False), ("CL1", "Prime 28", True)])
def test_how_a_suspension_ends_is_cited_from_the_article_that_says_it(venue, firm, rule, assumed):
    venue.do("suspend", "OPS", participant=firm, **ON)
    assert venue.send("apply", firm, **ON).refusal == ("state", rule, assumed)
    venue.do("reinstate", "OPS", participant=firm)
    assert reinstated_under(venue, firm) == (rule, assumed)


@pytest.mark.parametrize(
    ("firm", "cited", "public"), [("DL1", ("Prime 26", False), True), ("FUND", ("Prime 28", True), False)]
)
def test_a_firm_cleared_by_an_inquiry_is_reinstated_before_those_who_saw_it_suspended(
    venue, firm, cited, public
):
    asked = venue.do("inquire", "OPS", participant=firm, ground="abuse", reason="Why?", suspend=True, **ON)
    venue.do("inquiry_close", "OPS", id=asked.id, satisfied=True)
    assert reinstated_under(venue, firm) == cited
    assert len(told(venue, "PR2", firm)) == (2 if public else 0)


@pytest.mark.parametrize(
    ("market", "measure", "cited"),
    [
        ("prime", "suspension", ("Prime 26", False)),
        ("prime", "exclusion", ("simulator assumption", True)),
        ("domestic", "suspension", ("Domestic 7.3", False)),
        ("bondvision", "suspension", ("BondVision 7.3", False)),
        ("ebm", "suspension", ("EBM 7.2", True)),
    ],
)
def test_the_end_of_a_sanction_is_not_put_down_to_the_list_of_sanctions(venue, market, measure, cited):
    case = venue.do("charge", "OPS", market=market, participant="MM1", reason="Spoofing").id
    venue.at("2027-01-28T09:00:00").do("decide", "OPS", id=case, measure=measure)
    venue.do("reinstate", "OPS", participant="MM1")
    assert reinstated_under(venue, "MM1") == cited


def test_a_client_chooses_no_depository_as_it_trades_in_its_primes_name(venue):
    reply = venue.send("depository", "CL1", depository="Euroclear Bank", **ON)
    assert reply.refusal == ("role", "Prime 3", False)


@pytest.mark.parametrize(
    ("market", "rule", "assumed"),
    [
        ("prime", "Prime 26", False),
        ("bondvision", "BondVision 7.3", False),
        ("gcm", "BondVision 7.3", False),
        ("ebm", "EBM 7.2", True),
    ],
)
def test_how_a_sanction_of_suspension_ends_is_stated_only_where_a_rulebook_says(venue, market, rule, assumed):
    case = venue.do("charge", "OPS", market=market, participant="MM1", reason="Spoofing").id
    venue.at("2027-01-28T09:00:00").do("decide", "OPS", id=case, measure="suspension")
    assert venue.send("apply", "MM1", market=market).refusal == ("state", rule, assumed)


def test_the_preview_of_a_suspension_counts_what_clients_do_in_their_primes_name(venue):
    venue.trade("CL1", "DL1", "101.00", 1, **ON)
    venue.rest("CL2", ("100.90", 1), **ON)
    assert venue.rfq(by="CL2", dealers=["DL1"], **ON)["ok"]
    for firm, touched in {"PR1": [1, 1, 1], "CL1": [0, 0, 1], "CL2": [1, 1, 0], "PR2": [0, 0, 0]}.items():
        impact = venue.send("impact", "OPS", participant=firm).result
        assert [impact[name] for name in ("quotes", "requests", "trades")] == touched


@pytest.mark.parametrize(
    ("market", "trades_under", "assumed", "cancelled_under"),
    [
        ("prime", "Prime 13", False, "Prime Annex H"),
        ("ebm", "EBM 2.1", False, "EBM 2.1"),
        ("domestic", "Domestic 2.1", False, "Domestic 2.1"),
        ("italy-cash", "Italy 8", True, "Italy 8"),
    ],
)
def test_trading_before_issue_and_cancelling_a_failed_one_each_cite_their_own_article(
    market, trades_under, assumed, cancelled_under
):
    venue = Script(instruments=[bond(issue="2027-01-20")]).at("09:00:00")
    cited = {one["name"]: one["citation"] for one in venue.send("rules", market=market).result}
    assert (cited["grey_market"]["rule"], cited["grey_market"]["assumed"]) == (trades_under, assumed)
    venue.trade("MM1", "MM2", "101.00", 2, market=market)
    notices = venue.do("auction_withdrawn", "OPS", isin=BOND).events("notice")
    (told,) = [one["citation"] for one in notices if one["to"] == "MM1"]
    assert told == {"rule": cancelled_under, "assumed": False, "topic": "failed_issue"}


def test_repo_is_refused_under_the_annex_that_lists_the_contracts(venue):
    reply = venue.send(
        "repo_order", "DL1", contract=repo(BOND), side="buy", size=M, type="fak", rate="2", **ON
    )
    assert reply.refusal == ("role", "Prime Annex B", False)


@pytest.mark.parametrize("measure", ["none", "censure"])
def test_a_participants_case_does_not_end_its_suspension_as_a_client(measure):
    as_client = {"code": "DLC", "roles": CLIENT, "prime": "PR1", "same_firm_as": "DL1"}
    venue = Script(participants=[*FIRMS, as_client]).at("09:00:00")
    for code in ("DLC", "DL1"):
        venue.do("suspend", "OPS", participant=code, precaution=True, **ON)
    case = venue.do("charge", "OPS", participant="DL1", reason="Spoofing", **ON).id
    venue.at("2027-01-25T09:00:00").do("decide", "OPS", id=case, measure=measure)
    assert venue.quote("DL1", ("100.90", 1), **ON)["ok"]
    assert venue.quote("DLC", ("100.90", 1), **ON).refusal == ("suspended", "Prime 28", False)


@pytest.mark.parametrize(
    ("cause", "market", "rule", "assumed"),
    [
        ("ground", "prime", "Prime 27", False),
        ("precaution", "prime", "Prime 25", False),
        ("sanction", "prime", "Prime 24", False),
        ("resignation", "prime", "Prime 6", False),
        ("ground", "ebm", "EBM 3.5", True),
    ],
)
def test_an_rfq_to_a_barred_dealer_cites_what_barred_it(venue, cause, market, rule, assumed):
    if cause == "sanction":
        case = venue.do("charge", "OPS", market=market, participant="MM1", reason="Spoofing").id
        venue.at("2027-01-25T09:00:00").do("decide", "OPS", id=case, measure="suspension")
    elif cause == "resignation":
        venue.do("resignation", "OPS", participant="MM1")
        venue.clock("2027-04-13T09:00:00")
    else:
        venue.do("suspend", "OPS", market=market, participant="MM1", precaution=cause == "precaution")
    assert venue.rfq(by="CL1", dealers=["MM1"], **ON).refusal == ("terms", rule, assumed)


@pytest.mark.parametrize(
    ("market", "rule", "assumed"), [("ebm", "EBM 3.5", False), ("prime", "EBM 3.5", True)]
)
def test_a_registration_with_a_barred_firm_does_not_reveal_a_client(market, rule, assumed):
    taker = {"code": "BOTH", "roles": CLIENT | {"ebm": "price_taker"}, "prime": "PR1"}
    venue = Script(participants=[*FIRMS, taker]).at("09:00:00")
    venue.do("suspend", "OPS", market=market, participant="BOTH")
    terms = {"isin": BOND, "side": "buy", "price": "101.00", "size": 10 * M, "with": "BOTH"}
    assert venue.send("register", "MM1", market="ebm", **terms).refusal == ("terms", rule, assumed)


def test_a_cancelled_trade_between_two_clients_counts_once_for_their_prime(venue):
    venue.trade("CL1", "CL2", "101.00", 1, **ON)
    incident = venue.do("incident", "OPS", since="08:30:00", **ON).id
    venue.do("incident_end", "OPS", id=incident)
    (notice,) = venue.do("incident_cancel", "OPS", id=incident).events("notice")
    assert "cancelled 1 trade of yours" in notice["message"]
