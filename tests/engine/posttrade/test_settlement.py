import re
from collections import Counter

import pytest

from engine.store.session_file import SessionFile
from tests.engine.oversight.helpers import gcm_trade
from tests.support import BOND, OTHER, PARTICIPANTS, M, Script, bond, repo

BUND = "DE0001102580"

# Trades are made on Tuesday 12 January 2027, and fall due on Thursday the 14th.
NEVER_FAILS = {"fail_percent": 0}
NEVER_SETTLES = {"fail_percent": 100, "recovery_percent": 0, "cash_fail_percent": 0}


def market(code, settlement, **more):
    return Script(rules={code: {"settlement": settlement}}, **more).at("09:00:00")


def blotter(venue, by, *fields):
    rows = venue.send("settlements", by).result
    return [tuple(row[name] for name in fields) if len(fields) > 1 else row[fields[0]] for row in rows]


def states(venue, by, moment):
    return blotter(venue.at(moment), by, "state")


def read(venue, by, reference):
    return venue.send("instruction", by, reference=reference).result


def fields(venue, by, reference):
    return read(venue, by, reference)["message"].split("\r\n")


def test_a_trade_settles_at_the_cut_off_of_its_second_day():
    venue = market("ebm", NEVER_FAILS)
    venue.trade("PT1", "MM1", "101.00", 5)
    terms = "direction", "counterparty", "route", "sent_by", "settlement_date", "state"
    assert blotter(venue, "PT1", *terms) == [
        ("receive", "MM1", "bilateral", "venue", "2027-01-14", "instructed")
    ]
    assert blotter(venue, "MM1", *terms) == [
        ("deliver", "PT1", "bilateral", "venue", "2027-01-14", "instructed")
    ]
    assert blotter(venue, "OPS", "firm") == ["PT1", "MM1"]
    assert states(venue, "PT1", "2027-01-14T15:59:59") == ["instructed"]
    assert len(read(venue, "PT1", "1-T-R")["steps"]) == 1
    assert states(venue, "PT1", "2027-01-14T16:00:00") == ["settled"]


def test_no_one_reads_another_firms_instruction(venue):
    venue.trade("PT1", "MM1", "101.00", 5)
    assert blotter(venue, "MM2", "state") == []
    for by, reference in (("MM2", "1-T-R"), ("MM1", "1-T-R"), ("PT1", "2-T-R"), ("PT1", "")):
        assert venue.send("instruction", by, reference=reference).code == "unknown"


def test_a_cleared_trade_settles_with_the_ccp_and_names_no_one(venue):
    venue.trade("CT1", "CM1", "101.00", 5)
    assert blotter(venue, "CT1", "counterparty", "route") == [("CCP", "ccp")]
    (own_bic,) = re.findall(r"ACOW//(\w+)", read(venue, "CM1", "1-T-D")["message"])
    seen = str(read(venue, "CT1", "1-T-R"))
    assert ("CM1" in seen, own_bic in seen, ":95P::DEAG//CCPXZZZ0XXX" in seen) == (False, False, True)


def test_on_bondvision_the_parties_send_their_own(venue):
    venue.rfq()
    venue.do("rfq_quote", "MM1", rfq=1, prices=["101.000"])
    venue.do("rfq_execute", "EU1", rfq=1, auto_accept=True)
    assert blotter(venue, "OPS", "sent_by") == ["parties", "parties"]
    assert read(venue, "EU1", "1-T-R")["steps"][0]["citation"]["rule"] == "BondVision 5.1"
    assert fields(venue, "EU1", "1-T-R")[0].startswith("{1:F01FIRMZZZ0")


def test_on_gcm_the_requester_chooses_who_sends_unless_the_trade_is_cleared(venue):
    gcm_trade(venue, "2.000", repo(BOND))
    venue.do("instructions", "EU1", market="gcm", mode="manual")
    gcm_trade(venue, "2.000", repo(BOND))
    gcm_trade(venue, "2.000", repo(BOND), cleared=True)
    assert blotter(venue, "MM1", "sent_by")[::2] == ["venue", "parties", "venue"]


