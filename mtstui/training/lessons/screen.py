"""The real desk, with a coach beside it."""

from collections.abc import Awaitable, Callable
from functools import partial

from mtstui.terminal.desk_screen import DeskScreen, Host
from mtstui.training.lessons.attempt import Attempt, CoachedClient
from mtstui.training.lessons.coach import Coach, columns_taken, squeezed
from mtstui.training.lessons.dialogs import ChoicePrompt, NumberPrompt, SkipPrompt
from mtstui.training.lessons.progress import Progress
from mtstui.widgets.dialog import Option
from mtstui.widgets.lines import Clicked

_LEAVING_KEYS = {"ctrl+r": "again", "ctrl+l": "list"}
# A browser keeps Ctrl+N and Ctrl+T for itself, so the coach names the others.
_NEXT_KEYS, _HINT_KEYS = ("ctrl+f", "ctrl+n"), ("ctrl+g", "ctrl+t")


class LessonScreen(DeskScreen):
    """`leave` is told where the trainee wants to go: again, next or list."""

    def __init__(
        self, attempt: Attempt, progress: Progress, host: Host, leave: Callable[[str], Awaitable[None]]
    ) -> None:
        self._client = CoachedClient(attempt)
        super().__init__(self._client, attempt.stage.place, host)
        self.attempt = attempt
        self.coach = Coach(attempt, progress, self.desk.tips)
        self.role_options = self._ways_out
        self._underway = progress.begin("lesson", attempt.lesson.id, attempt.lesson.title)
        self._leave = leave
        self._unaided = True

    async def on_mount(self) -> None:
        self.desk.say("The clock waits while you read. Space runs it, ? lists the keys, and & is a glossary.")
        await self.query_one("#pages").mount(self.coach)
        self.run_worker(self._client.run(), name="lesson")

    def on_unmount(self) -> None:
        self._underway.end("left")

    async def press(self, key: str, character: str | None) -> None:
        if key in _LEAVING_KEYS:
            await self._leave(_LEAVING_KEYS[key])
        elif key in _NEXT_KEYS:
            await (self._leave("next") if self.attempt.passed else self._act(self._ask_before_skipping))
        elif key == "enter" and not self.dialogs and (step := self.attempt.step) and (asked := step.question):
            prompt = (ChoicePrompt if asked.choices else NumberPrompt)(asked, self.attempt.reply)
            await self._act(partial(self.open_dialog, prompt))
        elif key in _HINT_KEYS:
            self.coach.next_hint()
        elif key == "ctrl+o":
            await self._act(self._show_answer)
        else:
            await super().press(key, character)

    async def _act(self, act: Callable[[], Awaitable[object]]) -> None:
        async def coached() -> None:
            step = self.attempt.step
            await act()
            # A refused ticket stays open, and would swallow the keys of the next step.
            if self.attempt.step is not step:
                self.close_dialogs()

        await super()._act(coached)

    async def _click(self, click: Clicked) -> None:
        if click.widget is self.coach:
            if click.target:
                self.app.call_later(self.press, click.target, None)
        else:
            await super()._click(click)

    async def _show_answer(self) -> None:
        if self.attempt.step:
            self._unaided = False
            self.close_dialogs()
            self.attempt.play_model_answer("The model answer")

    async def _ask_before_skipping(self) -> None:
        if not (self.dialogs and isinstance(self.dialogs[-1], SkipPrompt)):
            await self.open_dialog(SkipPrompt(partial(self.app.call_later, self._leave, "next")))

    def _ways_out(self) -> tuple[list[Option], int]:
        async def to_list() -> None:
            self.app.call_later(self._leave, "list")

        return [Option("Back to the lessons", to_list, "a lesson has one desk")], 0

    def _page_width(self) -> int:
        return self.app.size.width - columns_taken(self.app.size.width)

    def _draw_chrome(self) -> None:
        super()._draw_chrome()
        self._underway.reach(self.attempt.steps_done, len(self.attempt.lesson.steps))
        if not self.attempt.step:
            self._underway.end("failed" if self.attempt.failed else "passed" if self._unaided else "shown")
        if self.coach.is_attached:
            self.coach.redraw()
            room = self.query_one("#pages").size.height - self.coach.rows_taken
            self.page.styles.grid_rows = squeezed(self._arranged(self._current).rows, room)
