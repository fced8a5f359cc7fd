"""Which phase a market is in. A phase includes its start and excludes its end."""

from collections.abc import Callable, Mapping
from datetime import date, datetime, time

from engine.bonds.calendar import TARGET
from engine.model.values import Phase


def phase_at(hours_on: Callable[[date], Mapping[Phase, time]], moment: datetime) -> tuple[Phase, datetime]:
    """The phase, and when it ends."""
    today = moment.date()
    current: Phase = "closed"
    if TARGET.is_business_day(today):
        for start, phase in sorted((start, phase) for phase, start in hours_on(today).items()):
            if moment.time() < start:
                return current, datetime.combine(today, start)
            current = phase
    following = TARGET.add(today, 1)
    return "closed", datetime.combine(following, min(hours_on(following).values()))
