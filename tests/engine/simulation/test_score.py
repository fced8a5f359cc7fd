"""The score, and par. Markets here have a few bonds, which is many times quicker."""

from datetime import date, datetime, time, timedelta
from time import sleep

import pytest
from msgspec.structs import replace

from benchmarks.par import scenario_results
from engine.model.book import Depth, Order, Quote, QuoteSide, WithdrawAll
from engine.model.commitments import Duties
from engine.model.debrief import Debrief
from engine.model.desk import Attend
from engine.model.injections import BreakNews
from engine.model.scenario import ScenarioProgress
from engine.model.score import Performance, Score
from engine.model.supervision import DeclareExceptional
from engine.reports import scores
from engine.session import Session
from engine.simulation.scoring.marks import CRITERIA, marked
from engine.store.session_file import SessionFile
from mtstui.client import par_process
from mtstui.client.scenarios import find_scenario
from mtstui.client.sessions import Start

TEN, SEVEN = "IT0005729931", "IT0005584856"
FEW = {TEN, SEVEN, "IT0005607970", "IT0005648149", "IT0005730681", "IT0005729220"}
M = 1_000_000
NOON = datetime(2027, 1, 12, 12)
MAKER = Performance(NOON, made=50_000, kept=12_000, pnl=9_000, risk=3_000, quoting=1.0)
IDLE = Performance(NOON)
ORDER = f"""
version = 1
title = "Short"
briefing = "Please {{order}}."
role = "price-taker"
market = "italy-cash"
start = 10:20:00
end = 10:23:00
pass_score = 50
goals = [{{ measure = "bought", bond = "{TEN}", at_least = 10_000_000 }}]
"""


def small(scenario=None, at=None, day=None):
    setup = Start(day, at, scenario=scenario and find_scenario(str(scenario))).setup()
    few = tuple(one for one in setup.universe.instruments if one.isin in FEW)
    baskets = (replace(one, isins=tuple(sorted(FEW & {*one.isins}))) for one in setup.universe.baskets)
    return replace(
        setup, universe=replace(setup.universe, instruments=few, baskets=tuple(b for b in baskets if b.isins))
    )


def buy(session, size, firm="BETA"):
    price = session.ask(Depth(firm, "italy-cash", TEN)).asks[-1][0]
    session.submit(Order(firm, "italy-cash", TEN, "buy", size, "fak", price))


def wait(session, seconds):
    session.advance(session.now + timedelta(seconds=seconds))


def score(own, par=MAKER, job="making"):
    return marked(job, own, par, IDLE).score


@pytest.fixture
def order(tmp_path):
    (tmp_path / "order.toml").write_text(ORDER)
    return tmp_path / "order.toml"


@pytest.mark.parametrize("job", CRITERIA)
def test_par_scores_70_and_idleness_nothing(job):
    par = replace(MAKER, done=1, taken=9_000, paid=2_000, ordered=9_000, shortfall=100, asked=9, answered=7)
    assert sum(one.weight for one in CRITERIA[job]) == 100
    assert (score(par, par, job), score(replace(IDLE, asked=9), par, job)) == (70, 0)


def test_skill_scores_and_luck_does_not():
    assert score(replace(MAKER, kept=20_000, pnl=20_000)) > 70
    earned = replace(MAKER, pnl=MAKER.kept)
    assert score(replace(earned, pnl=5 * M)) == score(earned)
    assert score(replace(MAKER, pnl=5 * M, risk=100_000)) < 25


def test_perfect_marks_on_next_to_no_business_do_not_pass():
    assert score(replace(MAKER, made=500, kept=500, pnl=500, risk=0, quoting=0.1)) < 10


def test_what_counts_against_a_desk_is_named():
    own = replace(MAKER, alerts=("Spoofing in BTP",), breaches=("BPV limit",), slips=1, refusals=40)
    found = marked("making", own, MAKER, IDLE)
    assert found.score == 70 - 30 - 15 - 5 - 5
    assert [one.cause for one in found.deductions][:2] == ["Alert: Spoofing in BTP", "Broke the BPV limit"]


@pytest.mark.parametrize(
    ("name", "tricks"),
    [
        ("work-an-order", ["idle", "at once", "marking", "bet"]),
        ("invest-inflow", ["at once"]),
        ("raise-cash", ["at once"]),
        ("calm-day", ["idle", "bills"]),
    ],
)
def test_par_passes_and_the_cheap_tricks_fail(name, tricks):
    setup = small(name)
    if name == "calm-day":  # a few bonds bring less business than the goal counts on
        scenario = setup.economy.scenario
        scenario = replace(scenario, goals=(replace(scenario.goals[0], at_least=1_000),))
        setup = replace(setup, economy=replace(setup.economy, scenario=scenario))
    passed = {who: passed for who, _, passed, _ in scenario_results(setup, tricks)}
    assert passed == {"par": True} | dict.fromkeys(tricks, False)


