"""The desk screen: it lays out a role's pages, routes keys and clicks, and keeps the panes fresh."""

from asyncio import Lock
from collections.abc import Awaitable, Callable
from functools import partial
from io import BytesIO
from typing import Protocol

from textual.app import ComposeResult
from textual.containers import Container
from textual.screen import Screen

from engine.model.negotiation import Task, Waiting
from engine.model.risk import LimitUse, Risk
from engine.model.trades import Totals
from mtstui.client.interface import Client
from mtstui.desk.actions import bound_actions
from mtstui.desk.desk import Desk
from mtstui.desk.pane import Pane, pane_named
from mtstui.features.news.next_release import NextRelease
from mtstui.features.scenario.bar import ScenarioBar
from mtstui.launch import Place
from mtstui.settings.features import features_of, load
from mtstui.settings.layout import desks, pages_of
from mtstui.settings.layout_model import Arrangement, Page
from mtstui.settings.preferences import Preferences
from mtstui.terminal import chrome
from mtstui.terminal.page import PageView
from mtstui.terminal.sizing import Sizing
from mtstui.widgets.dialog import Dialog, Option, message_height
from mtstui.widgets.lines import Clicked, Lines

SMALLEST = 60, 16
SETTLED_S = 0.5  # from the first paint until work that could wait is done
_REFRESH_S = 0.1
_AFTER_KEY_S = 0.035  # two frames: long enough for the key's own paint to go first
_ALWAYS_ON_THE_BAR = ("palette", "help")


class Host(Protocol):
    preferences: Preferences

    def role_options(self) -> tuple[list[Option], int]: ...

    def toggle_theme(self) -> None: ...


