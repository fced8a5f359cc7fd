"""How long a seek takes in a replay: from asking for a moment until the venue has answered a desk's first queries.

Simulates a session from 09:00 with every bot, saved each market second, or reads the one that is given.
"""

import argparse
from contextlib import closing
from datetime import time, timedelta
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter, process_time

from benchmarks.table import heading, ms, row
from engine.model.market import Instruments, Status
from engine.model.trades import Positions, Trades
from engine.replay import Replay
from engine.store.reading_copy import reading_copy
from mtstui.client.sessions import Start, open_session

POINTS = 6
SEEKS = 5


def simulate(path: Path, hours: float) -> None:
    with closing(open_session(path, Start(at=time(9)))) as session:
        for _ in range(round(hours * 3600)):
            session.advance(session.now + timedelta(seconds=1))
            session.save()


def measure(path: Path) -> None:
    with reading_copy(path) as file:
        replay = Replay(file)
        firm = replay.session.seats()[0].code
        events = sum(1 for _ in file.events())
        print(f"{replay.start} to {replay.end}: {events:,} events, {path.stat().st_size / 1e6:.1f} MB\n")
        heading("Seek to", "Median", "Worst", "Median processor time")
        for point in range(1, POINTS + 1):
            to = replay.start + (replay.end - replay.start) * point / POINTS
            walls, cpus = [], []
            for again in range(SEEKS):
                replay.seek(replay.start)
                wall, cpu = perf_counter(), process_time()
                # Each lands at another distance from its snapshot.
                replay.seek(to - timedelta(seconds=23 * again))
                for query in (Status(firm), Instruments(firm, None), Trades(firm), Positions(firm)):
                    replay.session.ask(query)
                walls.append(perf_counter() - wall)
                cpus.append(process_time() - cpu)
            row(f"{to:%H:%M}", ms(median(walls)), ms(max(walls)), ms(median(cpus)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--hours", type=float, default=8.5)
    parser.add_argument("--session", type=Path, help="Measure this file; it is simulated first if missing.")
    options = parser.parse_args()
    with TemporaryDirectory() as folder:
        path = options.session or Path(folder) / "long.mtstui"
        if not path.exists():
            simulate(path, options.hours)
        measure(path)


if __name__ == "__main__":
    main()
