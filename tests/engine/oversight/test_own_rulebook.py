"""Cases and standing go by the rulebook of their own market, and say so only where it does."""

import pytest

from tests.engine.oversight.helpers import (
    ask_and_answer,
    case,
    dispute,
    repo_trade,
    rfq_trade,
    statuses,
    told,
)
from tests.engine.oversight.test_suspension_causes import decided, status
from tests.support import BOND, INSTRUMENTS, PARTICIPANTS, M, Script, bond, repo

GILT, LINKER = "GB00BMV7TC88", "IT0005588881"
FLAT = [["100.95", "101.05"]] * 3
ON_PRIME = [
    {"code": "PR1", "roles": {"prime": "prime"}},
    {"code": "CL1", "roles": {"prime": "third_party_client"}, "prime": "PR1", "credit_line": 50 * M},
    {"code": "PR2", "roles": {"prime": "prime"}, "same_firm_as": "MM1"},
    {"code": "DL1", "roles": {"prime": "dealer"}},
]


@pytest.fixture
def venue():
    return Script(participants=[*PARTICIPANTS, *ON_PRIME]).at("09:00:00")


def cited(record):
    return record["citation"]["rule"], record["citation"]["assumed"]


@pytest.mark.parametrize(
    ("market", "outsider", "rule"),
    [
        ("ebm", "EU1", "EBM 4.10"),
        ("domestic", "DL1", "Domestic 4.9"),
        ("italy-cash", "EU1", "Italy 8"),
        ("prime", "PT1", "Prime Annex H"),
        ("prime", "CL1", "Prime Annex H"),
        ("prime", "PR2", "Prime Annex H"),  # the seller under another code
    ],
)
def test_only_participants_of_the_market_are_polled(venue, market, outsider, rule):
    ask_and_answer(venue, venue.trade("MM2", "MM1", "101.00", 5, market=market), "buyer", False)
    poll = {"trade": 1, "quotes": FLAT}
    refused = venue.send("cancel_poll", "OPS", **poll, dealers=["MM3", "MM4", outsider])
    assert refused.refusal == ("terms", rule, False)
    venue.do("cancel_poll", "OPS", **poll, dealers=["MM3", "MM4", "MM5"])


@pytest.mark.parametrize("market", ["ebm", "domestic", "prime", "italy-cash", "bondvision"])
@pytest.mark.parametrize("step", [{"op": "cancel_reply", "agree": True}, {"op": "cancel_request"}])
def test_a_poll_under_way_bars_no_agreement(venue, market, step):
    trade = (
        rfq_trade(venue, "101")
        if market == "bondvision"
        else venue.trade("MM2", "MM1", "101", 5, market=market)
    )
    ask_and_answer(venue, trade, "buyer", False)
    venue.at("09:20:00").do("cancel_request", trade["buyer"], trade=1)
    assert venue.send("cancel_reply", "MM1", trade=1, agree=False).code == "state"
    assert case(venue, trade)["status"] == "awaiting_poll"
    venue.do(by="MM1", trade=1, **step)
    assert statuses(venue) == ["cancelled"]


def test_the_thirty_minutes_on_italy_repo_run_on_after_the_close(venue):
    first, second = (repo_trade(venue.at("18:40:00"), "2", 10) for _ in range(2))
    venue.at("19:10:00").do("cancel_request", "MM1", trade=first["id"])
    assert venue.at("19:10:01").send("cancel_request", "MM1", trade=second["id"]).code == "phase"


@pytest.mark.parametrize(
    ("market", "price", "verdict"),
    [
        ("ebm", "100.50", ("EBM 4.10", False)),
        ("italy-cash", "101.00", ("Italy 8", False)),
        ("italy-cash", "100.50", ("Italy 8", True)),  # far off, but in the buyer's favour
    ],
)
def test_a_verdict_that_rests_on_our_reading_says_so(venue, market, price, verdict):
    found = dispute(venue, venue.trade("MM2", "MM1", price, 5, market=market), "buyer", quotes=FLAT)
    assert (found["status"], cited(found)) == ("stands", verdict)


def test_italys_band_and_a_missed_decision_are_assumptions(venue):
    sides = {"bid": {"price": "100.9"}, "ask": {"price": "101.1"}}
    venue.do("inventory", "MM3", market="bondvision", isin=BOND, to=["EU1"], **sides)
    by_band = dispute(venue, venue.trade("MM2", "MM1", "101.00", 5, market="italy-cash"), "buyer")
    assert (by_band["test"], cited(by_band)) == ("bv_mid", ("Italy 8", True))
    trade = venue.trade("MM2", "MM1", "101.00", 5)
    dispute(venue, trade, "buyer")
    assert cited(case(venue.at("10:00:00"), trade)) == ("EBM 4.10", True)


