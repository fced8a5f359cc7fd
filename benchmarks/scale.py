"""Processor time for each accepted command, with the bots' thinking and the saving, as a session grows.

Each large session takes turns with its baseline, a market minute at a time.
"""

import argparse
from contextlib import ExitStack, closing
from datetime import date, datetime, time, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from time import process_time

from msgspec.structs import replace
from stdnum.isin import calc_check_digit

from benchmarks.table import heading, row
from engine.bonds.calendar import TARGET
from engine.session import Session, Setup
from engine.simulation.demo import DEMO_DATE
from engine.store.session_file import SessionFile
from mtstui.client.sessions import Start

TIMES = 10
START = time(10)
MINUTE = timedelta(minutes=1)
SETTLING, MEASURED = 4, 12  # minutes


def demo(day: date = DEMO_DATE) -> Setup:
    return Start(day, START).setup()


def with_more_bonds(setup: Setup) -> Setup:
    """Each bond again under other ISINs, on the same markets."""
    bonds = list(setup.universe.instruments)
    for number, bond in enumerate(setup.universe.instruments * (TIMES - 1)):
        stem = f"{bond.isin[:2]}X{number:08}"
        bonds.append(replace(bond, isin=stem + calc_check_digit(stem)))
    return replace(setup, universe=replace(setup.universe, instruments=tuple(bonds)))


def run_a_minute(session: Session) -> int:
    """Returns how many commands it accepted."""
    session.advance(session.now + MINUTE)
    commands = len(session.venue.pending()[0])
    session.save()
    return commands


def age(session: Session, hours: float) -> None:
    """To the tenth day. The bots trade for so many hours of each, from `START`."""
    for _ in range(TIMES - 1):
        end = min(session.now + timedelta(hours=hours), datetime.combine(session.now, time(19)))
        while session.now < end:
            run_a_minute(session)
        tomorrow = datetime.combine(TARGET.add(end.date(), 1), START)
        # The venue's own clock passes the hours between, in which no bot acts.
        session.venue.advance(tomorrow)


def compare(name: str, baseline: Session, large: Session) -> None:
    spent, commands = {baseline: 0.0, large: 0.0}, {baseline: 0, large: 0}
    for minute in range(SETTLING + MEASURED):
        for session in spent:
            began = process_time()
            count = run_a_minute(session)
            if minute >= SETTLING:
                spent[session] += process_time() - began
                commands[session] += count
    usual, cost = (spent[session] / commands[session] * 1e6 for session in spent)
    counts = f"{commands[baseline]:,} and {commands[large]:,}"
    row(name, counts, f"{usual:.0f} µs", f"{cost:.0f} µs, {cost / usual:.2f}×", "1.5×")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--hours", type=float, default=2, help="Of trading on each earlier day; 9 reaches the close."
    )
    hours = parser.parse_args().hours
    with TemporaryDirectory() as folder, ExitStack() as files:

        def session(name: str, setup: Setup) -> Session:
            return Session.create(setup, files.enter_context(closing(SessionFile(Path(folder) / name))))

        heading("A command costs", "Commands", "Baseline", "Large session", "Aim")
        many = with_more_bonds(demo())
        bonds = len(many.universe.instruments)
        compare(f"{bonds:,} bonds, beside {bonds // TIMES}", session("usual", demo()), session("many", many))
        old = session("old", demo())
        age(old, hours)
        name = (
            f"Day {TIMES}, after {len(old.venue.register.all()):,} trades, beside a new session of that day"
        )
        compare(name, session("new", demo(old.now.date())), old)


if __name__ == "__main__":
    main()
