"""First paint, CPU and key-to-paint time of each desk, beside an empty Textual app. Linux only.

Each program runs in a 160x45 pseudo-terminal, and times are taken from the bytes that it writes there.
"""

import argparse
import fcntl
import os
import pty
import select
import struct
import subprocess
import sys
import tempfile
import termios
from pathlib import Path
from statistics import median, quantiles
from time import perf_counter, sleep

from mtstui.layout import desks

STARTS = 5
KEYS = 60
CPU_WINDOW_S = 10
BASELINE = """
from textual.app import App
from textual.widgets import Static

class Empty(App):
    def compose(self):
        yield Static("READY")

    def on_key(self, event):
        self.query_one(Static).update("MARK" if event.key == "question_mark" else "READY")

Empty().run()
"""
DOWN, UP = b"\x1b[B", b"\x1b[A"
CURSOR = "m▶\x1b".encode()  # alone in its span, unlike the one beside the header's clock


class Program:
    def __init__(self, command: list[str], home: str) -> None:
        self.terminal, far_end = pty.openpty()
        fcntl.ioctl(far_end, termios.TIOCSWINSZ, struct.pack("HHHH", 45, 160, 0, 0))
        environment = os.environ | {"TERM": "xterm-256color", "COLORTERM": "truecolor", "MTSTUI_HOME": home}
        # An installed program starts from compiled modules, as the baseline's libraries do.
        environment.pop("PYTHONDONTWRITEBYTECODE", None)
        self.began = perf_counter()
        ends = {"stdin": far_end, "stdout": far_end, "stderr": far_end}
        self.process = subprocess.Popen(command, env=environment, start_new_session=True, **ends)
        os.close(far_end)

    def __enter__(self) -> "Program":
        return self

    def __exit__(self, *_: object) -> None:
        self.process.kill()
        self.process.wait()
        os.close(self.terminal)

    def wait_for(self, *marks: bytes) -> float:
        seen = b""
        while not all(mark in seen for mark in marks):
            if not select.select([self.terminal], [], [], 20)[0]:
                raise SystemExit(f"Never saw {marks}")
            seen += os.read(self.terminal, 1 << 16)
        return perf_counter()

    def drain(self, seconds: float) -> None:
        end = perf_counter() + seconds
        while (left := end - perf_counter()) > 0:
            if select.select([self.terminal], [], [], left)[0]:
                os.read(self.terminal, 1 << 16)

    def cpu_s(self) -> float:
        fields = Path(f"/proc/{self.process.pid}/stat").read_text().rpartition(")")[2].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def first_paint(command: list[str], marks: tuple[bytes, ...], home: str) -> float:
    with Program(command, home) as program:
        return program.wait_for(*marks) - program.began


def in_use(
    command: list[str], marks: tuple[bytes, ...], keys: list[tuple[bytes, bytes]], home: str
) -> tuple[float, list[float]]:
    """The share of a core while left alone, and each key's time to its paint."""
    with Program(command, home) as program:
        program.wait_for(*marks)
        program.drain(2)
        before = program.cpu_s()
        program.drain(CPU_WINDOW_S)
        share, delays = (program.cpu_s() - before) / CPU_WINDOW_S, []
        for number in range(KEYS):
            key, mark = keys[number % len(keys)]
            program.drain(0.15 + number % 7 / 100)
            pressed = perf_counter()
            os.write(program.terminal, key)
            delays.append(program.wait_for(mark) - pressed)
        return share, delays


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("roles", nargs="*", default=list(desks()))
    parser.add_argument("--speed", default="1")
    options = parser.parse_args()
    programs = {
        "empty Textual app": (
            [sys.executable, "-c", BASELINE],
            (b"READY",),
            [(b"?", b"MARK"), (b"x", b"READY")],
        )
    }
    for role in options.roles:
        command = [sys.executable, "-m", "mtstui", "--role", role, "--speed", options.speed]
        keys = [(DOWN, CURSOR), (UP, CURSOR)]
        if starts_on_inbox := getattr(desks()[role].pages[0], "name", "") == "Inbox":
            # An inbox may have no row to move to, so the keys are timed on the second page.
            keys = [(b"2", CURSOR), *keys * (KEYS // 2)]
        programs[role] = command, (b"Help", b"Inbox" if starts_on_inbox else CURSOR), keys
    with tempfile.TemporaryDirectory() as home:
        starts = {name: list[float]() for name in programs}
        for _ in range(STARTS + 1):
            for name, (command, marks, _) in programs.items():
                starts[name].append(first_paint(command, marks, home))
                sleep(0.1)
        print(f"{'':<20}{'first paint':>20}{'CPU':>8}{'key to paint, median':>26}{'95th':>10}")
        base_start = base_key = 0.0
        for name, program in programs.items():
            share, delays = in_use(*program, home)
            start, key = median(starts[name][1:]), median(delays)
            base_start, base_key = base_start or start, base_key or key
            print(
                f"{name:<20}{start * 1e3:>9.0f} ms {start / base_start:>6.2f}x{share:>8.0%}"
                f"{key * 1e3:>15.1f} ms {key / base_key:>6.2f}x{quantiles(delays, n=20)[-1] * 1e3:>7.1f} ms"
            )


if __name__ == "__main__":
    main()