class DeskScreen(Screen[None], inherit_bindings=False):
    def __init__(self, client: Client, place: Place, host: Host, desk: Desk | None = None) -> None:
        super().__init__()
        self.desk = desk or Desk(
            client, self, desks()[place.role], place.market, place.firm, host.preferences
        )
        layout = self.desk.layout
        self.dialogs: list[Dialog] = []
        self.page: PageView
        self.role_options = host.role_options
        self.toggle_theme = host.toggle_theme
        self._pages = {page.name: page for page in pages_of(layout, place.market)}
        self._current: Page = next(iter(self._pages.values()))
        self._views: dict[tuple[str, Arrangement], PageView] = {}
        self._last_views: dict[str, PageView] = {}
        self._sizings = {
            name: Sizing(page, lambda pane: pane_named(pane, self.desk.layout)(self.desk))
            for name, page in self._pages.items()
        }
        self._next_release = NextRelease(self.desk)
        self._actions = bound_actions(layout)
        self._keys = {
            key: name for name, bound in self._actions.items() for key in bound.keys if key != "enter"
        }
        self._bars = {
            name: Lines(name, raised=name in ("header", "keys"))
            for name in ("header", "tabs", "message", "keys", "small")
        }
        self._scenario = ScenarioBar(self.desk)
        self._totals: dict[str, Totals] = {}
        self._limits: list[LimitUse] = []
        self._to_cover = 0
        self._tasks: list[Task] = []
        self._shown: tuple[object, object] = None, None
        self._key_pending = self._was_stopped = False
        # Keys, clicks and the timer arrive on different tasks, and must not interleave.
        self._turn = Lock()

    def download(self, name: str, data: bytes) -> None:
        self.app.deliver_binary(BytesIO(data), save_filename=name)

    @property
    def _stopped(self) -> bool:
        """While saving fails, the venue holds things that are not yet safe to show."""
        return bool(self.desk.client.pace.fault)

    def compose(self) -> ComposeResult:
        self.page = self._view()
        yield from (
            self._bars["header"],
            self._bars["tabs"],
            self._scenario,
            Container(self.page, id="pages"),
        )
        yield from (self._bars["message"], self._bars["keys"], self._bars["small"])

    async def on_mount(self) -> None:
        self._fit()
        await self.refresh_desk()
        self.set_interval(_REFRESH_S, self._tick)
        # So that no key has to wait for its action to load.
        self.set_timer(SETTLED_S, partial(load, "actions", features_of(self.desk.layout)))

    def on_resize(self) -> None:
        self.app.call_later(self._act, self._lay_out)

    async def press(self, key: str, character: str | None) -> None:
        if not self._key_pending:
            self._key_pending = True
            self.set_timer(_AFTER_KEY_S, self._follow_key)
        if not (self.dialogs or self._stopped) and self.page.active.press(key):
            # The cursor is painted first; the panes that follow it come a frame later.
            self.page.active.redraw()
        else:
            await self._act(partial(self._press, key, character))

    async def paste(self, text: str) -> None:
        if self.dialogs:
            await self._act(partial(self.dialogs[-1].paste, text))
        else:
            self.desk.say("Nothing is open to paste into. Open a ticket or the command bar first.")

    async def on_clicked(self, click: Clicked) -> None:
        # Through the app's queue, like a key: an action may replace this screen.
        self.app.call_later(self._act, partial(self._click, click))

    async def refresh_desk(self) -> None:
        # Never wait for the turn here: its holder may be waiting for this screen's own queue.
        if not self._turn.locked():
            async with self._turn:
                await self._refresh()

    async def run_action_named(self, name: str) -> None:
        name, _, argument = self.page.active.action_for(name).partition(" ")
        if name == "page":
            await self.show_page(argument)
        elif name in self._actions:
            await self._actions[name].action.run(self.desk, *argument.split())

    async def open_dialog(self, dialog: Dialog) -> None:
        if dialog.at_bottom and not self.desk.message.citation:
            self._forget_refusal()
        self.dialogs.append(dialog)
        await dialog.update()
        dialog.redraw()  # or it would be painted empty while the desk waits for a remote venue
        await self.mount(dialog)

    def close_dialogs(self) -> None:
        for dialog in self.dialogs:
            dialog.cancel()
            dialog.done = True

    async def show_page(self, name: str) -> None:
        if self._current.name != name:
            self._forget_refusal()
        self._last_views[self._current.name] = self.page
        self._current = self._pages[name]
        view = self._view()
        if view is not self.page:
            self.page.display, view.display, self.page = False, True, view
            if not view.is_attached:
                await self.query_one("#pages").mount(view)
            await view.update(changed=True, ticked=True)
            if (last := self._last_views.get(name, view)) is not view:
                view.follow(last)
                await view.update(changed=True, ticked=True)

    async def show_pane(self, name: str, activate: bool = True) -> bool:
        """Turns to a page with the pane, unless this one has it. False if the desk has no such pane."""
        for page in (self._current, *self._pages.values()):
            if name in self._arranged(page).spans():
                await self.show_page(page.name)
                await self.page.panes[name].update()
                if activate:
                    self.page.activate(self.page.panes[name])
                return True
        return False

    async def turn_page(self, step: int) -> None:
        names = list(self._pages)
        await self.show_page(names[(names.index(self._current.name) + step) % len(names)])

    def next_pane(self, step: int) -> None:
        self.page.step(step)

    def sort_options(self) -> list[Option]:
        return self.page.active.sort_options()

    async def row_details(self) -> Dialog | None:
        return await self.page.active.row_details()

    def quit_app(self) -> None:
        self.app.exit()

    def _forget_refusal(self) -> None:
        """It was about the page being left, or the key before this ticket. `w` still explains a cited one."""
        if self.desk.message.kind == "refusal":
            self.desk.say(self.desk.layout.welcome)

    async def _lay_out(self) -> None:
        self._fit()
        if not self._stopped:
            await self.show_page(self._current.name)

    async def _go_on(self) -> None:
        """What was not confirmed has now been saved, so its ticket must not send it again."""
        self.close_dialogs()
        await self._lay_out()

    async def _tick(self) -> None:
        if not self._key_pending:
            await self.refresh_desk()

    async def _follow_key(self) -> None:
        self._key_pending = False
        await self.refresh_desk()

    async def _act(self, act: Callable[[], Awaitable[object]]) -> None:
        async with self._turn:
            # A click or a new size waits in a queue, and its screen may have gone meanwhile.
            if self.is_current:
                await self.desk.attempt(act)
            if not self.is_current:
                return
            for dialog in [dialog for dialog in self.dialogs if dialog.done]:
                self.dialogs.remove(dialog)
                dialog.remove()
                await dialog.closed()
            if not self._stopped:
                if self.dialogs:
                    await self.dialogs[-1].update()
                # The next key must see this one's selection; the other panes can follow after the paint.
                await self.page.active.update()
                self.page.active.redraw()
            self._shown = None, None
            self._draw_chrome()

    async def _press(self, key: str, character: str | None) -> None:
        name = self._keys.get(character or "") or self._keys.get(key)
        if self.dialogs and key == "escape":
            self.dialogs[-1].cancel()
            self.dialogs[-1].done = True
        elif self._stopped and name != "quit":
            return
        elif self.dialogs:
            await self.dialogs[-1].press(key, character)
        elif name:
            await self.run_action_named(name)
        elif key == "enter":
            await self.run_action_named(self.page.active.enter_action())
        elif len(key) == 1 and key in "123456789"[: len(self._pages)]:
            await self.show_page(list(self._pages)[int(key) - 1])
        elif character and character.isprintable():
            self._explain_dead_key(key, character)

    def _explain_dead_key(self, key: str, character: str) -> None:
        self.desk.say(
            f'"{character}" does nothing on this desk. Press ? for its keys, or r for another role.'
        )

    async def _click(self, click: Clicked) -> None:
        widget, target = click.widget, click.target
        # Keys that came before it may have turned the page or closed the dialog.
        gone = isinstance(widget, Pane | Dialog) and widget not in (*self.page.panes.values(), *self.dialogs)
        if gone or self._stopped:
            return
        if self.dialogs:
            if widget is not self.dialogs[-1] or target == "escape":
                # A click outside closes a list or a text, but never a half-typed ticket.
                if target == "escape" or not self.dialogs[-1].at_bottom:
                    await self._press("escape", None)
            else:
                await self.dialogs[-1].click(target)
            return
        if isinstance(widget, Pane):
            self.page.activate(widget)
            target = widget.clicked(click)
        await self.run_action_named("palette" if click.secondary else target)

    async def _refresh(self) -> None:
        desk, client = self.desk, self.desk.client
        was_stopped, self._was_stopped = self._was_stopped, self._stopped
        if was_stopped and not self._stopped:
            self.app.call_later(self._act, self._go_on)
        if not self._stopped:
            await desk.catch_up()
            state = (client.revision, desk.selection.state), desk.now.replace(microsecond=0)
            changed, ticked = state[0] != self._shown[0], state[1] != self._shown[1]
            if changed:
                await desk.follow_up()
                if not desk.supervises:
                    risk = await desk.ask(Risk(desk.firm))
                    self._totals, self._limits, self._to_cover = risk.totals, risk.limits, risk.to_cover
                self._tasks = await desk.ask(Waiting(desk.firm))
            await self.page.update(changed, ticked)
            if changed or ticked:
                await self._scenario.update()
                await self._next_release.update()
            if self.dialogs and (changed or ticked):
                await self.dialogs[-1].update()
            self._shown = (client.revision, desk.selection.state), state[1]
        self._draw_chrome()

    def _draw_chrome(self) -> None:
        desk, bars, width = self.desk, self._bars, self.app.size.width
        wanted = [
            self._actions[name] for name in self._current.keys or desk.layout.keys if name in self._actions
        ]
        bars["header"].show([chrome.header(desk, self._totals, width)])
        bars["tabs"].show(
            [
                chrome.tabs(
                    desk,
                    list(self._pages),
                    self._current.name,
                    self._tasks,
                    self._limits,
                    self._next_release.wordings(),
                    self._to_cover,
                    width,
                )
            ]
        )
        bars["message"].show(chrome.message_lines(desk, width, message_height(width)))
        bars["keys"].show(
            [
                chrome.key_bar(
                    wanted,
                    [self._actions[name] for name in _ALWAYS_ON_THE_BAR],
                    width,
                    desk.client.pace.paused,
                    self.page.active.key_labels,
                )
            ]
        )
        for dialog in self.dialogs:
            dialog.redraw()

    def _fit(self) -> None:
        width, height = self.app.size
        self._bars["message"].styles.height = message_height(width)
        self._bars["small"].display = width < SMALLEST[0] or height < SMALLEST[1]
        self._bars["small"].show(chrome.too_small(width))

    def _view(self) -> PageView:
        page, grid = self._current, self._arranged(self._current)
        if (page.name, grid) not in self._views:
            view = PageView(self.desk, grid, self._sizings[page.name], grid is page.compact)
            view.fit(self._page_width())
            self._views[page.name, grid] = view
        return self._views[page.name, grid]

    def _arranged(self, page: Page) -> Arrangement:
        return self._sizings[page.name].arrangement(self._page_width(), self.app.size.height)

    def _page_width(self) -> int:
        return self.app.size.width
