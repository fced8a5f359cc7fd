"""What a paper may ask, and the newer questions' answers worked out again from their words."""

import re
from decimal import Decimal
from random import Random

import pytest

from mtstui.training.exams import bondvision, making, practice, registering, supervising
from mtstui.training.exams.bench import Bench
from mtstui.training.exams.paper import set_paper
from mtstui.training.exams.question import NotExaminable, Question
from mtstui.training.lessons.lesson import read_course
from tests.mtstui.training.exams.test_answers import asked, check
from tests.mtstui.training.exams.test_papers import PLACES, RULES

LESSONS = [lesson.id for lesson in read_course()]
PHASES = ["07:30", "08:00", "08:15", "17:30"]  # EBM 4.3


def figures(text):
    return [Decimal(found.replace(",", "")) for found in re.findall(r"\d[\d,]*(?:\.\d+)?", text)]


@pytest.mark.parametrize(("role", "market"), PLACES)
def test_every_item_names_a_lesson_that_exists(role, market):
    assert set_paper(RULES, role, market, 1, LESSONS).items
    assert {item.lesson for item in set_paper(RULES, role, market, 1).items} <= set(LESSONS)


def test_a_paper_from_some_lessons_is_the_rest_left_out():
    whole, some = set_paper(RULES, "price-taker", "ebm", 2**100), ["phases", "registration"]
    part = set_paper(RULES, "price-taker", "ebm", 2**100, some)
    assert list(part.items) == [item for item in whole.items if item.lesson in some]
    assert {item.lesson for item in part.items} == set(some)


@pytest.mark.parametrize(
    ("role", "market", "tracks"),
    [
        ("price-taker", "ebm", ["Price Taker"]),
        ("market-maker", "ebm", ["Market Maker"]),
        ("end-user", "bondvision", ["End User"]),
        ("dealer", "bondvision", ["End User", "Dealer"]),
        ("repo-dealer", "italy-repo", ["Repo"]),
        ("supervisor", "ebm", ["Supervision", "Conduct"]),
    ],
)
def test_a_roles_own_lessons_are_enough_for_a_paper(role, market, tracks):
    lessons = [lesson.id for lesson in read_course() if lesson.track in tracks]
    paper = set_paper(RULES, role, market, 7, lessons)
    assert len(paper.items) >= 10 and not paper.left_out
    assert {item.lesson for item in paper.items} <= set(lessons)


@pytest.mark.parametrize("seed", [520657, *range(40)])
def test_no_paper_asks_one_thing_twice(seed):
    lessons = ["phases", "limit-and-kill", "cancel-five-minutes", "commitments", "striker"]
    points = []
    for item in set_paper(RULES, "market-maker", "ebm", seed, lessons).items:
        text = " ".join(item.text)
        if "normal trading day" in text:
            points.append(sum(start <= re.search(r"\d\d:\d\d", text)[0] for start in PHASES) % len(PHASES))
        elif isinstance(item, Question):
            # What is left of a question without its figures and its side, and how the window came out.
            words = re.sub(r"[\d.:]+|buy|sell|bids|offers|ALFA|BETA|GAMA|\s", "", text)
            points.append((words, item.lesson == "cancel-five-minutes" and item.answer))
    assert len(points) == len(set(points)) >= 12


def test_a_quote_counts_with_two_like_sizes():
    def solve(text):
        sizes = [int(size) for size in re.findall(r"(\d+)m", text)]
        return "It counts" if len(sizes) == 2 and 2 * min(sizes) >= max(sizes) else "It does not count"

    check(asked(making.counts, "ebm"), solve)


def test_half_of_the_day_is_owed_and_three_months_bring_notice():
    check(asked(making.time_owed, "ebm"), lambda text: figures(text)[0] / 2 - figures(text)[1])
    check(
        asked(making.failed_months, "ebm"),
        lambda text: "Give it written notice" if figures(text) == [3] else "Neither, as yet",
    )


