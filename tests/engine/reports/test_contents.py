"""What each report says, against figures worked out by hand."""

from contextlib import closing
from decimal import Decimal

import pytest

from engine import session
from engine.store.session_file import SessionFile
from tests.support import BASKETS, BOND, INSTRUMENTS, OTHER, M, Script, bond, repo

GILT = "GB00BMV7TC88"


@pytest.fixture
def venue(tmp_path):
    gilt = bond(GILT, kind="gilt", currency="GBP", markets=["ebm"])
    with closing(SessionFile(tmp_path / "day.mtstui")) as file:
        yield Script(file=file, instruments=[*INSTRUMENTS, gilt], baskets=BASKETS).at("09:00:00")


def report(venue, kind, columns, by="OPS", **more):
    table = venue.send("report", by, kind=kind, **more).result
    rows = [dict(zip(table["columns"], row, strict=True)) for row in table["rows"]]
    return [tuple(row[name] for name in columns.split()) for row in rows]


def test_trades_hold_cash_and_repo_each_in_its_own_currency(venue):
    venue.trade("PT1", "MM1", "101.00", 5)
    venue.trade("PT1", "MM1", "101.00", 5, isin=GILT)
    where = {"market": "italy-repo", "contract": repo()}
    venue.do("quote", "CM1", ask={"rate": "-0.100", "size": 36 * M}, **where)
    venue.do("order", "CM2", side="buy", rate="-0.100", size=36 * M, type="fak", **where)
    assert report(venue, "trades", "trade type currency price rate") == [
        (1, "cash", "EUR", "101.00", None),
        (2, "cash", "GBP", "101.00", None),
        (3, "repo", "EUR", None, "-0.100"),
    ]
    # 36m for seven days at -0.1% on a 360-day year is 700 less.
    assert report(venue, "trades", "amount end_amount", market="italy-repo") == [
        ("36000000.00", "35999300.00")
    ]


def test_statistics_weigh_prices_by_size_and_keep_days_and_markets_apart(venue):
    venue.trade("PT1", "MM1", "101.00", 5)
    venue.trade("PT1", "MM1", "101.40", 15)
    venue.trade("PT1", "MM1", "100.50", 5, market="italy-cash")
    venue.at("2027-01-13T09:00:00").trade("PT1", "MM1", "101.10", 5)
    figures = "isin minimum maximum weighted_average volume"
    assert report(venue, "statistics", figures, "MM2", market="ebm", day="2027-01-12") == [
        (BOND, "101.00", "101.40", "101.30000", 20 * M)
    ]
    assert len(report(venue, "statistics", figures)) == 3
    assert {market for (market,) in report(venue, "statistics", "market", "LP1")} == {"ebm"}


@pytest.mark.parametrize("snapshot_every", [3, 5_000])
def test_the_trail_follows_a_quote_from_entry_to_the_close(venue, monkeypatch, snapshot_every):
    monkeypatch.setattr(session, "SNAPSHOT_EVERY", snapshot_every)
    venue.rest("MM1", ask=("101.10", 15))
    venue.at("09:01:00").order("PT1", "buy", "101.10", 5)
    venue.at("09:02:00").order("PT1", "buy", "100.90", 10, "fok")
    venue.at("2027-01-13T09:00:00").rest("MM1", bid=("100.00", 5))
    assert report(venue, "audit-trail", "action side size", "MM1", day="2027-01-12") == [
        ("quote entered", "sell", 15 * M),
        ("trade", "sell", 5 * M),
        ("quote traded", "sell", 10 * M),
        ("quote closed", None, None),
    ]
    assert report(venue, "audit-trail", "action price details", "PT1") == [
        ("order", "101.10", "type fak"),
        ("trade", "101.10", "with MM1; origin order"),
        ("order", "100.90", "type fok"),
    ]
    assert report(venue, "audit-trail", "price", day="2027-01-13") == [("100.00",)]
    whole = report(venue, "audit-trail", "time firm action")
    for last in range(1, len(whole) + 2):
        table = venue.send("report", "OPS", kind="audit-trail", last=last).result
        assert [tuple(row[:3]) for row in table["rows"]] == whole[-last:]
        assert table["complete"] == (last >= len(whole))


