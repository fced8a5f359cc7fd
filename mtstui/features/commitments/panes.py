"""A Market Maker's commitments: each bond live, and the scores that they lead to."""

import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from textwrap import shorten
from weakref import WeakKeyDictionary

from engine.model.commitments import (
    EXCEPTIONAL,
    ClassProgress,
    Commitment,
    CommitmentReport,
    Commitments,
    MonthJudged,
    Streak,
)
from engine.model.market import Parameter, Parameters
from engine.model.wording import counted, listed, role_text
from mtstui import formats
from mtstui.desk.citations import figure_text, rule_title
from mtstui.desk.desk import Desk
from mtstui.desk.pane import Pane, TablePane, bond_column, pane
from mtstui.features.common.assumptions import assumed_note, dotted
from mtstui.widgets.grid import Column
from mtstui.widgets.spans import Line, Span, facts, inset

_BAR_CELLS = 5
_SHORT = "short: "
_LABEL_WIDTH = 9
_FIGURE = re.compile("this (many|percentage|long)")
_latest = WeakKeyDictionary[Desk, tuple[object, CommitmentReport]]()


async def _report(desk: Desk) -> CommitmentReport:
    """The page's panes share one answer, which is costly to work out."""
    state = desk.client.revision, desk.now, desk.market
    if desk not in _latest or _latest[desk][0] != state:
        _latest[desk] = state, await desk.ask(Commitments(desk.firm, desk.market))
    return _latest[desk][1]


@pane("commitments")
class CommitmentsPane(TablePane[Commitment]):
    heading = "Commitments"
    empty = "You owe no quotes on this market now. Press r for another."
    keyed_by_bond = ticking = True
    default_action = "quote"

    def columns(self) -> Sequence[Column[Commitment]]:
        def counts(row: Commitment) -> Span:
            if row.counts:
                return Span("✓ counts", "up")
            return Span(f"✗ {row.why_not}", "warn" if row.owed else "dim")

        def left(row: Commitment) -> Span:
            if row.quoted_s >= row.needed_s:
                return Span("done", "up")
            if not row.reachable:
                return Span("missed", "down" if row.owed else "dim")
            # Rounded up, so that it and the time quoted add up to what is needed.
            return Span(_hours(row.needed_s - row.quoted_s + 59))

        def spread(row: Commitment) -> Span:
            return Span(_cents(row.spread), "down" if row.spread and row.spread > row.max_spread else "")

        def others_time(row: Commitment) -> str:
            return "" if row.market_quoted_s is None else _hours(row.market_quoted_s)

        return [
            bond_column(self.desk),
            Column("Owed", 4, lambda row: "yes" if row.owed else Span("no", "dim"), left=True, optional=4),
            Column("Quote now", 14, counts, lambda row: row.counts, left=True),
            Column("Quoted", 6, lambda row: _hours(row.quoted_s), lambda row: row.quoted_s),
            Column("Theirs", 6, others_time, lambda row: row.market_quoted_s, optional=2),
            Column("", _BAR_CELLS, _bar, left=True, optional=3),
            Column("To go", 6, left, lambda row: row.needed_s - row.quoted_s),
            Column("Spread", 6, spread, lambda row: row.spread),
            Column("Max", 5, lambda row: Span(_cents(row.max_spread), "dim")),
            Column("Mine", 5, lambda row: _cents(row.average_spread), optional=1),
            Column("Others", 6, lambda row: _cents(row.market_spread), optional=1),
            Column(
                "Points", 6, lambda row: formats.number(row.points, 0), lambda row: row.points, optional=2
            ),
        ]

    async def rows(self) -> Sequence[Commitment]:
        desk = self.desk
        report = await _report(desk)
        bonds = report.bonds
        if not report.allocates:  # only an allocation is scored in points
            self.grid.columns = [column for column in self.grid.columns if column.title != "Points"]
        assumed = (await desk.rules())["max_spread_cents"].citation.assumed
        owed = [bond for bond in bonds if bond.owed]
        # A class's spare bonds make up for no other class.
        shares = [(min(one.counting, one.needed), one.needed) for one in report.classes if not one.closed]
        shares = shares or [(bond.counts, 1) for bond in owed]
        counting = f"{sum(met for met, _ in shares)} of {sum(needed for _, needed in shares)} counting"
        self.label(
            dotted(self.heading, "none owed today" if _on_holiday(report) else counting),
            f"spreads in cents · {'Max is assumed · ' * assumed}Mine and Others are today's averages",
        )
        in_view = desk.isins_in_view()
        return [bond for bond in bonds if bond.isin in in_view]


