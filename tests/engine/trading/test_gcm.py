import pytest

from tests.support import BOND, OTHER, M, Script, bond, repo

BORROW = ("sell", 50, repo())


def ask(venue, *legs, **more):
    return venue.rfq(*legs or [BORROW], market="gcm", **more)


def deal(venue, *legs, **more):
    rfq = ask(venue, *legs, **more).id
    venue.do("rfq_quote", "MM1", rfq=rfq, rates=["2.000"])
    return venue.do("rfq_accept", "EU1", rfq=rfq).events("trade")[0]


def test_quotes_are_firm_at_once_for_five_minutes_and_can_be_deleted(venue):
    ask(venue, dealers=["MM1", "MM2", "MM3"])
    for dealer, rate in (("MM1", "2.030"), ("MM2", "2.010"), ("MM3", "2.020")):
        venue.do("rfq_quote", dealer, rfq=1, rates=[rate])
    venue.do("rfq_withdraw", "MM2", rfq=1)
    assert [venue.send(op, "EU1", rfq=1).code for op in ("rfq_execute", "rfq_extend")] == ["state", "state"]
    # The borrower's best rate is the lowest.
    assert venue.at("09:04:59").send("rfq_accept", "EU1", rfq=1).fills == [("MM3", "EU1", "2.020", 50)]
    assert venue.send("rfq_withdraw", "MM3", rfq=1).code == "state"


def test_a_lenders_best_rate_is_the_highest(venue):
    ask(venue, ("buy", 50, repo()))
    for dealer, rate in (("MM1", "-0.010"), ("MM2", "0")):
        venue.do("rfq_quote", dealer, rfq=1, rates=[rate])
    assert venue.send("rfq_accept", "EU1", rfq=1).fills == [("EU1", "MM2", "0.000", 50)]


def test_a_provider_learns_how_many_others_were_asked_but_a_cash_dealer_does_not(venue):
    ask(venue, dealers=["MM1", "MM2", "MM3"])
    venue.rfq()
    assert [rfq["competitors"] for rfq in venue.send("rfqs", "MM1").result] == [2, None]


def test_a_list_has_up_to_thirty_different_contracts(venue):
    terms = ["ON", "TN", "SN", "1W", "2W", *(f"{n}M" for n in range(1, 13))]
    legs = [("sell", 5, repo(collateral, term)) for collateral in ("ITGC", BOND) for term in terms]
    assert ask(venue, *legs[:30], kind="list")["ok"]
    assert ask(venue, *legs[:31], kind="list").refusal == ("terms", "BondVision 4.5", False)
    same_dates = ("buy", 5, repo(start="2027-01-14", end="2027-01-21"))
    assert ask(venue, BORROW, same_dates, kind="list").refusal == ("terms", "BondVision 4.5", False)


def test_what_gcm_does_not_offer(venue):
    assert ask(venue, BORROW, ("buy", 50, repo("TRI")), kind="switch").code == "role"
    assert ask(venue, ("sell", 50, BOND)).code == "terms"
    assert (
        venue.send("quote", "MM1", market="gcm", contract=repo(), bid={"rate": "2", "size": M}).code == "role"
    )
    assert venue.send("rfq_quote", "MM1", rfq=ask(venue).id, prices=["2"]).code == "terms"


def test_an_indicative_quote_is_public_from_the_open_and_cannot_be_hit():
    venue = Script().at("06:30:00")
    venue.do("indicative", "MM1", market="gcm", contract=repo(), bid={"rate": "2.03"}, ask={"rate": "2.00"})
    assert venue.send("rates", "EU1", market="gcm").result == []
    assert venue.at("07:45:00").send("rates", "EU1", market="gcm").result[0]["bid"][0] == "2.030"
    assert (
        venue.send(
            "order", "EU1", market="gcm", contract=repo(), side="sell", rate="2.03", size=M, type="fak"
        ).code
        == "role"
    )


