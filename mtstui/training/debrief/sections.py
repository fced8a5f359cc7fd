"""What a debrief says, in a form that the terminal and the HTML file both draw."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from engine.model.debrief import Earnings, Ratio, Review
from engine.model.score import ScoreReport
from engine.model.wording import counted, listed, size_text
from mtstui.features.scenario import score_wording
from mtstui.formats import number


class Bar(NamedTuple):
    label: str
    figure: str
    length: float  # from -1 to 1


class Bars(NamedTuple):
    bars: Sequence[Bar]
    signed: bool  # drawn either side of a centre line


class Curve(NamedTuple):
    title: str
    values: Sequence[Decimal]


class Rows(NamedTuple):
    """The first column is text, and the others are figures."""

    titles: Sequence[str]
    rows: Sequence[Sequence[str]]


class Item(NamedTuple):
    lead: str
    lines: Sequence[str]
    inline: bool = False  # the lines start beside the lead


Block = str | Bars | Curve | Rows | Item


class Section(NamedTuple):
    title: str
    blocks: Sequence[Block]


def headline(review: Review) -> str:
    since = "" if review.first_day == review.time.date() else f"{review.first_day:%d %b %Y} to "
    who = review.firm if review.name == review.firm else f"{review.name} ({review.firm})"
    return f"{who} · {since}{review.time:%d %b %Y, %H:%M}"


def lead(review: Review, score: ScoreReport | None, how: str = "", past: Sequence[int] = ()) -> list[Section]:
    """What mattered most, and the score. `how` says how to replay a moment."""
    moments: list[Block] = [Item(_when(review, one.time), [one.text], inline=True) for one in review.moments]
    found = [
        Section(
            "What cost or risked most",
            [*moments, *([how] if how else [])] if moments else ["Nothing cost or risked much."],
        )
    ]
    if score:
        blocks: list[Block] = [
            score_wording.score_line(score),
            Rows(score_wording.TITLES, score_wording.mark_rows(score)),
            *score_wording.deduction_lines(score),
            score_wording.par_line(score),
            *([score_wording.past_line(past)] if past else []),
        ]
        found.append(Section("Score against par", blocks))
    return found


def results(review: Review) -> list[Section]:
    """The money."""
    counts = f"{counted(review.trades, 'trade')} standing, {review.repriced} repriced, {review.cancelled} cancelled."
    if review.without_mid:
        counts += f" No mid is known for {review.without_mid}, whose whole result counts as market move."
    found = [
        Section(f"P&L in {one.currency}: {_money(one.total)}", list(_split(one))) for one in review.earnings
    ]
    costs = [
        f"{one.currency} {number(one.cost, 2)} to take {size_text(one.taken)}, "
        f"or {number(one.cost * 10_000 / one.taken, 2)} cents per 100."
        for one in review.earnings
        if one.taken
    ]
    return [
        *found,
        Section("Trades", [counts if review.earnings else "No trades yet, so there is no P&L to split."]),
        Section(
            "Cost against the mid", [*costs, *_repos(review)] or ["You took no price where a mid is known."]
        ),
        Section("Picked-off quotes", list(_picked_off(review))),
    ]


def conduct(review: Review) -> list[Section]:
    """What to practise, and the rest of the evidence for it."""
    ratios = [
        _ratio(label, ratio)
        for label, ratio in (
            ("RFQs quoted", review.answered),
            ("Quotes that won", review.won),
            ("Own RFQs traded", review.traded),
        )
        if ratio.out_of
    ]
    duties = [_ratio(f"{day.day:%d %b} {day.market}", day.bonds) for day in review.commitments if day.final]
    commitments: list[Block] = [Bars(duties, False), "Bonds quoted for the time required."] if duties else []
    if markets := dict.fromkeys(day.market for day in review.commitments if day.final and day.assumed):
        commitments.append(
            f"On {listed(markets, 'and')} the number owed in a class is a simulator assumption."
        )
    commitments += [
        f"{day.market}: today is judged after the close. The Commitments page follows it until then."
        for day in review.commitments
        if not day.final
    ]
    refusals = [
        Item(
            f"{group.article} × {len(group.messages)}",
            [f"{_when(review, t)} {text}" for t, text in group.messages],
        )
        for group in review.refusals
    ]
    return [
        Section(
            "Three things to practise" if len(review.practise) == 3 else "To practise",
            [Item(f"mtstui learn {one.lesson}", [one.advice]) for one in review.practise]
            or ["You have passed every lesson for this desk. Try a harder scenario."],
        ),
        *([Section("Market abuse", list(_abuse(review)))] if review.abuse else []),
        Section("Hit ratio", [Bars(ratios, False) if ratios else "No RFQ has ended yet."]),
        Section("Commitments", commitments or ["You owed no quotes."]),
        Section("Refusals by article", refusals or ["Nothing was refused."]),
    ]


def _abuse(review: Review) -> Iterator[Block]:
    for alert in review.abuse:
        fate = f" Inquiry {alert.inquiry} is on the Cases page." if alert.inquiry else ""
        yield Item(
            f"{alert.offence.name} in {alert.name} ({alert.citation.source})",
            [
                f"{alert.summary} The thresholds that raised this alert are simulator assumptions.{fate}",
                *(f"{_when(review, at)} {words}" for at, words in alert.evidence),
                f"Why it is forbidden: {alert.offence.why}",
            ],
        )


def _split(one: Earnings) -> Iterator[Block]:
    parts = {"Spread earned": one.spread, "Market move": one.move}
    parts |= (
        {"Repo interest": one.repo_interest} if one.repo_interest or not (one.bonds or one.futures) else {}
    )
    parts |= {"Futures": one.futures} if one.futures else {}
    parts |= {"Carry": one.carry} if one.carry else {}
    parts["P&L"] = one.total
    largest = max(map(abs, parts.values())) or 1
    yield Bars([Bar(label, _money(value), float(value / largest)) for label, value in parts.items()], True)
    if len(one.running_spread) > 1:
        yield Curve("Spread earned, trade by trade", [Decimal(0), *one.running_spread])
    if one.bonds:
        rows = [(b.bond, _money(b.spread), _money(b.move), _money(b.spread + b.move)) for b in one.bonds]
        yield Rows(("Bond", "Spread", "Move", "P&L"), rows)


def _repos(review: Review) -> Iterator[Block]:
    for one in (one for one in review.earnings if one.repos):
        gain, cash = sum(repo.gain for repo in one.repos), sum(repo.cash for repo in one.repos)
        yield (
            f"{counted(len(one.repos), 'repo')} for {one.currency} {number(cash, 0)}: "
            f"{_money(Decimal(gain))} against the mid, over the whole of each. The worst come first."
        )
        rows = [
            (
                f"{'Lent' if repo.lent else 'Borrowed'} {number(repo.cash / 10**6, 0)}m {repo.contract}",
                number(repo.rate, 3),
                number(repo.mid, 3),
                _money(repo.gain),
            )
            for repo in one.repos
        ]
        yield Rows(("Repo", "Rate", "Mid", "Gain"), rows)


def _picked_off(review: Review) -> Iterator[Block]:
    if not review.quote_fills:
        yield "No fill of your book quotes has been judged."
        return
    yield Bars([_ratio("Fills picked off", Ratio(len(review.picked_off), review.quote_fills))], False)
    yield (
        f"Picked off: {listed(map(str, review.picked_off_s))} seconds after the fill (a simulator assumption), "
        "the mid of other firms' quotes had passed your price."
    )
    rows = [
        (
            f"{_when(review, one.time)} {one.side:<4} {size_text(one.size)} {one.bond}",
            number(one.price, 3),
            number(one.later_mid, 3),
            f"{number(one.loss, 2)} {one.currency}",
        )
        for one in review.picked_off
    ]
    if rows:
        yield Rows(("Fill", "Price", "Mid after", "Loss"), rows)


def _ratio(label: str, ratio: Ratio) -> Bar:
    share = ratio.hits / ratio.out_of
    return Bar(label, f"{ratio.hits} of {ratio.out_of} ({share:.0%})", share)


def _money(value: Decimal) -> str:
    return number(value, 2, signed=True)


def _when(review: Review, time: datetime) -> str:
    return f"{time:%H:%M:%S}" if review.first_day == review.time.date() else f"{time:%d %b %H:%M}"
