from datetime import datetime, timedelta

from msgspec.structs import replace

from engine.model.score import ScoreReport
from engine.reports.practice import _BY_REQUEST, _BY_ROLE, _IN_REPO, _LESSONS, _ON_PRIME
from mtstui.classroom.leaderboard import ranked
from mtstui.client.ops import SeatLine
from mtstui.features.scenario.score_wording import score_line
from mtstui.settings.folders import data_folder, shipped
from mtstui.settings.past_scores import keep_score, past_scores
from tests.mtstui.driver import NARROW, sitting

NOON = datetime(2027, 1, 12, 12)


def result(score):
    return ScoreReport("making", "market_maker", "ebm", NOON, NOON, True, score, 70, 0, [], [], "")


def test_a_result_is_kept_once_and_a_damaged_line_loses_no_other():
    keep_score("A calm day", result(41))
    with (data_folder() / "scores.jsonl").open("ab") as file:
        file.write(b'\n{"id": "\xff')
    for score in (41, 66, None):
        keep_score("A calm day", result(score))
    assert [one.score for one in past_scores()] == [41, 66]


def test_a_class_is_ranked_by_score():
    lines = [
        SeatLine(firm, firm, "market-maker", "ebm", None, None, {}, 1, None, 0, None, score=result(score))
        for firm, score in (("T01", 20), ("T02", 75), ("T03", 20))
    ]
    assert [(line.firm, line.rank) for line in ranked(lines)] == [("T02", 1), ("T01", 2), ("T03", 2)]


def test_every_lesson_that_a_debrief_can_name_exists():
    library = shipped("mtstui") / "training" / "lessons" / "library"
    known = {path.stem.partition("-")[2] for path in library.glob("*.toml")}
    named = {*" ".join(_BY_ROLE.values()).split(), *_IN_REPO.values(), *_BY_REQUEST.values()}
    assert named | set(_ON_PRIME.values()) <= set(_LESSONS) <= known


async def test_enter_on_the_debrief_replays_the_moment_and_escape_comes_back():
    async with sitting("price-taker", "italy-cash", NARROW) as user:
        session = user.app.client.session
        session.advance(session.now + timedelta(seconds=10))
        await user.press("b", "5", "m", "enter", "0", *"debrief", "enter")
        assert "09:30:10 You bought" in user.text
        await user.press("enter")
        assert "Replay" in user.rows[0] and "09:30:07" in user.rows[0]
        await user.press("escape")
        assert "What cost or risked most" in user.text
        await user.press("Y")
        assert "Spread and hurry paid" in user.dialog


def test_a_score_against_a_par_that_is_behind_the_clock_says_so():
    live = replace(result(66), final=False)
    assert "catching up" not in score_line(live)
    assert "catching up" in score_line(replace(live, waiting=True))