@pane("standing")
class ScorePane(Pane):
    heading = "Standing"
    ticking = True

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._facts: list[tuple[str, str]] = []
        self._rules: list[str] = []

    async def update(self) -> None:
        desk = self.desk
        report = await _report(desk)
        closed = desk.status.phase == "closed"  # when nobody has a quote, or owes one
        self._facts = [
            (label, desk.tips.in_pane(text))
            for label, text in _standing(report)
            if not (closed and label == "Now")
        ]
        note = await assumed_note(
            desk, {"commitments.min_bonds": "bonds per class"} if report.classes else {}
        )
        self.label(
            dotted(self.heading, note), "this morning is simulated" if report.simulated_morning else ""
        )
        self._rules = self._rules or [
            f"{in_words(rule)} ({rule.citation.source})"
            for rule in await desk.ask(Parameters(desk.market))
            if rule.name.startswith("commitments.") and not rule.citation.assumed
        ]

    def content(self, width: int, height: int) -> Sequence[Line]:
        lines = facts(self._facts, width - 2, _LABEL_WIDTH)
        if len(lines) > height:
            # A line for each score. What is owed goes first, as the table above has it too.
            room = max(width - 2 - _LABEL_WIDTH, 2)
            kept = [fact for fact in self._facts if fact[0] != "Owed" or len(self._facts) <= height]
            brief = [(label, _within(text, room)) for label, text in kept]
            lines = facts(brief, width - 2, _LABEL_WIDTH)
        for number, text in enumerate(self._rules):
            more: list[Line] = [] if number else [[], [Span("How it is judged", "heading")]]
            more += facts([("·", text)], width - 2, 2)
            if len(lines) + len(more) > height:
                break
            lines += more
        return inset(lines)


def _within(text: str, room: int) -> str:
    """Classes that do not fit are counted, not cut off."""
    if len(text) <= room or not text.startswith(_SHORT):
        return shorten(text, room, placeholder=" …")
    classes = text.removeprefix(_SHORT).split(" ")
    fewer = (
        f"{_SHORT}{' '.join(classes[:count])} and {len(classes) - count} more"
        for count in range(len(classes) - 1, 0, -1)
    )
    return next((one for one in fewer if len(one) <= room), f"short in {len(classes)} classes")


def in_words(rule: Parameter) -> str:
    """The first sentence of the rule's explanation, with its figures written in."""
    if not rule.value:
        return rule.explanation
    sentence = rule.explanation.split(". ")[0].removesuffix(".") + "."
    for figure in rule.value.replace("none", "0").split(", "):
        if not (place := _FIGURE.search(sentence)):
            return f"{rule_title(rule.name)}: {figure_text(rule)}. {rule.explanation}"
        if place[1] == "long":
            figure = _hours(int(figure.replace(",", "")))
        sentence = sentence.replace(place[0], f"{figure}%" if place[1] == "percentage" else figure, 1)
    return sentence.replace(" 1 trading days'", " 1 trading day's")


def _on_holiday(report: CommitmentReport) -> bool:
    return report.exempt not in ("", EXCEPTIONAL)