def test_none_is_sent_between_two_clients_of_one_prime():
    clients = [
        {"code": code, "roles": {"prime": "third_party_client"}, "prime": "PR1"} for code in ("CL1", "CL2")
    ]
    firms = [*PARTICIPANTS, {"code": "PR1", "roles": {"prime": "prime"}}, *clients]
    venue = Script(participants=firms).at("09:00:00")
    for seller in ("CL2", "MM2"):
        venue.trade("CL1", seller, "101.00", 1, market="prime")
    assert blotter(venue, "OPS", "trade") == [2, 2]


def test_a_failed_italian_trade_is_recycled_for_ten_days_and_then_cancelled():
    venue = market("italy-cash", NEVER_SETTLES)
    venue.trade("PT1", "MM1", "101.00", 5, market="italy-cash")
    moments = "01-14T16:00:00", "01-15T08:00:00", "01-28T15:59:59", "01-28T16:00:00"
    seen = [states(venue, "PT1", f"2027-{moment}")[0] for moment in moments]
    assert seen == ["failed", "recycled", "recycled", "cancelled"]
    assert read(venue, "PT1", "1-T-R")["steps"][-1]["citation"]["rule"] == "Italy 11"


def test_a_recycled_trade_can_settle_late():
    venue = market("ebm", {"fail_percent": 100, "recovery_percent": 100})
    venue.trade("PT1", "MM1", "101.00", 5)
    assert states(venue, "PT1", "2027-01-15T15:00:00") == ["recycled"]
    assert blotter(venue.at("2027-02-01T09:00:00"), "PT1", "state", "since") == [
        ("settled", "2027-01-15T16:00:00")
    ]


@pytest.mark.parametrize(("for_cash", "end"), [(0, "bought_in"), (100, "sold_out")])
def test_a_failed_ccp_trade_is_closed_out(for_cash, end):
    venue = market("ebm", NEVER_SETTLES | {"cash_fail_percent": for_cash, "buy_in_days": 2})
    venue.trade("CT1", "CM1", "101.00", 5)
    assert states(venue, "OPS", "2027-01-18T15:00:00") == ["recycled"] * 2
    assert states(venue, "OPS", "2027-01-18T16:00:00") == [end] * 2


def test_about_the_given_share_fails_and_both_sides_and_a_resumed_session_agree(tmp_path):
    venue = market("ebm", {"fail_percent": 25}, file=SessionFile(tmp_path / "s"))
    for _ in range(200):
        venue.trade("PT1", "MM1", "101.00", 2)
    seen = states(venue, "PT1", "2027-01-14T17:00:00")
    assert 32 <= Counter(seen)["failed"] <= 68  # three standard deviations about 50
    venue.interpreter._session.close()
    resumed = Script(file=SessionFile(tmp_path / "s"), fresh=False)
    assert blotter(resumed, "MM1", "state") == seen
    resumed.interpreter._session.close()


def test_a_rate_that_is_no_percentage_is_refused():
    with pytest.raises(AssertionError, match="fail_percent"):
        market("ebm", {"fail_percent": 101})


def test_a_cancelled_trade_has_its_instruction_taken_back(venue):
    venue.trade("PT1", "MM1", "101.00", 5)
    assert blotter(venue, "PT1", "state") == ["instructed"]
    venue.do("cancel_request", "PT1", trade=1)
    venue.do("cancel_reply", "MM1", trade=1, agree=True)
    assert states(venue, "PT1", "2027-01-15T09:00:00") == ["cancelled"]
    assert fields(venue, "PT1", "1-T-R")[2:6] == [
        ":20C::SEME//1-T-RX",
        ":23G:CANC",
        ":16R:LINK",
        ":20C::PREV//1-T-R",
    ]


def test_a_repriced_trade_is_instructed_afresh():
    venue = market("italy-cash", NEVER_FAILS)
    venue.trade("PT1", "MM1", "101.00", 5, market="italy-cash")
    venue.do("cancel_request", "PT1", trade=1, price="100.50")
    venue.do("cancel_reply", "MM1", trade=1, agree=True)
    venue.do("amend", "OPS", trade=1)
    assert blotter(venue.at("2027-01-15T09:00:00"), "PT1", "reference", "amount", "state", "replaces") == [
        ("1-T-R", "5056913.00", "cancelled", None),
        ("1-T-R2", "5031913.00", "settled", "1-T-R"),
    ]