def test_only_a_quote_inside_the_range_meets_a_striker():
    def solve(text):
        _, shown, hidden, _, price = figures(text)
        meets = "A quote comes" in text and min(shown, hidden) <= price <= max(shown, hidden)
        return "They trade" if meets else "They do not trade"

    check(asked(making.striker, "domestic"), solve)


def test_a_registration_needs_its_size_however_late_and_is_what_was_entered():
    check(
        asked(registering.size_and_time, "ebm"),
        lambda text: "It is registered" if figures(text)[0] >= 5 else "It is refused",
    )
    check(asked(registering.terms, "ebm"), lambda text: str(figures(text)[1]))


@pytest.mark.parametrize("market", ["ebm", "italy-cash", "bondvision"])
def test_a_breaker_trips_beyond_three_percent(market):
    def solve(text):
        reference, price = figures(text)
        return "The bond is halted" if abs(price - reference) * 100 > 3 * reference else "Trading goes on"

    check(asked(supervising.breaker, market), solve)


def test_only_the_operator_ends_a_halt_and_a_silent_click_is_no_trade():
    assert all("still halted" in answer for _, answer in asked(supervising.readmission, "italy-cash"))
    assert {answer for _, answer in asked(bondvision.click_silence, "bondvision")} == {"There is no trade"}


def test_fines_recycling_and_the_public_delay():
    check(asked(supervising.fine, "domestic"), lambda text: sorted([2_000, *figures(text), 20_000])[1])
    check(asked(supervising.recycling, "italy-repo"), lambda text: 10 - figures(text)[0])
    check(
        asked(supervising.public_delay, "ebm"),
        lambda text: min(
            (int(a), p) for a, p in re.findall(r"(\d+) minutes ago +(\S+)", text) if int(a) >= 15
        )[1],
    )


def test_bondvisions_switch_click_split_and_seven_basis_points():
    def outcome(accepted):
        return "It is accepted" if accepted else "It is refused"

    def click(text):
        least, most, _, size, _ = figures(text)
        return "It passes the order to the Dealer" if least <= size <= most else "It refuses the order"

    def cancel(text):
        bpv, price, fair = figures(text)
        return "The trade is cancelled" if abs(price - fair) >= 7 * bpv else "The trade stands"

    check(asked(bondvision.switch, "bondvision"), lambda text: outcome("buy" in text and "sell" in text))
    check(asked(bondvision.split_time, "bondvision"), lambda text: outcome(figures(text)[1] < 50))
    check(asked(bondvision.click_size, "bondvision"), click)
    check(asked(bondvision.bpv_test, "bondvision"), cancel)


def test_half_the_spread_is_lost_at_once():
    def solve(text):
        bid, ask, size = figures(text)
        return (ask - bid) / 2 * size * 10_000

    check(asked(practice.starting_loss, "ebm"), solve)


def test_no_question_on_sizes_turns_on_which_side_the_half_is_of():
    for seed in range(60):
        question = making.counts(Bench(RULES, "ebm", "market_maker", Random(seed)))
        small, *_, large = sorted(int(size) for size in re.findall(r"(\d+)m", question.text[0]) * 2)
        assert (2 * (large - small) <= small) == (2 * (large - small) <= large), question.text


@pytest.mark.parametrize("market", ["ebm", "bondvision"])
def test_how_a_breakers_halt_ends_is_asked_only_of_italy(market):
    with pytest.raises(NotExaminable):
        asked(supervising.readmission, market)


def test_that_the_operator_readmits_is_italy_3s_own_rule():
    basis = supervising.readmission(Bench(RULES, "italy-cash", "operator", Random(1))).basis
    assert [figure.source for figure in basis.figures] == ["Italy 3"]
    assert not basis.given


def test_italys_three_months_are_asked_of_allocated_bonds():
    assert all("allocated bonds" in text for text, _ in asked(making.failed_months, "italy-cash"))
