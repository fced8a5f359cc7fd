"""A score in words, for the desk and for the debrief."""

from collections.abc import Sequence
from itertools import groupby

from engine.model.score import Mark, ScoreReport, Unit
from mtstui.formats import number

TITLES = ("Mark", "You", "Par", "Idle", "Points", "Weight")

_SUFFIXES: dict[Unit, str] = {"bp": ", bp", "bpv": ", BPV", "rate": ", %"}
_BLOCKS = "▁▂▃▄▅▆▇█"
_LATEST = 8
_NAMED = 2


def score_line(report: ScoreReport) -> str:
    if report.score is None:
        return report.note
    if report.waiting:
        return f"{report.score} out of 100 so far, but par is still catching up with the clock."
    idle = "" if report.idle is None else f", and doing nothing {report.idle}"
    return f"{report.score} out of 100{'' if report.final else ' so far'}. Par has {report.par}{idle}."


def mark_rows(report: ScoreReport) -> list[tuple[str, ...]]:
    return [
        (
            mark.name + _SUFFIXES.get(mark.unit, ""),
            *(_figure(mark, figure) for figure in (mark.own, mark.par, mark.idle)),
            "–" if mark.points is None else str(mark.points),
            f"{mark.weight}%",
        )
        for mark in report.marks
    ]


def deduction_lines(report: ScoreReport) -> list[str]:
    """Many of one kind, such as a day's alerts, are summed after the first few."""
    lines = []
    for _, kind in groupby(report.deductions, key=lambda one: one.cause.split()[0]):
        found = list(kind)
        rest = found[_NAMED:] if len(found) > _NAMED + 1 else []
        lines += [f"−{one.points}: {one.cause}." for one in found[: len(found) - len(rest)]]
        if rest:
            lines.append(f"−{sum(one.points for one in rest)}: {len(rest)} more of the kind.")
    return lines


def par_line(report: ScoreReport) -> str:
    return f"Par plays the same day by itself from {report.since:%H:%M}. It {report.policy}."


def past_line(scores: Sequence[int]) -> str:
    latest = scores[-_LATEST:]
    bars = "".join(_BLOCKS[min(max(score, 0) * len(_BLOCKS) // 100, len(_BLOCKS) - 1)] for score in latest)
    return f"Your scores, oldest first: {', '.join(map(str, latest))}  {bars}  Best {max(scores)}."


def _figure(mark: Mark, figure: float | None) -> str:
    if figure is None:
        return "–"
    if mark.unit == "share":
        return f"{figure:.0%}"
    if mark.unit == "millions":
        return f"{figure:,.0f}m"
    return number(figure, {"bp": 2, "rate": 3}.get(mark.unit, 0))
