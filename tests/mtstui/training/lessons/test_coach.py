"""Lessons taken at the keyboard, in the smallest window."""

import os
import tomllib
from contextlib import asynccontextmanager
from pathlib import Path

import pytest

from mtstui.training.lessons import chooser
from mtstui.training.lessons.app import Classroom
from mtstui.training.lessons.lesson import MARKUP, course_for, read_course
from mtstui.training.lessons.numbers import Formulas, covering_picks
from mtstui.training.lessons.progress import Progress
from tests.mtstui.driver import NARROW, Driver, sitting

COURSE = read_course()
TASK_KEYS = tomllib.loads((Path(__file__).parent / "task_keys.toml").read_text("utf-8"))


@asynccontextmanager
async def learning(name, size=NARROW):
    app = Classroom(*course_for(name), Progress("Ada"))
    async with app.run_test(size=size) as pilot:
        driver = Driver(app, pilot)
        await driver.settle()
        yield driver


async def press_marked(user, text):
    screen = user.app.screen
    for key, typed in MARKUP.findall(text):
        await user.press(*(typed or [key if len(key) == 1 else key.lower()]))
        while screen.attempt.pace.jump:
            screen.desk.client.step(0)


def reply_keys(question):
    return f"`{question.choices.index(question.right) + 1 if question.choices else question.right}` [Enter]"


@pytest.mark.parametrize("lesson", COURSE, ids=lambda lesson: lesson.id)
async def test_a_lesson_can_be_finished_at_the_keyboard(lesson, monkeypatch):
    """By the keys that it names, and then by those of `task_keys.toml`. MTSTUI_DRAW tries other numbers."""
    draws = list(covering_picks(lesson))
    # The first draw of a cancellation leaves the cursor on a trade that is not the latest.
    picks = draws[int(os.environ.get("MTSTUI_DRAW", 0 if "cancel" in lesson.id else -1)) % len(draws)]
    monkeypatch.setattr(chooser, "fresh_picks", lambda *_: picks)
    tasks = map(Formulas(lesson, picks).text, TASK_KEYS.get(lesson.id, []))
    async with learning(lesson.id) as user:
        attempt = user.app.screen.attempt
        for number, step in enumerate(attempt.lesson.steps):
            assert attempt.steps_done == number and attempt.pace.paused and not attempt.failed, user.text
            assert step.text.split()[-1].strip("[]`.") in user.app.screen.coach.text
            if step.question:
                await press_marked(user, step.text if MARKUP.search(step.text) else "[Enter]")
                await press_marked(user, reply_keys(step.question))
            elif keys := step.text if MARKUP.search(step.text) else next(tasks, None):
                await press_marked(user, keys.replace("type an answer", "`sorry`"))
            else:
                attempt.play_model_answer("answer")
            await user.settle()
        assert attempt.passed and "passed" in user.text, user.text
    assert Progress("Ada").results[lesson.id].unaided
    assert not Progress("Bo").results


@pytest.mark.parametrize("key", ["ctrl+f", "ctrl+n"])
async def test_skipping_an_unfinished_lesson_asks_first(key):
    async with learning("first-trade") as user:
        await user.press(key)
        assert "Skip this lesson?" in user.text
        await user.press("enter")
        assert "Skip this lesson?" not in user.text and "Your first trade · 1 of 3" in user.text
        await user.press(key, "y")
        await user.settle()
        assert "Why P&L starts negative · 1 of 3" in user.text
    assert not Progress("Ada").results


async def test_a_slip_of_the_keys_costs_nothing_and_a_wrong_answer_brings_new_numbers():
    async with learning("settlement-and-yield") as user:
        await user.press("ctrl+o")
        first = user.app.screen.attempt.step.text
        await press_marked(user, "[Enter] `two` [Enter]")
        assert '"two" is not a number' in user.text
        await press_marked(user, "[Ctrl+U] `1,000` [Enter]")
        assert "✗ No." in user.text
        await user.press("ctrl+r", "ctrl+o")
        assert user.app.screen.attempt.step.text != first


async def test_the_days_mandate_gives_way_to_the_lesson():
    async with learning("gcm-request") as user:
        assert "the coach sets the task" in user.text and "Borrowed" not in user.text


async def test_a_wrong_move_is_explained_and_being_shown_is_not_a_pass():
    async with learning("first-trade") as user:
        await user.press("s", "enter")
        assert "You sold, at the bid" in user.text
        await user.press("ctrl+r")
        await user.press("ctrl+g")
        assert "Hint: The ticket opens" in user.text
        await user.press("ctrl+t")
        assert "Hint: The ticket opens" not in user.text
        await user.press("ctrl+o", "ctrl+o", "ctrl+o")
        await user.press("ctrl+n")
        assert "Why P&L starts negative · 1 of 3" in user.text
        await user.press("ctrl+l")
        assert "○ Your first trade" in user.text
        assert f"Ada: 0 of {len(COURSE)} passed" in user.text


async def test_enter_twice_takes_a_newcomer_to_the_first_lesson():
    async with sitting(size=NARROW) as user:
        await user.press("enter", "enter")
        assert "Your first trade · 1 of 3" in user.text


async def test_a_page_of_three_panes_keeps_a_row_in_each_under_the_coach():
    async with learning("registration") as user:
        await user.press("g")
        top = next(y for y, row in enumerate(user.rows) if "Mid-Price book" in row)
        assert "BTP 3.85 Jul34" in user.rows[top + 2], user.text
        assert "None yet" in user.text and "ACRO 103.870" in user.text


async def test_typing_a_choice_out_picks_it():
    async with learning("phases") as user:
        await user.press("ctrl+o", "ctrl+o", "ctrl+o", "enter", *"it is ref")
        assert "▶ 2  It is refused" in user.text


async def test_the_reason_for_a_kill_is_shown_whole():
    async with learning("limit-and-kill") as user:
        await user.press("ctrl+o")
        await user.command("buy 5m @ 103.80")
        assert user.rows[-2].rstrip().endswith("offered at 103.80 or better."), user.text


async def test_a_long_title_beside_the_desk_does_not_cut_off_the_step():
    async with learning("cancellation-poll", (160, 45)) as user:
        assert "Polling for a cancellation" in user.text and "1 of 3" in user.text


async def test_a_page_beside_the_coach_is_arranged_for_the_room_that_is_left():
    async with learning("cancellation-poll", (160, 45)) as user:
        assert "Halts" in user.pane("markets") and "Due in" in user.pane("alerts")
