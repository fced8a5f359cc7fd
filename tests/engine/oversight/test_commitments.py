"""What counts as market making, the monthly regimes, and what follows failure."""

from datetime import date, timedelta
from decimal import Decimal

import pytest

from engine.bonds.calendar import TARGET
from tests.engine.oversight.helpers import alerts, told
from tests.support import BOND, INSTRUMENTS, OTHER, SHORT, Script, bond

HOUR = 3_600
TIGHT = ("100.95", 5), ("101.00", 5)
BUND = "DE0001135358"


def report(venue, firm="MM1", market="ebm"):
    return venue.send("commitments", firm, market=market).result


def line(venue, isin=BOND, **where):
    return next(one for one in report(venue, **where)["bonds"] if one["isin"] == isin)


@pytest.mark.parametrize(
    ("bid", "ask", "why_not"),
    [
        (("100.50", 5), ("101.00", 5), ""),
        (("100.49", 5), ("101.00", 5), "too wide"),
        (("100.90", 5), ("101.00", 10), ""),
        (("100.90", 5), ("101.00", 10.5), "5m v 10.5m"),
        (("100.90", 5), ("101.00", 50, 5), ""),
        (("100.90", 5), None, "no ask"),
    ],
)
def test_a_quote_counts_while_it_is_two_sided_tight_and_even(venue, bid, ask, why_not):
    (quote,) = venue.quote("MM1", bid, ask).events("quote")
    found = line(venue.at("10:00:00"))
    assert found["counts"] == quote.get("market_making", False) == (not why_not)
    assert (found["why_not"], found["quoted_s"]) == (why_not, 0 if why_not else HOUR)


@pytest.mark.parametrize(
    ("terms", "cents"),
    [
        ({"maturity": "2030-07-11"}, "8"),
        ({"maturity": "2030-07-12"}, "20"),
        ({"maturity": "2033-07-12"}, "30"),
        ({"maturity": "2040-07-12"}, "100"),
        ({"maturity": "2029-01-01", "liquid": False}, "15"),
        ({"maturity": "2045-01-01", "liquid": False}, "120"),
        ({"maturity": "2032-01-01", "kind": "btpei", "base_index": "100"}, "75"),
        ({"maturity": "2029-01-01", "kind": "cct"}, "15"),
        ({"maturity": "2029-01-01", "kind": "cct", "liquid": False}, "30"),
        ({"maturity": "2028-01-01", "kind": "ctz", "coupon": None}, "6"),
    ],
)
def test_italys_maximum_spreads(terms, cents):
    venue = Script(instruments=[bond(**terms)])
    (listed,) = venue.send("instruments", "MM1", market="italy-cash").result
    assert Decimal(listed["max_spread"]) * 100 == Decimal(cents)


def test_time_runs_from_the_offer_phase_and_stops_when_a_fill_or_a_halt_breaks_the_quote():
    venue = Script().at("07:30:00")
    venue.rest("MM1", *TIGHT)
    venue.rest("MM1", ("100.90", 5), ("101.05", 5), ref="2")
    venue.at("09:00:00").do("withdraw", "MM1", market="ebm", isin=BOND)
    venue.at("10:00:00").order("PT1", "buy", "101.05", 3)
    found = line(venue.at("11:00:00"))
    assert (found["quoted_s"], found["average_spread"]) == (2 * HOUR, pytest.approx(0.10))
    venue.rest("MM1", *TIGHT)
    venue.at("12:00:00").do("halt", "OPS", market="ebm")
    # Half of 08:00 to 17:30, of which three hours are done.
    assert (line(venue)["needed_s"], line(venue)["why_not"]) == (4.75 * HOUR, "halted")
    assert line(venue.at("15:45:00"))["reachable"] and not line(venue.at("15:45:01"))["reachable"]


def firms(*more, makers=2, **first):
    roles = dict.fromkeys(("ebm", "domestic", "italy-cash"), "market_maker")
    listed = [{"code": f"MM{n}", "roles": roles} for n in range(1, makers + 1)]
    return [listed[0] | first, *listed[1:], *more]


def trading_days(month, year=2027):
    days = (date(year, month, 1) + timedelta(n) for n in range(31))
    return [day for day in days if day.month == month and TARGET.is_business_day(day)]


def quote_month(venue, month, until, market="ebm", isins=(BOND,), days=slice(None), year=2027):
    """`until` says when each firm stops, having started at 08:00."""
    for day in trading_days(month, year)[days]:
        venue.at(f"{day}T08:00:00")
        for firm in until:
            for isin in isins:
                venue.rest(firm, *TIGHT, market=market, isin=isin)
        for firm in sorted(until, key=until.get):
            venue.at(until[firm]).do("withdraw_all", firm)
    venue.at("23:00:00")


def small(**changes):
    return Script("2027-01-04", **{"instruments": INSTRUMENTS[:1], "participants": firms()} | changes)


def failures(venue, firm="MM1", market="ebm"):
    return [month["failed"] for month in report(venue, firm, market)["months"]]


