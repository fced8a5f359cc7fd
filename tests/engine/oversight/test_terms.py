"""New sizes, a bond's own hours, the monthly review, and the choice of settlement institution."""

import pytest

from engine.store.session_file import SessionFile
from tests.engine.oversight.helpers import firm_line, told
from tests.support import BOND, OTHER, M, Script, repo


@pytest.mark.parametrize(
    ("market", "article"), [("ebm", "EBM 2.2"), ("domestic", "Domestic 2.2"), ("prime", "Prime 13")]
)
def test_new_sizes_take_five_trading_days_of_notice(venue, market, article):
    change = {"market": market, "isin": BOND, "min_size": 3 * M, "increment": M}
    assert venue.send("sizes", "OPS", **change, on="2027-01-18").refusal == ("terms", article, False)
    assert venue.send("sizes", "OPS", **change | {"increment": 0}).code == "size"
    venue.do("sizes", "OPS", **change)
    assert told(venue, "MM2", "from 19 Jan 2027 the minimum is 3m")
    assert venue.at("2027-01-18T17:00:00").quote("MM1", ("100.00", 2), market=market)["ok"]
    venue.at("2027-01-19T09:00:00")
    codes = [venue.quote("MM1", ("100.00", size), market=market).get("code") for size in (2, 3.5, 4)]
    assert (
        codes == ["size", "size", None] and venue.quote("MM1", ("100.00", 2), market=market, isin=OTHER)["ok"]
    )


@pytest.mark.parametrize(
    ("market", "article", "assumed"), [("ebm", "EBM 2.2", False), ("prime", "Prime 13", True)]
)
def test_notice_of_an_increment_alone_is_not_stated_on_prime(venue, market, article, assumed):
    change = {"market": market, "isin": BOND, "min_size": 3 * M}
    venue.do("sizes", "OPS", **change, increment=M)
    venue.at("2027-01-19T09:00:00")
    refusal = venue.send("sizes", "OPS", **change, increment=3 * M, on="2027-01-20").refusal
    assert refusal == ("terms", article, assumed)


@pytest.mark.parametrize(
    ("market", "name", "floor", "article"),
    [
        ("ebm", "increment", 500_000, "EBM 2.2"),
        ("domestic", "increment", 500_000, "Domestic 2.2"),
        ("prime", "min_size", 1_000, "Prime Annex A"),
    ],
)
def test_no_notice_takes_sizes_below_the_rulebooks_floor(venue, market, name, floor, article):
    change = {"market": market, "min_size": M, "increment": M}
    assert venue.send("sizes", "OPS", **change | {name: floor - 1}).refusal == ("size", article, False)
    assert venue.send("sizes", "OPS", **change | {name: floor})["ok"]


def test_a_bondvision_bond_trades_only_in_its_own_hours(venue):
    own = {"market": "bondvision", "subject": BOND}
    assert venue.send("own_hours", "OPS", **own, open="07:00:00", close="12:00:00").code == "terms"
    assert venue.send("own_hours", "OPS", market="ebm", subject=BOND).code == "role"
    venue.do("own_hours", "OPS", **own, open="10:00:00", close="12:00:00")
    assert venue.rfq().refusal == ("phase", "BondVision 4.3", False) and venue.rfq(("buy", 5, OTHER))["ok"]
    number = venue.at("11:59:50").rfq().id
    venue.do("rfq_quote", "MM1", rfq=number, prices=["101.000"])
    venue.do("rfq_execute", "EU1", rfq=number)
    assert [venue.at("12:00:00").send("rfq_accept", by, rfq=number).code for by in ("EU1", "EU2")] == [
        "phase",
        "unknown",
    ]
    venue.do("own_hours", "OPS", **own)
    assert venue.send("rfq_accept", "EU1", rfq=number).fills


def test_a_click_cannot_be_accepted_after_the_bonds_own_close(venue):
    where = {"market": "bondvision", "isin": BOND}
    venue.do("own_hours", "OPS", market="bondvision", subject=BOND, open="08:00:00", close="09:00:10")
    venue.do("inventory", "MM1", **where, to=["EU1"], ask={"price": "101.000"})
    number = venue.do("click", "EU1", **where, dealer="MM1", side="buy", price="101.000", size=M).id
    assert venue.at("09:00:10").send("answer", "MM1", id=number, accept=True).code == "phase"


@pytest.mark.parametrize(
    ("market", "by", "rule"), [("gcm", "EU1", "BondVision 4.3"), ("italy-repo", "MM3", "Italy 18")]
)
def test_a_repo_term_can_have_its_own_hours(venue, market, by, rule):
    venue.do("own_hours", "OPS", market=market, subject="1W", open="10:00:00", close="12:00:00")
    for contract in (repo(), repo(start="2027-01-14", end="2027-01-21")):
        assert venue.rfq(("sell", 50, contract), by=by, market=market).refusal == ("phase", rule, False)
    assert venue.rfq(("sell", 50, repo(BOND, "2W")), by=by, market=market)["ok"]


