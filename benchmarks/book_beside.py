"""The book benchmark's commands a second, beside another checkout of mtstui.

A shared machine's speed drifts by more than the difference looked for. So both run at once, on one core where
the system can arrange that, and the same drift falls on both.
"""

import argparse
import os
import subprocess
import sys
from pathlib import Path
from statistics import median

from benchmarks.book import OPERATIONS
from benchmarks.table import heading, row

ROUNDS = 5
_RUN = "from benchmarks.book import *; made = operations(); print(flush=True); input(); print(run_mtstui(made)[0])"


def seconds(checkouts: list[Path]) -> list[float]:
    runs = [
        subprocess.Popen(
            [checkout / ".venv" / "bin" / "python", "-c", _RUN],
            cwd=checkout,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )
        for checkout in checkouts
    ]
    for checkout, run in zip(checkouts, runs, strict=True):
        if not (run.stdout and run.stdout.readline()):
            sys.exit(f"The benchmark does not start in {checkout}. Run scripts/venv bench there.")
    for run in runs:
        print(file=run.stdin, flush=True)
    return [float(run.communicate()[0]) for run in runs]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("beside", type=Path, help="a checkout in which `scripts/venv bench` has been run")
    beside = parser.parse_args().beside.resolve()
    if not (beside / ".venv").is_dir():
        parser.error(f"{beside} has no .venv. Run scripts/venv bench there.")
    if sys.platform == "linux":
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    rounds = [seconds([beside, Path(__file__).parents[1]]) for _ in range(ROUNDS)]
    ratios = [theirs / ours for theirs, ours in rounds]
    heading("Commands a second", "Baseline", "mtstui", "Least and most", "Aim")
    theirs, ours = (OPERATIONS / median(times) for times in zip(*rounds, strict=True))
    spread = f"{min(ratios):.2f}× to {max(ratios):.2f}×"
    row(f"Median of {ROUNDS} rounds", f"{theirs:,.0f}", f"{ours:,.0f}, {median(ratios):.2f}×", spread, "0.9×")


if __name__ == "__main__":
    main()