@pytest.mark.parametrize(
    ("market", "rule"),
    [("ebm", ("EBM 4.10", True)), ("domestic", ("Domestic 4.9", False)), ("italy-cash", ("Italy 8", False))],
)
def test_naming_the_parties_is_struck_out_on_ebm(venue, market, rule):
    venue.trade("CM2", "CM1", "101.00", 5, market=market)
    venue.do("cancel_request", "CM2", trade=1)
    venue.do("reveal", "OPS", trade=1)
    assert cited(told(venue, "CM1", "named the parties")[0]) == rule


def test_a_withdrawn_auction_cancels_each_trade_under_its_own_rulebook():
    venue = Script(instruments=[bond(issue="2027-01-20")]).at("09:00:00")
    for market in ("italy-cash", "ebm"):
        venue.trade("MM2", "MM1", "101.00", 5, market=market)
    rfq_trade(venue, "101")
    venue.do("auction_withdrawn", "OPS", isin=BOND)
    assert {cited(one) for one in told(venue, "MM1", "has cancelled")} == {
        ("Italy 8", False),
        ("EBM 2.1", False),
        ("simulator assumption", True),
    }


@pytest.mark.parametrize("measure", ["suspension", "exclusion"])
def test_a_sanctioned_firm_closes_out_in_any_book_but_never_beyond_what_it_holds(venue, measure):
    venue.trade("PT1", "MM1", "101.00", 8)
    decided(venue, measure, firm="PT1")
    sale = {"market": "ebm", "isin": BOND, "side": "sell", "price": "101", "size": 5 * M}
    assert venue.send("register", "PT1", **sale, **{"with": "MM1"}).refusal == ("suspended", "EBM 7.2", True)
    venue.do("mid_order", "PT1", **sale, type="fas")
    for size in (2, 3):
        venue.rest("PT1", ask=("101.20", size))
    beyond = [venue.quote("PT1", ask=("101.20", 1), ref="2"), venue.order("PT1", "sell", "100.90", 1)]
    assert {one.refusal for one in beyond} == {("suspended", "EBM 7.2", False)}
    assert all("its traded position" in one["message"] for one in beyond)
    venue.do("withdraw", "PT1", market="ebm", isin=BOND)
    venue.rest("MM1", ("100.90", 5))
    assert venue.order("PT1", "sell", "100.90", 3).fills == [("MM1", "PT1", "100.90", 3)]


@pytest.mark.parametrize(
    ("market", "refusal"),
    [
        ("ebm", None),
        ("prime", None),
        ("gcm", ("state", "BondVision 7.3", False)),
        ("domestic", ("state", "Domestic 7.3", True)),  # its year runs from a suspension
    ],
)
def test_the_wait_to_come_back_is_that_of_the_rulebook_that_excluded(venue, market, refusal):
    decided(venue, "exclusion", market, firm="MM2")
    reply = venue.send("reinstate", "OPS", participant="MM2")
    assert (None if reply["ok"] else reply.refusal) == refusal


def test_an_exclusion_follows_the_rulebook_of_the_suspension(venue):
    venue.do("suspend", "OPS", participant="MM2", market="ebm")
    assert venue.send("exclude", "OPS", participant="MM2").refusal == ("state", "EBM 3.6", False)
    venue.at("2027-03-12T09:00:00").do("exclude", "OPS", participant="MM2")
    venue.do("reinstate", "OPS", participant="MM2")
    assert status(venue, "MM2") == "active"


def test_a_barred_firm_is_refused_under_the_market_that_it_tries(venue):
    venue.do("capital", "OPS", participant="MM2", capital=M)
    venue.at("2027-04-14T09:00:00").rfq(dealers=["MM1", "MM3"])
    venue.do("suspend", "OPS", participant="MM3")
    assert venue.send("rfq_quote", "MM3", rfq=1, prices=["101"]).refusal[1:] == ("BondVision 3.5", False)
    markets = {"ebm": "EBM 3.5", "domestic": "Domestic 3.5", "italy-cash": "Italy 5", "prime": "Prime 27"}
    for market, rule in markets.items():
        assert venue.quote("MM2", ("100", 2), market=market).refusal[1:] == (rule, False)
    # BondVision asks for no capital.
    assert venue.send("inventory", "MM2", market="bondvision", isin=BOND, to=["EU1"]).refusal[2]


def test_a_precaution_on_prime_is_under_article_25(venue):
    venue.do("suspend", "OPS", participant="MM2", market="prime", precaution=True)
    assert venue.quote("MM2", ("100", 2), market="prime").refusal == ("suspended", "Prime 25", False)


def test_a_client_answers_to_article_28_and_needs_no_capital(venue):
    venue.do("capital", "OPS", participant="CL1", capital=0)
    assert venue.at("2027-05-03T09:00:00").order("CL1", "buy", "101", 1, market="prime")["ok"]
    venue.do("suspend", "OPS", participant="CL1")
    assert venue.order("CL1", "buy", "101", 1, market="prime").refusal == ("suspended", "Prime 28", False)
    venue.do("exclude", "OPS", participant="CL1")


@pytest.mark.parametrize(
    ("market", "public"), [("prime", [("Prime 25", False)]), ("bondvision", []), ("gcm", [])]
)
def test_who_is_told_of_a_censure(venue, market, public):
    decided(venue, "censure", market)
    assert [cited(one) for one in told(venue, "MM2", "censured")] == public