@pytest.mark.parametrize("market", ["ebm", "domestic"])
def test_a_month_needs_half_of_the_trading_hours(market):
    venue = small()
    quote_month(venue, 1, {"MM1": "12:44:59", "MM2": "12:45:00"}, market)
    assert (failures(venue, "MM1", market), failures(venue, "MM2", market)) == ([True], [False])


def test_a_long_day_makes_up_for_a_missed_one():
    venue = small()
    quote_month(venue, 1, {"MM2": "13:00:00"}, days=slice(0, 10))
    quote_month(venue, 1, {"MM1": "17:30:00", "MM2": "13:00:00"}, days=slice(10, 20))
    assert failures(venue) == [False]


@pytest.mark.parametrize(("quoted", "failed_classes"), [(4, ["IT"]), (5, [])])
def test_each_registered_class_needs_five_bonds(quoted, failed_classes):
    isins = [f"IT000000000{n}" for n in range(7)]
    instruments = [*map(bond, isins), bond(BUND, kind="fixed")]
    venue = small(instruments=instruments, participants=firms(classes=["IT"]))
    assert venue.send("duties", "MM1", market="ebm").result == isins[:5]
    quote_month(venue, 1, {"MM1": "13:00:00", "MM2": "13:00:00"}, isins=isins[-quoted:], days=slice(18, 20))
    assert report(venue)["months"][0]["failed_classes"] == failed_classes
    assert report(venue, "MM2")["months"][0]["failed_classes"] == [*failed_classes, "DE"]


def test_a_home_bank_holiday_is_exempt():
    venue = small(participants=firms(country="IT", makers=3))
    for day in range(len(trading_days(1))):
        until = {"MM1": "12:45:00", "MM2": "12:45:00"} if day != 2 else {"MM3": "13:00:00"}
        quote_month(venue, 1, until, days=slice(day, day + 1))
        assert report(venue)["exempt"] == ("Epiphany" if day == 2 else "")
    assert (failures(venue), failures(venue, "MM2")) == ([False], [True])


@pytest.mark.parametrize("market", ["domestic", "ebm", "italy-cash"])
@pytest.mark.parametrize(
    ("country", "day", "excused"),
    [
        ("GB", "2027-08-30", True),  # London's summer bank holiday
        ("GB", "2027-08-02", False),  # Scotland's
        ("AT", "2027-12-24", True),  # the banks shut, though it is no public holiday
        ("SE", "2027-01-05", False),  # they only shut early
    ],
)
def test_a_bank_holiday_is_a_whole_day_on_which_the_banks_shut(market, country, day, excused):
    maker = {"code": "MM1", "roles": {market: "market_maker"}, "country": country}
    assert bool(report(Script(day, participants=[maker]), market=market)["exempt"]) == excused


def test_exceptional_circumstances_cut_the_time_needed(venue):
    venue.do("exceptional", "OPS", market="ebm", on=True)
    assert venue.send("exceptional", "OPS", market="ebm", on=True).code == "state"
    assert report(venue)["exempt"] and told(venue, "PT1", "Exceptional")
    venue.at("11:00:00").do("exceptional", "OPS", market="ebm", on=False)
    assert line(venue.at("12:00:00"))["needed_s"] == (9.5 - 2) / 2 * HOUR
    assert line(venue.at("2027-01-13T09:00:00"))["needed_s"] == 9.5 / 2 * HOUR


@pytest.mark.parametrize(("days", "flagged"), [(1, False), (20, True)])
def test_making_markets_without_the_role_for_a_month_is_flagged(days, flagged):
    venue = small(participants=firms({"code": "LP1", "roles": {"ebm": "liquidity_provider"}}))
    quote_month(venue, 1, {"MM1": "13:00:00", "LP1": "13:00:00"}, days=slice(0, days))
    quote_month(venue, 1, {"MM1": "13:00:00"}, days=slice(days, None))
    assert bool(told(venue, "OPS", "LP1 made markets")) == flagged


def test_a_bond_listed_late_in_the_month_is_judged_on_its_own_days():
    venue, new = small(), "IT0005631590"
    quote_month(venue, 1, {"MM1": "13:00:00"}, days=slice(0, 18))
    terms = bond(new, markets=["ebm"])
    papers = {"instrument": terms, "outstanding": 10**9, "government": True, "investment_grade": True}
    venue.do("list", "OPS", prospectus=papers)
    quote_month(venue, 1, {"MM1": "13:00:00"}, isins=(BOND, new), days=slice(18, None))
    assert failures(venue) == [False]