def test_a_repo_has_two_legs_that_run_opposite_ways():
    venue = market("gcm", NEVER_FAILS)
    gcm_trade(venue, "2.000", repo("TRI"))
    # 50m for seven days at 2%, over 360.
    assert blotter(venue, "EU1", "leg", "direction", "settlement_date", "amount") == [
        ("start", "deliver", "2027-01-14", "50000000.00"),
        ("end", "receive", "2027-01-21", "50019444.44"),
    ]
    assert states(venue, "EU1", "2027-01-15T09:00:00") == ["settled", "instructed"]
    assert states(venue, "EU1", "2027-01-22T09:00:00") == ["settled", "settled"]


def test_a_repos_end_waits_for_its_start_and_falls_with_it():
    venue = market("gcm", NEVER_SETTLES)
    gcm_trade(venue, "2.000", repo(BOND))
    assert states(venue, "EU1", "2027-01-22T09:00:00") == ["recycled", "failed"]
    assert states(venue, "EU1", "2027-01-29T09:00:00") == ["cancelled", "cancelled"]


def test_a_gc_repo_is_instructed_bond_by_bond_once_it_is_allocated(venue):
    gcm_trade(venue, "2.000", repo())
    assert blotter(venue, "EU1", "state", "basket") == [("waiting", "ITGC")] * 2
    assert read(venue, "EU1", "1-S-D")["message"] is None
    venue.at("09:30:00").do("allocate", "EU1", trade=1, pieces=[[BOND, 30 * M], [OTHER, 20 * M]])
    assert blotter(venue, "EU1", "reference", "isin", "amount") == [
        ("1-S1-D", BOND, "30000000.00"),
        ("1-E1-R", BOND, "30011666.67"),
        ("1-S2-D", OTHER, "20000000.00"),
        ("1-E2-R", OTHER, "20007777.77"),
    ]
    assert set(blotter(venue, "EU1", "state", "since")) == {("instructed", "2027-01-12T09:30:00")}


def test_a_repo_that_its_agent_refuses_is_never_instructed(venue):
    gcm_trade(venue, "2.000", repo(BOND), cleared=True)
    assert blotter(venue, "EU1", "state") == ["waiting"] * 2
    venue.do("clear", "OPS", trade=1, party="agent", accept=False)
    assert blotter(venue, "EU1", "state") == ["cancelled"] * 2
    assert read(venue, "EU1", "1-S-D")["message"] is None


def test_the_buyers_mt541_and_the_sellers_mt543(venue):
    venue.trade("PT1", "MM1", "101.00", 5)
    # 5m at 101, with 13 of 181 days of a 1.925 coupon, or 0.13826: 5,050,000 + 6,913.
    assert fields(venue, "PT1", "1-T-R") == EXAMPLE.splitlines()
    delivery = fields(venue, "MM1", "1-T-D")
    assert "{2:I543" in delivery[0]
    assert {":95P::ACOW//FIRMZZZ0001", ":95P::REAG//FIRMZZZ0013", ":19A::SETT//EUR5056913,"} <= set(delivery)


@pytest.mark.parametrize(("form", "types"), [("classic", "REPU RVPO"), ("buy_sell_back", "SBBK BSBK")])
def test_a_repos_messages_carry_its_terms(venue, form, types):
    gcm_trade(venue, "-0.250", repo(BOND, form=form))
    for firm, ways, kind in zip(("EU1", "MM1"), ("DR", "RD"), types.split(), strict=True):
        start, end = fields(venue, firm, f"1-S-{ways[0]}"), fields(venue, firm, f"1-E-{ways[1]}")
        assert {":98A::TERM//20270121", ":92A::REPO//N0,25", f":22F::SETR//{kind}"} <= set(start)
        assert {":98A::SETT//20270121", ":20C::REPO//1", f":22F::SETR//{kind}"} <= set(end)
        sequence = start[start.index(":16R:REPO") + 1 : start.index(":16S:REPO")]
        assert [line[:10] for line in sequence] == [
            ":98A::TERM",
            ":20C::SECO",
            ":20C::REPO",
            ":92A::REPO",
            ":19A::TRTE",
        ]
        assert sequence[1].replace("SECO", "SEME") in end
        (cash_back,) = (line[-14:] for line in start if "TRTE" in line)
        assert f":19A::SETT//{cash_back}" in end


