"""Days that pass with the markets empty, so that a deadline weeks away can be reached. A training aid."""

from datetime import datetime, timedelta

from engine.bonds.calendar import TARGET
from engine.model.refusal import DESK_TOOL, Refusal
from engine.model.supervision import SkipDays, Skipped
from engine.trading.floor import Floor
from engine.trading.kill_switch import KillSwitch

_LONGEST = timedelta(days=400)  # the longest wait in the rulebooks is a year


def skip(floor: Floor, kill_switch: KillSwitch, command: SkipDays) -> None:
    """Empties the markets. The simulation then moves the clock."""
    ledger, markets = floor.ledger, floor.markets.values()
    if not timedelta(0) < command.to - ledger.now.date() <= _LONGEST:
        raise Refusal("terms", DESK_TOOL, f"Skip to a day from tomorrow to {_LONGEST.days} days ahead.")
    day = TARGET.following(command.to)
    # The latest moment at which no market's trading has been missed, but for repo's early start.
    start = max(market.hours_on(day).get("offer", market.hours_on(day)["open"]) for market in markets)
    ledger.record(Skipped(ledger.now, datetime.combine(day, start)))
    for market in markets:
        for firm in market.roles:
            kill_switch.clear_market(market, firm)


def skipping(floor: Floor) -> bool:
    return any(floor.ledger.now < one.until for one in floor.ledger.table(Skipped).values())
