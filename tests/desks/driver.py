"""Drives a real desk with Textual's Pilot. The market is paused, and moves only when a test says so."""

from contextlib import asynccontextmanager
from datetime import timedelta

from textual import events

from engine.model.trades import Trades
from mtstui.app import Terminal
from mtstui.client.sessions import Start
from mtstui.launch import Launch

WIDE, NARROW = (160, 45), (80, 24)


class Driver:
    def __init__(self, app, pilot):
        self.app = app
        self.pilot = pilot

    @property
    def desk(self):
        return self.app.screen.desk

    @property
    def session(self):
        return self.app.client.session

    @property
    def rows(self):
        """What is painted, dialogs and all."""
        return [strip.text for strip in self.app.screen._compositor.render_strips()]

    @property
    def text(self):
        return "\n".join(self.rows)

    @property
    def dialog(self):
        return " ".join(self.app.screen.dialogs[-1].text.split())

    @property
    def message(self):
        return self.desk.message.full_text

    def pane(self, name):
        return self.app.screen.page.panes[name].text

    def ask(self, query):
        return self.session.ask(query)

    def trades(self):
        return self.ask(Trades(self.desk.firm))

    async def press(self, *keys):
        """All in one burst, as fast typing arrives."""
        for key in keys:
            name = "space" if key == " " else key
            self.app.post_message(
                events.Key(name, " " if name == "space" else key if len(key) == 1 else None)
            )
        await self.settle()

    async def command(self, line):
        await self.press(":", *line, "enter")

    async def click(self, text, times=1):
        y, row = next((y, row) for y, row in enumerate(self.rows) if text in row)
        await self.pilot.click(offset=(row.index(text) + len(text) // 2, y), times=times)
        await self.settle()

    async def wait(self, seconds):
        self.session.advance(self.session.now + timedelta(seconds=seconds))
        self.session.save()
        await self.settle()

    async def until(self, condition, seconds=120):
        for _ in range(seconds):
            if condition():
                return
            await self.wait(1)
        raise AssertionError(f"Not within {seconds} s of market time:\n{self.text}")

    async def settle(self):
        await self.pilot.pause(0)
        if hasattr(self.app.screen, "desk"):
            await self.app.screen.refresh_desk()
        await self.pilot.pause(0)


@asynccontextmanager
async def sitting(role=None, market=None, size=WIDE, path=None, **start):
    app = Terminal(Launch(role, market, 0, path, Start(**start)))
    try:
        async with app.run_test(size=size) as pilot:
            driver = Driver(app, pilot)
            await driver.settle()
            yield driver
    finally:
        app.close_session()