def _standing(report: CommitmentReport) -> list[tuple[str, str]]:
    needed = _hours(report.bonds[0].needed_s) if report.bonds else ""
    holiday = _on_holiday(report)
    excuse = f"Today is excused: {report.exempt}." if holiday else f"Only while the {EXCEPTIONAL} last."
    pairs = [("Exempt", excuse)] if report.exempt else []
    if report.role != "market_maker":
        pairs.append(("Role", f"You are now a {role_text(report.role)} here, and owe no quotes."))
    elif report.allocates:
        owed = "No bonds. Each month's are allocated at its start."
        if allocated := sum(bond.owed for bond in report.bonds):
            owed = f"{counted(allocated, 'allocated bond')}, {needed} a day each. D quotes them."
        today = "nothing to score yet" if report.today is None else f"{report.today:.0f} points at this pace"
        pairs += [] if holiday else [("Owed", owed), ("Today", today)]
        if report.month_score is not None:
            rank = f"rank {report.rank} of {report.makers}"
            pairs.append(
                ("Month", f"{report.month_score:.0f} points over {counted(len(report.days), 'day')}, {rank}")
            )
        else:
            pairs.append(("Month", "scored and ranked after each close"))
        others = (report.other_today, "today at this pace"), (report.other_month_score, "this month")
        if scores := [f"{score:.0f} points {when}" for score, when in others if score is not None]:
            pairs.append(("Not owed", ", ".join(scores)))
    else:
        if any(bond.owed for bond in report.bonds):
            pairs.append(("Owed", f"{needed} a day on enough bonds of each class. D quotes them."))
        if closed := [one.bond_class for one in report.classes if one.closed and not holiday]:
            pairs.append(("Holiday", f"Nothing is owed today in {listed(closed, 'or')}."))
        progress: dict[str, Callable[[ClassProgress], int]] = {
            "Now": lambda one: one.counting,
            "Today": lambda one: one.met_today,
            "Month": lambda one: one.met_this_month,
        }
        for label, count in progress.items():
            short = [
                f"{c.bond_class}\N{NO-BREAK SPACE}{count(c)}/{c.needed}"
                for c in report.classes
                if count(c) < c.needed and not (c.unjudged if label == "Month" else c.closed)
            ]
            if label == "Month" and not report.days:
                pairs.append((label, "counted after each close"))
            elif label == "Month" or not holiday:
                pairs.append((label, _SHORT + " ".join(short) if short else "every class is met"))
    pairs += [
        (f"{day.time:%d %b}", f"{day.score:.0f} points")
        for day in report.days[:-4:-1]
        if day.score is not None
    ]
    pairs += [(f"{month.month:%b %Y}", _verdict(month)) for month in report.months[:-4:-1]]
    if report.leaves_on:
        pairs.append(("Notice", f"You stop being a Market Maker on {report.leaves_on:%d %b %Y}."))
    return pairs


def _verdict(month: MonthJudged) -> str:
    score = "" if month.score is None else f"{month.score:.0f} points, rank {month.rank}: "
    classes = f" in {', '.join(month.failed_classes)}" if month.failed_classes else ""
    owed = f"{score}failed{classes}{_risk(month.streak)}" if month.failed else f"{score}passed"
    if not month.other_failed:
        return owed
    # The failure goes first, as a small pane keeps only the start.
    other = f"failed on bonds not owed, with {month.other_score:.0f} points{_risk(month.other_streak)}"
    return f"{other}. On those owed, {owed}"


def _risk(streak: Streak) -> str:
    return "; you may be demoted" if streak.demotable else "; under notice" if streak.noticed else ""


def _bar(row: Commitment) -> Span:
    cells = min(row.quoted_s * _BAR_CELLS // max(row.needed_s, 1), _BAR_CELLS)
    return Span("▆" * cells + "·" * (_BAR_CELLS - cells), "bid_bar" if row.reachable else "ask_bar")


def _hours(seconds: int) -> str:
    return f"{seconds // 3600}h{seconds // 60 % 60:02}"


def _cents(spread: Decimal | float | None) -> str:
    return "" if spread is None else formats.number(spread * 100, 1)