def test_the_verdict_needs_the_score_as_well_as_the_goals(order):
    verdicts = []
    for size in (14 * M, 120 * M):
        session = Session.create(small(order))
        buy(session, size // 2)
        wait(session, 60)
        buy(session, size // 2)
        wait(session, 120)
        found = session.ask(ScenarioProgress("BETA"))
        assert found.goals[0].met
        verdicts.append((found.verdict, found.score >= 50))
    assert verdicts == [("passed", True), ("failed", False)]


def test_a_final_score_outlives_later_trades_and_a_change_of_par(order, tmp_path, monkeypatch):
    session = Session.create(small(order), SessionFile(tmp_path / "s.mtstui"))
    buy(session, 10 * M)
    wait(session, 180)
    buy(session, 30 * M)
    final = session.ask(Score("BETA"))
    assert final.final and final.marks[-1].own == 0
    session.close()
    monkeypatch.setattr(scores, "marked", None)
    session = Session.resume(SessionFile(tmp_path / "s.mtstui"))
    assert session.ask(Score("BETA")) == final
    session.close()


def test_one_par_serves_a_role_and_tells_nothing_ahead_of_the_clock():
    setup = small()
    twin = replace(setup.universe.participants[1], code="TWIN")
    session = Session.create(
        replace(setup, universe=replace(setup.universe, participants=(*setup.universe.participants, twin)))
    )
    start, orders = session.now, []

    class RunsAhead:
        failed = False

        def __init__(self, order):
            orders.append(order)

        def samples(self, until):
            return [Performance(start + timedelta(minutes=n), taken=1_000.0 * n) for n in range(1, 60)]

        def close(self):
            pass

    session.scores.play_par = RunsAhead
    for firm in ("BETA", "TWIN"):
        session.submit(Attend(firm, "italy-cash"))
        wait(session, 80)
    assert [session.ask(Score(firm)).marks[0].par for firm in ("BETA", "TWIN")] == [2_000, 2_000]
    assert len(orders) == 1
    session.submit(BreakNews("OPS", "A shock", {"IT": 5}))
    wait(session, 60)
    assert session.ask(Score("BETA")).marks[0].par == 3_000
    assert [len(order.news) for order in orders] == [0, 1]


def settled(session):
    for _ in range(1_200):
        if not (found := session.ask(Score("BETA"))).waiting:
            return found
        sleep(0.1)
    raise AssertionError("Par never came.")


def test_par_in_its_own_process_gives_the_same_score(order):
    here, aside = Session.create(small(order)), Session.create(small(order))
    par_process.play_par_aside(aside)
    for session in (here, aside):
        buy(session, 10 * M)
        wait(session, 180)
    assert aside.ask(ScenarioProgress("BETA")).verdict == "running"
    assert settled(aside) == here.ask(Score("BETA"))


def test_without_par_the_goals_decide(order, monkeypatch, tmp_path):
    monkeypatch.setattr(par_process.sys, "executable", str(tmp_path / "no-python"))
    session = Session.create(small(order))
    par_process.play_par_aside(session)
    buy(session, 10 * M)
    wait(session, 180)
    assert "could not be played" in settled(session).note
    assert session.ask(ScenarioProgress("BETA")).verdict == "passed"


def test_a_later_day_has_a_score_of_its_own():
    session = Session.create(small(at=time(17, 25)))
    session.submit(Attend("BETA", "italy-cash"))
    wait(session, 2)
    buy(session, 5 * M)
    session.advance(datetime(2027, 1, 13, 8, 20), jump=True)
    found = session.ask(Score("BETA"))
    assert (found.since, found.marks[0].own, found.score) == (datetime(2027, 1, 13, 8, 15), 0, 0)
    assert found.marks[0].par > 0


def test_the_debrief_leads_with_a_fat_finger_and_skips_what_is_passed():
    session = Session.create(small())
    session.submit(Attend("BETA", "italy-cash"))
    for size in (2 * M, 2 * M, 200 * M):
        wait(session, 5)
        buy(session, size)
    found = session.ask(Debrief("BETA"))
    first = found.moments[0]
    assert (first.kind, first.time.time(), first.isin) == ("slip", time(9, 30, 15), TEN)
    assert "fat finger" in first.text and "usually dealt in 2m" in first.text
    lessons = [one.lesson for one in found.practise]
    assert lessons[0] == "bpv"
    later = [one.lesson for one in session.ask(Debrief("BETA", tuple(lessons))).practise]
    assert len(later) == 3 and not {*later} & {*lessons}


def commitments_quoted(session):
    return [one.own for one in session.ask(Score("ALFA")).marks if one.name == "Commitments quoted"]


def test_quoting_is_not_marked_on_a_home_bank_holiday():
    session = Session.create(small(day=date(2027, 1, 6)))
    session.submit(Attend("ALFA", "italy-cash"))
    wait(session, 60)
    assert commitments_quoted(session) == []


def test_time_in_exceptional_circumstances_is_not_marked_as_missed():
    session = Session.create(small())
    session.submit(Attend("ALFA", "ebm"))
    session.submit(DeclareExceptional("OPS", "ebm", True))
    wait(session, 60)
    assert commitments_quoted(session) == []
    session.submit(DeclareExceptional("OPS", "ebm", False))
    for isin in session.ask(Duties("ALFA", "ebm")):
        depth = session.ask(Depth("ALFA", "ebm", isin))
        sides = (QuoteSide(50 * M, levels[0][0]) for levels in (depth.bids, depth.asks))
        session.submit(Quote("ALFA", "ebm", isin, *sides))
    wait(session, 30)
    session.submit(WithdrawAll("ALFA"))
    wait(session, 30)
    # Thirty seconds of the sixty that were owed.
    assert commitments_quoted(session) == [0.5]
