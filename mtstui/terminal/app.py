"""The Textual app: it owns the session, runs the venue in the background and hands each key to the screen."""

import gc
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from textual import events

from engine.model.desk import Attend
from engine.model.refusal import InputError
from mtstui.client.embedded import EmbeddedClient
from mtstui.client.interface import Pace
from mtstui.client.sessions import DeskState, NewSession, open_session, start_warnings
from mtstui.launch import Launch, Place, places
from mtstui.system.shell import command_line
from mtstui.terminal.desk_screen import SETTLED_S, DeskScreen
from mtstui.terminal.frame import Frame, TakesKeys, role_option
from mtstui.widgets.dialog import Option

FILLING = "Filling the books…"


class Terminal(Frame):
    def __init__(self, launch: Launch, paint_first: bool = False) -> None:
        """Raises `InputError` if the launch names a session that cannot be used.

        With `paint_first`, a new session's desk is shown before its books are filled, and keys wait for them.
        """
        super().__init__()
        self.client: EmbeddedClient | None = None
        self._launch = launch
        self._place: Place | None = None
        self._pace: object = None
        self._next_app: Callable[[], int] | None = None
        self._new: NewSession | None = None
        self._failure: InputError | None = None
        resumes = launch.path and launch.path.exists()
        if paint_first and launch.role and not resumes:
            self._new = NewSession(launch.start)
            self._place = launch.place(self._new.preview, None)
            self._new.reserve(launch.path)
        elif launch.role or resumes:
            self._connect(launch)

    async def on_mount(self) -> None:
        if self._new and self._place:
            screen = DeskScreen(EmbeddedClient(self._new.preview, self._first_pace(None)), self._place, self)
            await screen.desk.open()
            screen.desk.say(FILLING)
            await self.show(screen)
        elif self._place:
            await self._sit(self._place)
        else:
            from mtstui.terminal.start import StartScreen

            await self.push_screen(StartScreen(self._launch, self._begin, self._leave_for))

    async def on_event(self, event: events.Event) -> None:
        if self._new and isinstance(event, events.InputEvent | events.Paste) and self.screen_stack[1:]:
            await self._fill_books()
        if not (self._failure and isinstance(event, events.InputEvent | events.Paste)):
            await super().on_event(event)

    def on_ready(self) -> None:
        self.screen.call_after_refresh(self.call_later, self._fill_books)
        self.set_timer(SETTLED_S, _collect_from_now)

    async def hand_over(self, event: events.Key | events.Paste, screen: TakesKeys) -> None:
        if self.client:
            self.client.give_way()
        await super().hand_over(event, screen)
        if self.client and self._pace != (pace := (self.client.pace.speed, self.client.pace.paused)):
            self._pace = pace
            self._remember_desk(self.client)
            with suppress(InputError):
                self.client.session.save()

    def close_session(self) -> None:
        self._begin_new()
        if self.client:
            client, self.client = self.client, None
            self._remember_desk(client)
            client.session.close()

    def finish(self) -> int:
        """Once this app has ended, runs the one chosen on the start screen, if any. Gives the exit code."""
        if self._failure:
            raise self._failure
        return self._next_app() if self._next_app else self.return_code or 0

    def role_options(self) -> tuple[list[Option], int]:
        assert self.client and self._place
        session = self.client.session
        found = places(session)
        options = [
            role_option(place, session.setup.rulebook[place.market].name, partial(self._sit, place))
            for place in found
        ]
        return options, found.index(self._place)

    def _leave_for(self, next_app: Callable[[], int]) -> None:
        self._next_app = next_app
        self.exit()

    def _connect(self, launch: Launch) -> None:
        session = open_session(launch.path, launch.start)
        try:
            last = session.file.read("desk", DeskState) if session.file else None
            self._place = launch.place(session, last)
        except InputError:
            session.close()
            raise
        self.client = EmbeddedClient(session, self._first_pace(last))

    def _first_pace(self, last: DeskState | None) -> Pace:
        speed = self._launch.speed
        paused = speed == 0 if speed is not None else bool(last and last.paused)
        return Pace(speed or (last.speed if last else 1), paused=paused)

    async def _fill_books(self) -> None:
        if self._new and self._place:
            self._begin_new()
            if self.client:
                with self.batch_update():  # or the empty desk is painted again as it goes
                    await self._sit(self._place)
            else:
                self.exit()

    def _begin_new(self) -> None:
        new, self._new = self._new, None
        if new:
            try:
                self.client = EmbeddedClient(new.begin(), self._first_pace(None))
            except InputError as error:
                self._failure = error

    async def _begin(self, launch: Launch) -> None:
        self._connect(launch)
        assert self._place
        await self._sit(self._place)

    async def _sit(self, place: Place) -> None:
        assert self.client
        self._place = place
        self._remember_desk(self.client)
        screen = DeskScreen(self.client, place, self)
        for left in self.screen_stack:
            if isinstance(left, DeskScreen) and left.desk.client is self.client:
                screen.desk.follow_ups, left.desk.follow_ups = left.desk.follow_ups, []
        with suppress(InputError):  # if nothing can be saved, the desk will say so
            self._staff(place)
        await screen.desk.open()
        if not self.workers and (warnings := start_warnings(self._launch.start, self.client.session.file)):
            screen.desk.say(" ".join(warnings))
        await self.show(screen)
        if not self.workers:
            self.run_worker(self.client.run(), name="venue")

    def _staff(self, place: Place) -> None:
        """Bots ask only the desk where the user sits."""
        assert self.client
        session = self.client.session
        for firm in dict.fromkeys(seat.firm for seat in places(session)):
            session.execute(Attend(firm, place.market if firm == place.firm else None))
        self.client.confirm()

    def _remember_desk(self, client: EmbeddedClient) -> None:
        if self._place:
            client.session.remember(
                "desk", DeskState(self._place.role, self._place.market, client.pace.speed, client.pace.paused)
            )


def _collect_from_now() -> None:
    """The command line starts with the collector off. What is loaded by now stays for good."""
    if not gc.isenabled():
        gc.freeze()
        gc.enable()


def run(launch: Launch) -> None:
    app = Terminal(launch, paint_first=True)
    try:
        app.run()
    finally:
        session = app.client.session if app.client else None
        app.close_session()
    if session and session.path:
        print(f"Saved. To carry on: {command_line('mtstui', '--session', session.path)}")
    sys.exit(app.finish())