@pytest.mark.parametrize(
    ("market", "record", "notice", "demotion"),
    [("ebm", "xxxxxx", 3, 6), ("domestic", "xxxxx", 3, 5), ("ebm", "xx.xxxxx.xxx", 6, 12)],
)
def test_consecutive_failed_months_bring_a_notice_and_then_demotion(market, record, notice, demotion):
    venue = small()
    for month, mark in enumerate(record, 1):
        until = {"MM1": "09:00:00" if mark == "x" else "13:00:00", "MM2": "13:00:00"}
        quote_month(venue, month, until, market, days=slice(-1, None))
        assert len(told(venue, "MM1", "Notice:")) == (month >= notice)
        assert alerts(venue) == [("commitments", "MM1")] * (month == demotion)
        demoted = venue.send("demote", "OPS", market=market, participant="MM1")
        assert demoted.get("code") == (None if month == demotion else "state")
    assert report(venue, market=market)["role"] == "price_taker"
    assert venue.at("2028-01-04T09:00:00").quote("MM1", *TIGHT, market=market).code == "role"
    assert venue.quote("MM1", *TIGHT, market="italy-cash")["ok"]


@pytest.mark.parametrize(
    ("market", "sent", "leaves"),
    [
        ("ebm", "2027-01-08", "2027-02-01"),
        ("ebm", "2027-01-11", "2027-03-01"),
        ("domestic", "2027-01-28", "2027-02-01"),
        ("domestic", "2027-01-29", "2027-03-01"),
    ],
)
def test_giving_up_the_role_takes_full_days_of_notice_and_starts_with_a_month(market, sent, leaves):
    venue = small().at(f"{sent}T09:00:00")
    venue.do("give_up_role", "MM1", market=market)
    assert venue.send("give_up_role", "MM1", market=market).code == "state"
    eve = date.fromisoformat(leaves) - timedelta(1)
    assert report(venue.at(f"{eve}T23:59:59"), market=market)["role"] == "market_maker"
    assert report(venue.at(f"{leaves}T07:00:00"), market=market)["role"] == "price_taker"


def italian_month(venue, month, seller=None):
    """One day, on which MM1 quotes nothing. `seller` trades, so that MM1 is or is not among the lowest by volume."""
    venue.at(f"{trading_days(month)[-1]}T08:00:00")
    for firm in ("MM2", "MM3"):
        for isin in venue.send("duties", firm, market="italy-cash").result:
            venue.rest(firm, *TIGHT, market="italy-cash", isin=isin)
    venue.at("09:00:00").trade("MM2", seller, "100.97", 2, market="italy-cash")
    venue.at("23:00:00")


@pytest.mark.parametrize(("seller", "failed"), [("MM3", True), ("MM1", False)])
def test_italy_fails_a_low_score_only_together_with_low_volume(seller, failed):
    venue = small(instruments=INSTRUMENTS[:2], participants=firms(makers=3))
    for month in range(1, 7):
        italian_month(venue, month, seller)
        assert len(told(venue, "MM1", "Notice:")) == (failed and month >= 3)
        assert bool(alerts(venue)) == (failed and month == 6)
    months = report(venue, market="italy-cash")["months"]
    assert {(month["score"], month["failed"]) for month in months} == {(0, failed)}


def test_unallocated_bonds_take_six_failed_months_and_six_more():
    grey = bond(SHORT, issue="2028-06-01")
    venue = small(instruments=[grey], participants=firms())
    for month in range(1, 13):
        until = {"MM1": "12:44:59", "MM2": "12:45:00"}
        quote_month(venue, month, until, "italy-cash", [SHORT], slice(-1, None))
        assert len(told(venue, "MM1", "Notice:")) == (month >= 6)
        assert alerts(venue) == [("commitments", "MM1")] * (month == 12)
    scores = [report(venue, firm, "italy-cash")["months"][-1]["other_score"] for firm in ("MM1", "MM2")]
    assert scores == [50, 100]
    assert "not allocated to you" in str(told(venue, "MM1", "Notice:"))
    failed = {
        line["code"]: line["failed_months"] for line in venue.send("firms", "OPS", market="italy-cash").result
    }
    assert (failed["MM1"], failed["MM2"]) == (12, 0)
    assert "6 and 6" in str(venue.send("demote", "OPS", market="italy-cash", participant="MM2"))


def test_the_tighter_half_of_last_months_bonds_is_liquid():
    venue = small(instruments=INSTRUMENTS[:2]).at("09:00:00")
    venue.rest("MM1", ("100.80", 5), ("101.00", 5), market="italy-cash")
    venue.rest("MM1", *TIGHT, market="italy-cash", isin=OTHER)

    def widest(day):
        listed = venue.at(f"{day}T09:00:00").send("instruments", "MM1", market="italy-cash").result
        return [Decimal(one["max_spread"]) * 100 for one in listed]

    # January's spreads count for two months, and then the reference data decide again.
    assert [widest(f"2027-{month:02}-01") for month in (2, 3, 4)] == [[50, 30], [50, 30], [30, 30]]


def test_the_debrief_calls_a_market_maker_short_only_once_the_day_is_over(venue):
    def advice():
        return str(venue.send("debrief", "MM1").result["practise"])

    venue.rest("MM2", ("100.90", 5), ("101.10", 5))
    assert "short of your commitments" not in advice()
    venue.at("18:00:00")
    assert "short of your commitments on 1 day" in advice()