def test_a_firms_code_cannot_break_the_message():
    odd = "é}:23G:" + "x" * 50
    firms = [{"code": code, "roles": {"ebm": "market_maker"}} for code in ("MM1", odd)]
    venue = Script(participants=firms).at("09:00:00")
    venue.trade("MM1", odd, "101.00", 5)
    assert ":97A::SAFE//FICTIONAL- 23G " + "X" * 20 in fields(venue, "MM1", "1-T-R")


EXAMPLE = """\
{1:F01VENUZZZ0AXXX0000000000}{2:I541DEPOZZZ0XXXXN}{4:
:16R:GENL
:20C::SEME//1-T-R
:23G:NEWM
:16S:GENL
:16R:TRADDET
:98A::SETT//20270114
:98A::TRAD//20270112
:90A::DEAL//PRCT/101,
:35B:ISIN IT0005584856
BOND BTP 3.85 JUL34
:70E::SPRO//SIMULATED FOR TRAINING. ALL BICS
AND ACCOUNTS ARE FICTIONAL.
:16S:TRADDET
:16R:FIAC
:36B::SETT//FAMT/5000000,
:95P::ACOW//FIRMZZZ0013
:97A::SAFE//FICTIONAL-PT1
:16S:FIAC
:16R:SETDET
:22F::SETR//TRAD
:16R:SETPRTY
:95P::DEAG//FIRMZZZ0001
:97A::SAFE//FICTIONAL-MM1
:16S:SETPRTY
:16R:SETPRTY
:95P::PSET//DEPOZZZ0XXX
:16S:SETPRTY
:16R:AMT
:19A::SETT//EUR5056913,
:16S:AMT
:16S:SETDET
-}"""


@pytest.mark.parametrize(
    ("isin", "buyer", "seller", "assumed"),
    [(BOND, "PT1", "MM1", False), (BOND, "CT1", "CM1", False), (BUND, "PT1", "MM1", True)],
)
def test_italys_ten_days_are_stated_for_its_own_bonds_cleared_or_not(isin, buyer, seller, assumed):
    venue = market("italy-cash", NEVER_SETTLES, instruments=[bond(), bond(BUND, kind="fixed")])
    venue.trade(buyer, seller, "101.00", 5, market="italy-cash", isin=isin)
    last = read(venue.at("2027-02-01T09:00:00"), buyer, "1-T-R")["steps"][-1]
    assert (last["time"], last["state"]) == ("2027-01-28T16:00:00", "cancelled")
    assert (last["citation"]["rule"], last["citation"]["assumed"]) == ("Italy 11", assumed)


@pytest.mark.parametrize(
    ("code", "settles"), [("ebm", "2027-01-13"), ("prime", "2027-01-13"), ("domestic", "2027-01-14")]
)
def test_on_the_eve_of_its_issue_a_bond_settles_at_issue_except_on_domestic(code, settles):
    venue = Script(instruments=[bond(issue="2027-01-13", maturity="2034-07-13")]).at("09:00:00")
    assert venue.trade("MM2", "MM1", "101.00", 5, market=code)["settlement_date"] == settles


@pytest.mark.parametrize(("code", "by"), [("bondvision", "EU2"), ("prime", "CL1")])
def test_a_market_with_no_ccp_settles_bilaterally_whatever_is_asked(code, by):
    prime = {"code": "PR1", "roles": {"prime": "prime"}, "ccp": True}
    client = {
        "code": "CL1",
        "roles": {"prime": "third_party_client"},
        "prime": "PR1",
        "credit_line": 9 * M,
        "ccp": True,
    }
    venue = Script(participants=[*PARTICIPANTS, prime, client]).at("09:00:00")
    (notice,) = venue.rfq(by=by, dealers=["CM1"], market=code, cleared=True).events("notice")
    assert "no central counterparty" in notice["message"]
    venue.do("rfq_quote", "CM1", rfq=1, prices=["101"])
    venue.do(
        "rfq_accept" if code == "prime" else "rfq_execute",
        by,
        rfq=1,
        **{} if code == "prime" else {"auto_accept": True},
    )
    assert blotter(venue, "CM1", "route") == ["bilateral"]