def test_execution_quality_counts_what_was_not_filled_and_how_long_a_request_took(venue):
    venue.rest("MM1", ask=("101.10", 5))
    venue.order("PT1", "buy", "101.10", 20)
    venue.order("CT1", "buy", "101.10", 5)
    assert report(venue, "execution-quality", "orders filled_percent") == [(2, "20.0")]
    assert report(venue, "execution-quality", "orders filled_percent", "PT1") == [(1, "25.0")]

    venue.rfq()
    rfq = venue.rfq().id
    venue.do("rfq_quote", "MM1", rfq=rfq, prices=["101.20"])
    venue.do("rfq_execute", "EU1", rfq=rfq)
    venue.do("rfq_quote", "MM1", rfq=rfq, prices=["101.20"])
    venue.at("09:00:03").do("rfq_accept", "EU1", rfq=rfq)
    for by in ("EU1", "OPS"):
        figures = report(
            venue, "execution-quality", "requests traded_percent median_seconds", by, market="bondvision"
        )
        assert figures == [(2, "50.0", "3.0")]
    assert report(venue, "audit-trail", "action reference", "MM1", market="bondvision")[0] == (
        "rfq quote",
        f"rfq {rfq}",
    )


def test_commitments_show_the_day_so_far_and_then_its_final_score(venue):
    venue.rest("MM1", ("101.00", 10), ("101.04", 10), market="italy-cash")
    venue.at("10:00:00")
    (line,) = [
        b for b in venue.send("commitments", "MM1", market="italy-cash").result["bonds"] if b["isin"] == BOND
    ]
    hour = f"{Decimal(100 * 3600) / line['needed_s']:.1f}"
    asked = "commitments", "firm isin time_percent final"
    assert ("MM1", BOND, hour, "no") in report(venue, *asked, "MM1", market="italy-cash")
    assert not venue.quote("MM1", market="italy-cash").fills
    venue.at("20:00:00")
    assert ("MM1", BOND, hour, "yes") in report(venue, *asked, market="italy-cash")
    assert {row[0] for row in report(venue, *asked, "MM2")} == {"MM2"}


@pytest.mark.parametrize("market", ["domestic", "ebm"])
def test_commitments_show_nothing_owed_on_a_home_bank_holiday(market):
    makers = [{"code": code, "roles": {market: "market_maker"}, "country": code} for code in ("IT", "FR")]
    venue = Script("2027-01-06", participants=makers).at("10:00:00")  # Epiphany
    assert set(report(venue, "commitments", "firm owed")) == {("FR", "yes")}


def test_settlement_lists_an_instruction_on_the_day_of_its_trade_and_the_day_it_is_due(venue):
    amount = venue.trade("CT1", "CM1", "101.00", 5)["amount"]
    venue.trade("PT1", "MM1", "101.00", 5, market="domestic")
    venue.at("2027-01-15T09:00:00")
    columns = "firm direction counterparty amount settlement_date"
    own = ("CT1", "receive", "CCP", amount, "2027-01-14")
    by_day = [report(venue, "settlement", columns, "CT1", day=f"2027-01-{day}") for day in (12, 13, 14)]
    assert by_day == [[own], [], [own]]
    assert sorted(report(venue, "settlement", "firm direction", market="domestic")) == [
        ("MM1", "deliver"),
        ("PT1", "receive"),
    ]


def test_an_authority_learns_the_names_behind_the_ccp_and_what_the_operator_did(venue):
    venue.trade("CT1", "CM1", "101.00", 5)
    venue.at("09:01:00").do("halt", "OPS", market="ebm", isin=OTHER, reason="A rumour")
    rows = report(venue, "authority", "firm action details")
    assert ("CT1", "trade", "with CM1; origin order") in rows
    assert rows[-1] == ("OPS", "halt", "reason A rumour")


