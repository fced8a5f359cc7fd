"""Each answer is worked out again from the question's words alone, with the rulebooks' figures typed in here."""

import re
from datetime import datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from math import floor
from random import Random

import pytest

from engine.readers.rulebooks import load_rulebook
from mtstui.training.exams import access, cancelling, dealing, matching
from mtstui.training.exams.bench import Bench

RULES = load_rulebook()
SEEDS = range(20)


def asked(setter, market, role="operator", rules=RULES):
    questions = [setter(Bench(rules, market, role, Random(seed))) for seed in SEEDS]
    assert all(q.answer in q.choices for q in questions if q.choices)
    return [(" ".join(q.text), q.answer) for q in questions]


def book(text):
    """Best first, as (firm, millions, price)."""
    rows = [
        (firm, Decimal(size), Decimal(price))
        for firm, size, price in re.findall(r"(\w{4}) +([\d.]+)m at ([\d.]+)", text)
    ]
    return sorted(rows, key=lambda row: row[2] if "offers" in text else -row[2])


def order(text):
    size, limit = map(Decimal, re.search(r"([\d.]+)m, limit (\d+\.\d+)", text).groups())
    return size, [row for row in book(text) if (row[2] <= limit if "offers" in text else row[2] >= limit)]


def seconds(text):
    first, second = (datetime.strptime(t, "%H:%M:%S") for t in re.findall(r"\d\d:\d\d:\d\d", text))
    return (second - first).seconds


def pairs(text):
    return [(Fraction(bid), Fraction(ask)) for bid, ask in re.findall(r"([\d.]+) / +([\d.]+)", text)]


def half_up(value, places):
    return Fraction(floor(value * 10**places + Fraction(1, 2)), 10**places)


def check(questions, solve):
    assert [answer for _, answer in questions] == [solve(text) for text, _ in questions]
    assert len({answer for _, answer in questions}) > 1


@pytest.mark.parametrize("market", ["ebm", "domestic", "prime"])
def test_price_then_time(market):
    check(asked(matching.priority, market), lambda text: f"{book(text)[0][0]} at {book(text)[0][2]}")


def test_limit_and_kill():
    def solve(text):
        size, reach = order(text)
        there = sum(row[1] for row in reach)
        return 0 if "fill-or-kill" in text and there < size else min(size, there)

    check(asked(matching.limit_and_kill, "ebm"), solve)


@pytest.mark.parametrize("least", [1, 3])
def test_minimum_fill_and_remainder_follow_a_trainers_minimum(least):
    rules = RULES if least == 1 else load_rulebook({"ebm": {"min_size": least * 10**6}})

    def filled(text):
        size, reach = order(text)
        return size if size - reach[0][1] >= least else reach[0][1]

    def left(text):
        rest = book(text)[0][1] - Decimal(re.search(r"takes ([\d.]+)m", text)[1])
        return rest if rest >= least else 0

    check(asked(matching.minimum_fill, "ebm", rules=rules), filled)
    check(asked(matching.remainder, "ebm", rules=rules), left)


@pytest.mark.parametrize(
    ("market", "role", "quotes_from", "others_from", "until"),
    [
        ("ebm", "market_maker", "07:30", "08:00", "17:30"),
        ("ebm", "price_taker", "08:00", "08:00", "17:30"),
        ("prime", "third_party_client", "07:30", "08:00", "18:00"),
        ("italy-repo", "dealer", "07:00", "07:45", "18:45"),
        ("bondvision", "end_user", "08:00", "08:00", "18:45"),
        ("gcm", "quote_requester", "07:45", "07:45", "18:45"),
    ],
)
def test_phases(market, role, quotes_from, others_from, until):
    def solve(text):
        start = quotes_from if re.search("sided|a quote", text) else others_from
        return "It is accepted" if start <= re.search(r"\d\d:\d\d", text)[0] < until else "It is refused"

    check(asked(access.phase, market, role), solve)


def test_a_repo_dealer_is_asked_of_quotes_and_orders_but_not_of_sides():
    sent = {re.search("sends (.*?) at", text)[1] for text, _ in asked(access.phase, "italy-repo", "dealer")}
    assert sent == {"a quote", "an order"}


@pytest.mark.parametrize(
    ("market", "role", "answer"),
    [
        ("ebm", "price_taker", "A single-sided quote or an order"),
        ("domestic", "price_taker", "An order"),
        ("domestic", "mid_price_only", "None of these"),
        ("prime", "dealer", "A two-sided quote, a single-sided quote or an order"),
    ],
)
def test_rights(market, role, answer):
    question = access.rights(Bench(RULES, market, role, Random(1)))
    assert (question.answer, len(question.choices)) == (answer, 4)


def test_quotes_match_from_the_open():
    check(
        asked(access.crossed_quotes, "ebm"),
        lambda text: "They trade at once" if text[3:8] >= "08:15" else "They do not trade yet",
    )


