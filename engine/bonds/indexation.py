"""The inflation uplift of a BTP€i."""

from calendar import monthrange
from datetime import date
from decimal import ROUND_DOWN, Decimal

from engine.bonds.calendar import add_months
from engine.model.reference import Indices
from engine.model.values import rounded


def hicp(indices: Indices, month: date) -> Decimal:
    """The index for a month: as given, or carried from the nearest given month at the assumed inflation."""

    def months_from(name: str) -> int:
        return (month.year - int(name[:4])) * 12 + month.month - int(name[5:])

    nearest = min(indices.hicp, key=lambda name: abs(months_from(name)))
    growth = (1 + indices.inflation / 100) ** (Decimal(months_from(nearest)) / 12)
    return max(rounded(indices.hicp[nearest] * growth, 2), Decimal("0.01"))


def reference_index(indices: Indices, day: date) -> Decimal:
    earlier, later = hicp(indices, add_months(day, -3)), hicp(indices, add_months(day, -2))
    return _five_places(earlier + (later - earlier) * (day.day - 1) / monthrange(day.year, day.month)[1])


def index_ratio(indices: Indices, day: date, base_index: Decimal) -> Decimal:
    return _five_places(reference_index(indices, day) / base_index)


def _five_places(value: Decimal) -> Decimal:
    return rounded(value.quantize(Decimal("0.000001"), ROUND_DOWN), 5)