@pytest.mark.parametrize(
    ("market", "rule"), [("ebm", ("EBM 7.4", False)), ("domestic", ("Domestic 7.3", True))]
)
def test_a_late_appeal_cites_the_article_on_appeals(venue, market, rule):
    number = decided(venue, "censure", market)
    assert venue.at("2027-03-01T09:00:00").send("appeal", "MM1", id=number).refusal == ("state", *rule)


@pytest.mark.parametrize(
    ("firm", "rule"), [("EU1", ("BondVision 3.3", False)), ("DL1", ("simulator assumption", True))]
)
def test_an_untested_algorithm_is_refused_under_the_firms_own_rulebook(venue, firm, rule):
    assert venue.send("algorithm", firm, name="Mine", tested=False).refusal[1:] == rule


@pytest.mark.parametrize(("market", "settles"), [("prime", "2027-05-03"), ("ebm", "2027-05-04")])
def test_prime_settles_every_currency_on_target_days(market, settles):
    # London is shut on Monday 3 May 2027, and TARGET is not.
    venue = Script("2027-04-30", instruments=[bond(GILT, kind="gilt")]).at("09:00:00")
    assert venue.trade("MM2", "MM1", "101.00", 5, market=market, isin=GILT)["settlement_date"] == settles
    steps = venue.at("2027-05-05T09:00:00").send("instruction", "MM2", reference="1-T-R").result["steps"]
    assert steps[1]["time"][:10] == settles


@pytest.mark.parametrize(
    ("market", "rule"),
    [
        ("domestic", ("Domestic 4.3", False)),
        ("prime", ("Prime 11", False)),
        ("italy-cash", ("Italy 7", True)),
    ],
)
def test_only_some_rulebooks_name_the_target_calendar(venue, market, rule):
    good_friday = venue.at("2027-03-26T10:00:00")
    assert good_friday.quote("MM1", ("100", 2), market=market).refusal == ("phase", *rule)


@pytest.mark.parametrize(("at", "assumed"), [("07:45:00", False), ("08:05:00", True)])
def test_barring_registration_in_the_offer_phase_is_an_assumption(at, assumed):
    terms = {"market": "ebm", "isin": BOND, "side": "buy", "price": "101", "size": 5 * M, "with": "MM1"}
    assert Script().at(at).send("register", "MM2", **terms).refusal == ("phase", "EBM 4.3", assumed)


def test_prime_knows_a_governments_own_currency_by_its_issuer(venue):
    terms = bond("XS1234567896", kind="fixed", markets=["prime"], issuer_country="IT")
    prospectus = {"instrument": terms, "outstanding": 900 * M, "government": True, "investment_grade": True}
    assert venue.send("list", "OPS", prospectus=prospectus).refusal == ("terms", "Prime 1", False)


def test_a_linker_is_not_allocated_on_italy_before_its_index_is_known():
    bonds = [*INSTRUMENTS, bond(LINKER, kind="btpei", base_index="97")]
    basket = {"code": "ITGC", "kind": "gc", "isins": [BOND, LINKER]}
    venue = Script(instruments=bonds, baskets=[basket]).at("09:00:00")
    trades = [repo_trade(venue, "2", 10, one) for one in (repo(), repo(start="2027-06-01", end="2027-06-08"))]
    replies = [venue.send("allocate", "MM2", trade=one["id"], pieces=[[LINKER, 10 * M]]) for one in trades]
    assert [reply.get("code") for reply in replies] == [None, "terms"]


@pytest.mark.parametrize("market", ["ebm", "domestic"])
@pytest.mark.parametrize("at", ["07:45:00", "17:45:00"])
def test_a_registration_out_of_hours_is_told_that_its_wait_for_the_open_is_assumed(market, at):
    venue, terms = (
        Script().at(at),
        {"market": market, "isin": BOND, "side": "buy", "price": "101", "size": 5 * M},
    )
    refused = venue.send("register", "MM2", **terms, **{"with": "MM1"})
    assert (
        "from 08:15" in refused["message"] and "Offer phase is a simulator assumption" in refused["message"]
    )
    assert "assumption" not in venue.order("MM2", "buy", "101", 5, market=market)["message"]


@pytest.mark.parametrize(
    ("market", "cited"),
    [
        ("ebm", ("EBM 4.1", True)),
        ("domestic", ("Domestic 4.1", True)),
        ("bondvision", ("BondVision 4.1", True)),
        ("gcm", ("BondVision 4.1", True)),
        ("prime", ("Prime 12", True)),
    ],
)
def test_refusing_an_early_open_or_close_is_assumed_where_the_listed_powers_are_examples(market, cited):
    venue = Script().at("07:00:00")
    assert venue.send("hours", "OPS", market=market, open="07:40:00").refusal == ("terms", *cited)
    assert venue.send("hours", "OPS", market=market, close="16:00:00").refusal == ("terms", *cited)