@pytest.mark.parametrize(
    ("answers", "status"), [([True, True], "active"), ([False], "void"), ([True, False], "void")]
)
def test_a_cleared_trade_waits_for_the_agent_member_and_then_the_ccp(venue, answers, status):
    trade = deal(venue, cleared=True)
    assert (trade["status"], trade["buyer"], venue.send("repos", "EU1").result["ladder"]) == (
        "pending",
        "MM1",
        [],
    )
    assert venue.send("clear", "OPS", trade=1, party="ccp", accept=True).code == "state"
    assert venue.send("clear", "EU1", trade=1, party="agent", accept=True).code == "role"
    for party, accept in zip(("agent", "ccp"), answers, strict=False):
        reply = venue.do("clear", "OPS", trade=1, party=party, accept=accept)
        assert (reply.events("trade"), len(reply.events("trade_update"))) == ([], 1)
    assert venue.send("trades", "EU1").result[0]["status"] == status
    assert bool(venue.send("repos", "EU1").result["ladder"]) == (status == "active")


def test_the_requesters_standing_choice_decides_who_instructs_a_bilateral_trade(venue):
    assert deal(venue)["instructions"] == "automatic"
    assert venue.send("instructions", "PT1", market="gcm", mode="manual").code == "role"
    venue.do("instructions", "MM1", market="gcm", mode="manual")
    assert deal(venue)["instructions"] == "automatic"
    venue.do("instructions", "MM1", market="gcm", mode="automatic")
    venue.do("instructions", "EU1", market="gcm", mode="manual")
    assert (deal(venue)["instructions"], deal(venue, cleared=True)["instructions"]) == ("manual", "automatic")


@pytest.mark.parametrize(
    ("market", "by", "other"), [("gcm", "EU1", "MM1"), ("gcm", "MM1", "EU1"), ("italy-repo", "MM2", "MM1")]
)
def test_a_registration_needs_the_other_firms_yes(venue, market, by, other):
    terms = {"market": market, "contract": repo(OTHER), "side": "sell", "rate": "1.9", "size": 5 * M}
    assert venue.send("register", by, **terms, **{"with": by}).code == "terms"
    registration = venue.send("register", by, **terms, **{"with": other}).id
    assert venue.clock("10:00:00").fills == []
    assert venue.send("answer", other, id=registration, accept=True).fills == [(other, by, "1.900", 5)]


def test_repos_open_and_mature_as_days_pass_and_the_ladder_follows(venue):
    deal(venue, ("sell", 36, repo("TRI")))

    def now(day):
        book = venue.at(f"2027-01-{day}T10:00:00").send("repos", "EU1").result
        pnl = venue.send("positions", "EU1").result["totals"]["EUR"]["pnl"]
        return (
            book["repos"][0]["stage"],
            [(step["day"][-2:], float(step["balance"])) for step in book["ladder"]],
            float(pnl),
        )

    # 36m at 2% is 2,000 a day.
    assert now(13) == ("forward", [("14", 36 * M), ("21", -14_000)], 0)
    assert now(18) == ("open", [("21", -14_000)], -8_000)
    assert now(22) == ("matured", [], -14_000)


def test_only_eligible_collateral_may_be_cleared():
    venue = Script(instruments=[bond(), bond(OTHER, ccp_eligible=False)]).at("09:00:00")
    legs = ("sell", 5, repo(BOND)), ("sell", 5, repo(OTHER))
    refused = ask(venue, *legs, kind="list", cleared=True)
    assert refused.refusal == ("terms", "BondVision 5.2", False)
    assert refused["message"].startswith("Leg 2 of 2: ")
    terms = {"contract": repo(OTHER), "side": "sell", "rate": "2", "size": M, "with": "MM1"}
    assert venue.send("register", "EU1", market="gcm", cleared=True, **terms).code == "terms"
    assert ask(venue, *legs, kind="list")["ok"]


def test_execute_claims_no_quote_that_has_not_come(venue):
    terms = {"market": "bondvision", "isin": BOND, "side": "buy", "price": "101.05", "size": 5 * M}
    registration = venue.send("register", "EU1", **terms, **{"with": "MM1"}).id
    request = ask(venue).id
    assert "Wait for MM1's reply" in venue.send("rfq_execute", "EU1", rfq=registration)["message"]
    assert "no Execution Phase. Wait for a quote" in venue.send("rfq_execute", "EU1", rfq=request)["message"]
    venue.do("answer", "MM1", id=registration, accept=True)
    assert "Accept MM1's reply" in venue.send("rfq_execute", "EU1", rfq=registration)["message"]