def test_a_debt_office_gets_its_own_bonds_and_on_domestic_only_primary_dealers(venue):
    venue.trade("PT1", "MM1", "101.00", 5)
    venue.trade("PT1", "MM2", "101.00", 15)
    venue.trade("PT1", "MM1", "101.00", 5, isin=GILT)
    venue.trade("MM1", "LP1", "101.00", 10, market="domestic")
    rows = report(venue, "debt-office", "market isin firm bought sold share_percent", issuer="it")
    assert [row for row in rows if row[3] or row[4]] == [
        ("domestic", BOND, "LP1", 0, 10 * M, "50.0"),
        ("ebm", BOND, "MM1", 0, 5 * M, "12.5"),
        ("ebm", BOND, "MM2", 0, 15 * M, "37.5"),
        ("ebm", BOND, "PT1", 20 * M, 0, "50.0"),
    ]
    assert GILT not in {row[1] for row in rows}
    (note,) = venue.send("report", "OPS", kind="debt-office", issuer="IT", market="domestic").result["notes"]
    assert note.startswith("Only Primary Dealers (Domestic 6.3)")


def test_a_debt_office_is_told_nothing_of_its_countrys_companies():
    venue = Script(instruments=[bond(), bond(OTHER, kind="fixed", sector="corporate")]).at("09:00:00")
    for isin in (BOND, OTHER):
        venue.trade("PT1", "MM1", "101.00", 5, isin=isin)
    assert set(report(venue, "debt-office", "isin", issuer="IT")) == {(BOND,)}


def test_a_split_and_a_cancellation_are_in_the_trail_and_the_accounts_in_a_report(venue):
    venue.rfq()
    venue.do("rfq_quote", "MM1", rfq=1, prices=["101"])
    venue.do("rfq_execute", "EU1", rfq=1, auto_accept=True)
    venue.at("09:01:00").do("split", "EU1", trade=1, accounts=[["A", 4 * M], ["B", M]])
    # 101 plus 13 of 181 days of 1.925 is 101.13826.
    assert report(venue, "splits", "account side size amount counterparty", by="EU1") == [
        ("A", "buy", 4 * M, "4045530.40", "MM1"),
        ("B", "buy", M, "1011382.60", "MM1"),
    ]
    assert report(venue, "splits", "account", by="MM1") == []
    venue.at("09:02:00").do("cancel_request", "EU1", trade=1)
    venue.at("09:03:00").do("cancel_reply", "MM1", trade=1, agree=True)
    mine, theirs = (set(report(venue, "audit-trail", "action details", by=by)) for by in ("EU1", "MM1"))
    assert {("split", "accounts A 4000000 B 1000000"), ("cancel request", None)} <= mine
    assert {
        ("cancellation awaiting reply", "asked by the counterparty"),
        ("cancel reply", "agree yes"),
    } <= theirs
    assert "split" not in {action for action, _ in theirs}


@pytest.mark.parametrize(
    ("by", "fields", "code", "says"),
    [
        ("MM1", {"kind": "authority"}, "role", "only the operator"),
        ("MM1", {"kind": "debt-office", "issuer": "IT"}, "role", "only the operator"),
        ("PT1", {"kind": "statistics", "market": "bondvision"}, "role", "PT1"),
        ("OPS", {"kind": "debt-office"}, "terms", "GB or IT"),
        ("OPS", {"kind": "trades", "issuer": "IT"}, "terms", "Leave it out"),
        ("OPS", {"kind": "trades", "day": "2027-01-13"}, "terms", "2027-01-12"),
        ("OPS", {"kind": "trades", "last": 0}, "malformed", "last"),
    ],
)
def test_refusals_name_the_cause(venue, by, fields, code, says):
    reply = venue.send("report", by, **fields)
    assert reply.code == code
    assert says in reply["message"]


def test_a_trail_is_refused_rather_than_empty_when_no_file_keeps_it():
    assert Script().send("report", "OPS", kind="audit-trail").code == "state"
