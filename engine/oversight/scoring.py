"""The arithmetic of market making scores (Italy 10) and of failed months (Italy 10, EBM 4.11)."""

from collections.abc import Iterable, Mapping, Sequence
from math import ceil, sqrt
from statistics import fmean

from engine.model.commitments import Streak

Reading = tuple[float, float]  # seconds, average spread

_HALF = 50
NOISE = 1e-9  # so that equal spreads compare as equal, whatever order they were added up in


def allocated_points(own: Reading, others: Sequence[Reading], needed_s: float) -> float:
    """Against the other holders who reached the time themselves."""
    seconds, spread = own
    if seconds < needed_s:
        return 0.0
    peers = [other for other in others if other[0] >= needed_s]
    if not peers:
        return 2.0 * _HALF
    times, spreads = zip(*peers, strict=True)
    tight = spread <= fmean(spreads) + _deviation(spreads) + NOISE
    ratio = seconds / max(fmean(times) - _deviation(times), 1.0)
    return _HALF * bool(tight) + (_HALF * float(ratio) if ratio >= 1 - NOISE else 0.0)


def _deviation(values: Sequence[float]) -> float:
    """As `pstdev`, whose exact fractions are too slow for a pane that ticks. Equal values give exactly 0."""
    least = min(values)
    mean = fmean([value - least for value in values])
    return sqrt(fmean([(value - least - mean) ** 2 for value in values]))


def other_points(seconds: float, needed_s: float) -> float:
    """Only quotes within the maximum spread count at all, so the spread's half is always earned."""
    return float(_HALF + _HALF * (seconds >= needed_s))


def average(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return fmean(known) if known else None


def bottom(values: Mapping[str, float], percent: int) -> set[str]:
    """The lowest share, rounded up to whole firms, and any firm level with them."""
    ordered = sorted(values.values())
    return {
        firm
        for firm, value in values.items()
        if value <= ordered[max(ceil(len(ordered) * percent / 100), 1) - 1]
    }


def next_streak(streak: Streak, failed: bool, until_notice: int, until_demotion: int) -> Streak:
    months = streak.months + 1 if failed else 0
    if not streak.noticed:
        return Streak(0, noticed=True) if months >= until_notice else Streak(months)
    return Streak(months, True, streak.demotable or months >= until_demotion)
