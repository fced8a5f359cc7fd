"""With no terminal a screen says so, and when its terminal goes away it saves and exits."""

import os
import signal
import subprocess
from contextlib import closing, contextmanager

import pytest

from engine.model.trades import Trades
from engine.store.wal import wal_of
from mtstui.client.sessions import Start, open_session
from tests.faults.markets import STORED_SESSION
from tests.support import MTSTUI

pty = pytest.importorskip("pty")
termios = pytest.importorskip("termios")

# Each command that draws a screen, and some words on it.
SCREENS = {
    "start": ([], "Lessons"),
    "lesson": (["learn", "first-trade"], "Help"),
    "exam": (["exam", "--seed", "1"], "Exam"),
    "demo": (["demo", "--paused"], "Scene"),
    "replay": (["replay", str(STORED_SESSION)], "Replay"),
}


class Window:
    def __init__(self, process, terminal):
        self.process = process
        self._terminal = terminal

    def wait_for(self, words):
        seen = b""
        while words.encode() not in seen:
            seen += self._terminal.read(65_536)

    def type(self, keys):
        self._terminal.write(keys.encode())

    def go_away(self, how):
        """The exit code. A closed terminal sends no signal to a program that it does not control."""
        if how == "closed":
            self._terminal.close()
            return self.process.wait()
        self.process.send_signal(how)
        try:
            while self._terminal.read(65_536):
                pass
        except OSError:  # the other end has closed
            pass
        return self.process.wait()


@contextmanager
def window(*arguments, **environment):
    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (24, 80))
    streams = {"stdin": theirs, "stdout": theirs, "stderr": theirs, "start_new_session": True}
    env = os.environ | {"TERM": "xterm-256color"} | environment
    with (
        subprocess.Popen([*MTSTUI, *map(str, arguments)], env=env, **streams) as process,
        os.fdopen(ours, "r+b", buffering=0) as terminal,
    ):
        os.close(theirs)
        try:
            yield Window(process, terminal)
        finally:
            process.kill()


@pytest.mark.parametrize("name", SCREENS)
def test_with_no_terminal_it_says_so_and_leaves_nothing(name, home):
    done = subprocess.run(
        [*MTSTUI, *SCREENS[name][0]], stdin=subprocess.DEVNULL, capture_output=True, text=True
    )
    assert (done.returncode, done.stdout, "needs a terminal" in done.stderr) == (1, "", True)
    assert not home.exists()


@pytest.mark.parametrize("how", ["closed", signal.SIGHUP, signal.SIGTERM])
def test_a_desk_saves_and_exits(how, tmp_path):
    with window("--role", "price-taker", "--speed", "0", "--session", path := tmp_path / "s") as desk:
        desk.wait_for("Help")
        desk.type("b\r")
        desk.wait_for("Bought")
        assert desk.go_away(how) == 0
    assert not wal_of(path).exists()
    with closing(open_session(path, Start())) as session:
        assert session.ask(Trades("BETA"))


@pytest.mark.parametrize("name", SCREENS)
def test_every_other_screen_exits_and_leaves_no_temporary_file(name, tmp_path):
    (temporary := tmp_path / "temporary").mkdir()
    with window(*SCREENS[name][0], TMPDIR=str(temporary)) as screen:
        screen.wait_for(SCREENS[name][1])
        assert screen.go_away("closed") == 0
    assert not list(temporary.iterdir())


def test_the_demos_own_desk_leaves_no_temporary_file(tmp_path):
    (temporary := tmp_path / "temporary").mkdir()
    with window("demo", "--paused", TMPDIR=str(temporary)) as screen:
        screen.wait_for("Scene")
        screen.type("\r")
        screen.wait_for("returns")
        assert screen.go_away(signal.SIGHUP) == 0
    assert not list(temporary.iterdir())


def test_an_exam_that_was_begun_leaves_its_record(home):
    with window("exam", "--seed", "1") as screen:
        screen.wait_for("1 of")
        screen.type("1\r")
        screen.wait_for("2 of")
        assert screen.go_away(signal.SIGHUP) == 0
    assert [entry for entry in home.rglob("*") if entry.is_file()]
