import msgspec
import pytest

from engine.model.commitments import CommitmentReport
from engine.readers.rulebooks import load_explanations, load_rulebook
from engine.rulebooks.parameters import citations, explained
from mtstui.features.commitments.panes import _standing, in_words
from tests.support import SHORT, Script, bond


def sentences(market):
    rules, explanations = load_rulebook()[market].commitments, load_explanations()
    return {one.topic: in_words(explained(one, explanations)) for one in citations(rules)}


@pytest.mark.parametrize("market", ["ebm", "domestic", "italy-cash"])
def test_every_figure_of_the_commitments_has_its_place_in_a_sentence(market):
    for text in sentences(market).values():
        assert not any(words in text.lower() for words in ("this many", "this percentage", "this long"))


def test_the_figures_are_the_rulebooks():
    italy, domestic = sentences("italy-cash"), sentences("domestic")
    assert "4h45 each day" in italy["commitments.allocation.time_s"]
    assert "fails 3 months in a row faces a notice, and after 2 more" in domestic["commitments.failed_months"]
    assert "50% of the trading hours" in domestic["commitments.time_percent"]
    assert "1 trading day's notice" in domestic["commitments.notice_days"]


def test_a_month_failed_on_bonds_that_were_not_allocated_does_not_read_as_passed():
    venue = Script(instruments=[bond(SHORT, issue="2028-06-01")]).at("2027-01-29T08:00:00")
    venue.rest("MM1", ("100.95", 5), ("101.00", 5), market="italy-cash", isin=SHORT)
    venue.at("10:00:00").do("withdraw_all", "MM1")
    found = venue.at("23:00:00").send("commitments", "MM1", market="italy-cash").result
    facts = dict(_standing(msgspec.convert(found, CommitmentReport, strict=False)))
    # Two hours earn the 50 for spread and nothing for time, and Italy 10 asks for 60.
    assert "50 points this month" in facts["Not owed"]
    assert facts["Jan 2027"].startswith("failed on bonds not owed, with 50 points")


def test_a_firm_registered_during_a_month_is_told_when_its_bonds_come():
    venue = Script().at("2027-01-29T09:00:00")

    def owed():
        found = venue.send("commitments", "PT1", market="italy-cash").result
        return dict(_standing(msgspec.convert(found, CommitmentReport, strict=False)))["Owed"]

    applied = venue.do("apply", "PT1", market="italy-cash", role="market_maker")
    venue.do("application_answer", "OPS", id=applied.id, accept=True)
    assert owed() == "No bonds. Each month's are allocated at its start."
    venue.clock("2027-02-01T09:00:00")
    assert "4h45 a day each" in owed()


@pytest.mark.parametrize("market", ["ebm", "domestic", "italy-cash"])
def test_nothing_is_owed_on_a_home_bank_holiday(market):
    maker = {"code": "MM1", "roles": {market: "market_maker"}, "country": "IT"}
    venue = Script("2027-01-06", participants=[maker]).at("09:00:00")
    venue.rest("MM1", ("100.95", 5), ("101.00", 5), market=market)
    report = msgspec.convert(venue.send("commitments", "MM1", market=market).result, CommitmentReport)
    assert [one.owed for one in report.bonds] == [False]
    facts = dict(_standing(report))
    assert (list(facts), facts["Exempt"]) == (["Exempt", "Month"], "Today is excused: Epiphany.")
    listed = venue.send("duties", "MM1", market=market).result  # a program still learns its bonds
    assert listed and listed == venue.at("2027-01-07T09:00:00").send("duties", "MM1", market=market).result


def test_exceptional_circumstances_do_not_excuse_the_whole_day():
    venue = Script().at("09:00:00")
    venue.do("exceptional", "OPS", market="domestic", on=True)
    found = venue.send("commitments", "MM1", market="domestic").result
    facts = dict(_standing(msgspec.convert(found, CommitmentReport)))
    assert facts["Exempt"] == "Only while the exceptional circumstances last."
    assert facts["Owed"].startswith("4h45 a day")
