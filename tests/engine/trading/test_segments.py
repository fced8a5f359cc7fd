from collections import Counter

import pytest

from engine.readers.rulebooks import load_rulebook
from mtstui.client.sessions import Start
from tests.support import BOND, Script, bond, setup

CZECH, GILT = "CZ0009990018", "GB0009990019"
BONDS = [
    bond(),
    bond(CZECH, kind="fixed", segment="czech-republic", markets=["domestic"]),
    bond(GILT, kind="gilt", segment="uk", markets=["domestic"]),
]
ON = {"market": "domestic"}


def test_the_twelve_segments_each_have_two_bonds_to_trade():
    counts = Counter(terms.segment for terms in Start().setup().universe.instruments if terms.segment)
    assert set(counts) == set(load_rulebook()["domestic"].segments) and len(counts) == 12
    assert min(counts.values()) >= 2


@pytest.mark.parametrize(
    ("day", "isin", "settles", "currency"),
    [
        ("2027-07-01", BOND, "2027-07-05", "EUR"),
        ("2027-07-01", CZECH, "2027-07-07", "CZK"),  # 5 and 6 July are Czech holidays
        ("2027-04-30", GILT, "2027-05-04", "GBP"),  # 3 May is a bank holiday
    ],
)
def test_a_trade_settles_in_its_segments_currency_and_calendar(day, isin, settles, currency):
    trade = Script(day, instruments=BONDS).at("09:00:00").trade("PT1", "MM1", "101.00", 10, isin=isin, **ON)
    assert (trade["settlement_date"], trade["currency"]) == (settles, currency)


def test_a_segment_is_closed_on_its_own_holiday():
    venue = Script("2027-07-05", instruments=BONDS).at("09:00:00")
    assert venue.quote("MM1", ("101.00", 10), isin=CZECH, **ON).code == "phase"
    venue.rest("MM1", ("101.00", 10), isin=GILT, **ON)


def test_a_segment_has_its_own_sizes_and_a_trainer_can_override_them():
    venue = Script(instruments=BONDS).at("09:00:00")
    assert venue.quote("MM1", ("101.00", 5), isin=CZECH, **ON).refusal == ("size", "Domestic 2.2", True)
    rules = {"domestic": {"segments": {"czech-republic": {"min_size": 5_000_000}}}}
    Script(instruments=BONDS, rules=rules).at("09:00:00").rest("MM1", ("101.00", 5), isin=CZECH, **ON)


def test_a_trainer_can_narrow_a_segments_hours_and_roles():
    rules = {"domestic": {"segments": {"uk": {"hours": ["09:00:00", "17:00:00"], "roles": ["market_maker"]}}}}
    venue = Script(instruments=BONDS, rules=rules).at("08:59:59")
    assert venue.quote("MM1", ("101.00", 5), isin=GILT, **ON).code == "phase"
    venue.at("09:00:00").rest("MM1", ("101.00", 5), isin=GILT, **ON)
    assert venue.order("PT1", "sell", "101.00", 5, isin=GILT, **ON).code == "role"
    assert venue.at("17:00:00").order("MM2", "sell", "101.00", 5, isin=GILT, **ON).code == "phase"


def test_currencies_are_never_added_together():
    venue = Script(instruments=BONDS).at("09:00:00")
    for isin in (BOND, CZECH, GILT):
        venue.trade("PT1", "MM1", "101.00", 10, isin=isin, **ON)
    assert set(venue.send("positions", "PT1").result["totals"]) == {"EUR", "CZK", "GBP"}
    line = next(
        line for line in venue.send("overview", "OPS").result["markets"] if line["market"] == "domestic"
    )
    assert (line["trades"], line["volume"]) == (3, 10_000_000)


@pytest.mark.parametrize("terms", [{"segment": "france"}, {"segment": "uk", "currency": "EUR"}])
def test_a_wrong_segment_or_currency_is_named(terms):
    reply = Script(fresh=False).send(**setup(instruments=[bond(**terms)]))
    assert reply.code == "malformed" and "segment" in reply["message"]


def test_the_order_to_trade_ratio_by_volume_is_that_of_the_worst_currency():
    gilt = "GB00BMV7TC88"
    venue = Script(instruments=[bond(), bond(gilt, kind="gilt", currency="GBP")]).at("09:00:00")
    venue.trade("PT1", "MM1", "101.00", 50)
    venue.rest("MM1", ask=("101.00", 8), isin=gilt)
    venue.order("PT1", "buy", "101.00", 2, isin=gilt)
    (line,) = [line for line in venue.send("firms", "OPS", market="ebm").result if "MM1" in line.values()]
    assert (line["ratio"]["entries"], line["ratio"]["by_volume"]) == (2, "3.0")


@pytest.mark.parametrize(("isin", "segment"), [(GILT, "uk"), (CZECH, "czech-republic")])
def test_a_trainer_can_set_a_segments_settlement_cycle(isin, segment):
    rules = {"domestic": {"segments": {segment: {"settlement_days": 3}}}}
    venue = Script("2027-01-12", instruments=BONDS, rules=rules).at("09:00:00")
    assert venue.trade("PT1", "MM1", "101.00", 10, isin=isin, **ON)["settlement_date"] == "2027-01-15"
