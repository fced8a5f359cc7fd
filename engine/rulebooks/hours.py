"""Which phase a market is in. A phase includes its start and excludes its end."""

from datetime import datetime

from engine.bonds.calendar import TARGET
from engine.model.values import Phase
from engine.rulebooks.schema import MarketRules


def phase_at(rules: MarketRules, moment: datetime) -> tuple[Phase, datetime]:
    """The phase, and when it ends."""
    starts = sorted((start, phase) for phase, start in rules.hours.value.items())
    current: Phase = "closed"
    if TARGET.is_business_day(moment.date()):
        for start, phase in starts:
            if moment.time() < start:
                return current, datetime.combine(moment.date(), start)
            current = phase
    return "closed", datetime.combine(TARGET.add(moment.date(), 1), starts[0][0])