def test_a_repo_basket_can_have_its_own_hours(venue):
    def quote(contract):
        return venue.send(
            "quote", "MM1", market="italy-repo", contract=contract, bid={"rate": "2.000", "size": M}
        )

    assert quote(repo())["ok"]
    venue.do("own_hours", "OPS", market="italy-repo", subject="ITGC", open="10:00:00", close="12:00:00")
    for contract in (repo(), repo(start="2027-01-14", end="2027-01-21")):
        assert quote(contract).refusal == ("phase", "Italy 15", False)
    assert (
        quote(repo(BOND, "2W"))["ok"]
        and venue.send("withdraw", "MM1", market="italy-repo", contract=repo())["ok"]
    )
    venue.at("10:00:00")
    assert quote(repo())["ok"]


def test_the_operator_is_reminded_each_month_to_review_primes_bonds(venue):
    days = [notice["time"][:10] for notice in told(venue.at("2027-05-10T09:00:00"), "OPS", "monthly review")]
    assert days == ["2027-02-01", "2027-03-01", "2027-04-01", "2027-05-03"]


def test_each_firm_on_prime_settles_at_the_institution_that_it_had_chosen(venue):
    assert venue.send("depository", "MM1", market="prime", depository="DTC").refusal[:2] == (
        "terms",
        "Prime Annex D",
    )
    assert venue.send("depository", "MM1", market="ebm", depository="Euroclear Bank").code == "role"
    venue.trade("MM1", "MM2", "101.00", 1, market="prime")
    venue.do("depository", "MM1", market="prime", depository="Euroclear Bank")
    venue.trade("MM1", "MM2", "101.00", 1, market="prime")
    places = [[one["depository"] for one in venue.send("settlements", by).result] for by in ("MM1", "MM2")]
    assert places == [["Clearstream Luxembourg", "Euroclear Bank"], ["Clearstream Luxembourg"] * 2]
    buyers, sellers = (
        venue.send("instruction", by, reference=name).result["message"]
        for by, name in (("MM1", "2-T-R"), ("MM2", "2-T-D"))
    )
    assert "I541DEPOZZZ0X002N" in buyers and "PSET//DEPOZZZ0XXX" in buyers and "PSET//DEPOZZZ0002" in sellers


def test_a_resumed_session_keeps_sizes_hours_roles_and_open_proceedings(tmp_path, monkeypatch):
    monkeypatch.setattr("engine.session.SNAPSHOT_EVERY", 50)
    file = SessionFile(tmp_path / "s.db")
    venue = Script(file=file).at("09:00:00")
    for least, day in ((4, "2027-01-21"), (3, "2027-01-19")):
        venue.do("sizes", "OPS", market="ebm", min_size=least * M, increment=M, on=day)
    venue.do("own_hours", "OPS", market="bondvision", subject=BOND, open="10:00:00", close="12:00:00")
    venue.do("demote", "OPS", market="bondvision", participant="MM3", reason="Slow", until="2027-01-25")
    venue.do("invoice", "OPS", market="prime", participant="MM1", amount=100, reason="Fee")
    venue.do("skip", "OPS", to="2027-01-22")
    file.close()
    file = SessionFile(tmp_path / "s.db")
    venue = Script(file=file, fresh=False).at("09:00:00")
    assert [venue.quote("MM1", ("100.00", size)).get("code") for size in (3, 4)] == ["size", None]
    assert venue.rfq().code == "phase" and firm_line(venue, "MM3", "bondvision")["role"] == "end_user"
    assert firm_line(venue.at("2027-02-15T09:00:00"), "MM3", "bondvision")["role"] == "dealer"
    assert venue.send("matters", "MM1").result[0]["state"] == "overdue"
    file.close()


def test_prime_trades_are_spot_and_of_a_thousand_or_more(venue):
    assert venue.quote("MM1", ("100.00", 0.000999), market="prime").refusal == (
        "size",
        "Prime Annex A",
        False,
    )
    assert venue.trade("MM1", "MM2", "101.00", 0.001, market="prime")["settlement_date"] == "2027-01-14"
    as_repo = {"market": "prime", "contract": repo(BOND), "bid": {"rate": "2.000", "size": M}}
    assert venue.send("quote", "MM1", **as_repo).code == "role"


def test_own_hours_leave_pre_market_open_to_prices(venue):
    where = {"market": "bondvision", "isin": BOND}
    for market in ("bondvision", "gcm"):
        venue.do("own_hours", "OPS", market=market, subject=BOND, open="09:00:00", close="16:00:00")
    venue.at("2027-01-13T07:40:00").do("inventory", "MM1", **where, to=["EU1"], ask={"price": "101.000"})
    venue.do("indicative", "MM1", market="gcm", contract=repo(BOND), bid={"rate": "2.000"})
    click = where | {"dealer": "MM1", "side": "buy", "price": "101.000", "size": M}
    assert [venue.at(at).send("click", "EU1", **click)["ok"] for at in ("08:59:59", "09:00:00")] == [
        False,
        True,
    ]