@pytest.mark.parametrize(
    ("market", "window", "override"),
    [
        ("ebm", 300, False),
        ("ebm", 60, True),
        ("prime", 900, False),
        ("bondvision", 300, False),
        ("italy-repo", 1800, False),
    ],
)
def test_the_window(market, window, override):
    def solve(text):
        if "agrees" in text:
            return "The trade is cancelled"
        return "The trade stands" if seconds(text) > window else "The operator tests it against fair value"

    rules = load_rulebook({market: {"cancellation": {"window_s": window}}}) if override else RULES
    check(asked(cancelling.window, market, rules=rules), solve)


@pytest.mark.parametrize("market", ["ebm", "italy-cash"])
def test_polls(market):
    def limit(text):
        by_bid, by_ask = sorted(pairs(text)), sorted(pairs(text), key=lambda pair: pair[1])
        dropped = {by_bid[-1], by_ask[0]} | ({by_bid[0], by_ask[-1]} if market == "italy-cash" else set())
        kept = set(by_bid) - dropped
        bid, ask = (half_up(sum(pair[n] for pair in kept) / len(kept), 2) for n in (0, 1))
        return ask + (ask - bid) / 2 if "buyer" in text else bid - (ask - bid) / 2

    def verdict(text):
        beyond = (Fraction(re.search(r"at (\d+\.\d+)", text)[1]) - limit(text)) * (
            1 if "buyer" in text else -1
        )
        return "The trade is cancelled" if beyond > 0 else "The trade stands"

    check(asked(cancelling.poll_limit, market), limit)
    check(asked(cancelling.poll_verdict, market), verdict)


@pytest.mark.parametrize(
    ("market", "bp", "least_loss"), [("gcm", 50, 0), ("italy-repo", 10, 1000), ("italy-repo", 10, 2000)]
)
def test_repo_polls(market, bp, least_loss):
    def solve(text):
        days, size, rate = map(
            Fraction, re.search(r"(\d+)-day GC repo for (\d+)m trades at ([\d.]+)%", text).groups()
        )
        seller = "seller" in text
        against = (rate - sum(pair[not seller] for pair in pairs(text)) / 3) * (1 if seller else -1)
        cancel = against * 100 > bp and size * 10**6 * against / 100 * days / 360 > least_loss
        return "The trade is cancelled" if cancel else "The trade stands"

    check(asked(cancelling.repo_poll, market), solve)


@pytest.mark.parametrize(("market", "wants_highest"), [("bondvision", "to sell"), ("gcm", "to buy")])
def test_the_best_answer(market, wants_highest):
    def solve(text):
        rows = sorted(re.findall(r"([A-Z]{4}) +([\d.]+)", text), key=lambda row: Decimal(row[1]))
        return rows[-1 if wants_highest in text else 0][0]

    check(asked(dealing.best_answer, market), solve)


def test_answers_that_no_number_changes():
    assert {a for _, a in asked(dealing.firm_or_indicative, "gcm")} == {"It trades"}
    assert {a[:13] for _, a in asked(dealing.firm_or_indicative, "bondvision")} == {"It is refused"}
    assert {a for _, a in asked(dealing.in_whose_name, "prime")} == {"PRIM"}


def test_repo():
    def end_cash(text):
        size, rate, start, end = re.search(r"(\d+)m at ([\d.]+)% runs from (.+) to (.+) 2027", text).groups()
        first, last = (datetime.strptime(f"{day} 2027", "%d %b %Y") for day in (start, end))
        return half_up(int(size) * 10**6 * (1 + Fraction(rate) / 100 * (last - first).days / 360), 2)

    def pieces(text):
        size = int(re.search(r"(\d+)m", text)[1])
        return 2 if size <= 10 else 5 if size <= 75 else 10 if size <= 125 else 20

    check(asked(dealing.end_cash, "gcm"), end_cash)
    check(asked(dealing.who_pays, "gcm"), lambda text: re.search(r"(\w+) the seller", text)[1])
    check(asked(dealing.pieces, "italy-repo"), pieces)
    check(
        asked(dealing.silence, "italy-repo"),
        lambda text: "It has traded" if seconds(text) >= 120 else "It is still waiting",
    )


def test_settlement():
    def solve(text):
        day = datetime.strptime(re.search(r"\d\d \w+ 2027", text)[0], "%d %B %Y")
        return f"{day + timedelta(days=4 if day.weekday() > 2 else 2):%a %d %b}"

    check(asked(dealing.settlement_date, "domestic"), solve)


def test_the_mid():
    check(
        asked(matching.mid_price, "domestic"),
        lambda text: sum(map(Decimal, re.findall(r"\d+\.\d+", text)[:2])) / 2,
    )
