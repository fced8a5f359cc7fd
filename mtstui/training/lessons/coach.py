"""The coach panel: above the desk's panes, or to their right in a very wide window."""

import re

from mtstui.desk.tips import Tips
from mtstui.training.lessons.attempt import Attempt
from mtstui.training.lessons.lesson import MARKUP
from mtstui.training.lessons.progress import Progress
from mtstui.widgets.lines import Lines
from mtstui.widgets.spans import Line, Span, hints, width_of, wrapped

_BESIDE_FROM = 160
_BESIDE_WIDTH = 40
_FRAME_WIDTH, _FRAME_HEIGHT = 4, 2
_TITLE_BESIDE = _BESIDE_WIDTH - 6
_LIST_ROWS, _PANE_ROWS = 6, 7  # with their frames: three bonds; a request and three answers
_ONE_ROW = 4  # under its headings
_NO_HINT = "There is no hint for this step. Ctrl+O plays its model answer."


def columns_taken(window: int) -> int:
    return _BESIDE_WIDTH if window >= _BESIDE_FROM else 0


class Coach(Lines):
    DEFAULT_CSS = """
    Coach {
        padding: 0 1;
        background: $surface;
        border: round $primary;
        border-title-color: $foreground;
        border-title-style: bold;
        border-subtitle-color: $foreground;
    }
    """

    def __init__(self, attempt: Attempt, progress: Progress, tips: Tips) -> None:
        super().__init__("coach", raised=True)
        self._attempt = attempt
        self._tips = tips
        self._progress = progress
        self.rows_taken = 0  # from the desk's panes
        self._hint = ""
        self._hint_for = 0, ""  # a hint goes when the step or the remark changes

    def next_hint(self) -> None:
        if step := self._attempt.step:
            cycle = ["", *(step.hints or [_NO_HINT])]
            self._hint = cycle[(cycle.index(self._hint) + 1) % len(cycle)]
            self.redraw()

    def redraw(self) -> None:
        attempt, lesson, room = self._attempt, self._attempt.lesson, self.app.size.width
        if self._hint_for != (now := (attempt.steps_done, attempt.remark)):
            self._hint, self._hint_for = "", now
        beside = bool(columns_taken(room))
        width = max((_BESIDE_WIDTH if beside else room) - _FRAME_WIDTH, 10)
        gap: list[Line] = [[]] if beside else []
        lines = [
            line
            for text, tone in self._paragraphs()
            if text
            for line in (*marked(self._with_own_keys(text), width, tone), *gap)
        ]
        lines += [hints(key) for key in self._keys()] if beside else [hints(*self._keys())]
        lines += [[], *wrapped(lesson.article, width, "dim")] if beside else []
        self.styles.dock = "right" if beside else "top"
        self.styles.width = _BESIDE_WIDTH if beside else "100%"
        self.rows_taken = 0 if beside else len(lines) + _FRAME_HEIGHT
        self.styles.height = self.rows_taken or "100%"
        state = "passed" if attempt.passed else f"{attempt.steps_done + 1} of {len(lesson.steps)}"
        title = f"{lesson.title} · {state}"
        if beside and len(title) > _TITLE_BESIDE:
            self.label(lesson.title, state)
        else:
            self.label(title, "" if beside else lesson.article)
        self.show(lines)

    def _with_own_keys(self, text: str) -> str:
        """Enter, Tab and the like are left, as they are mostly pressed in a ticket."""
        return MARKUP.sub(
            lambda key: f"[{self._tips.own_key(key[1])}]" if len(key[1] or "") == 1 else key[0], text
        )

    def _paragraphs(self) -> list[tuple[str, str]]:
        attempt = self._attempt
        if attempt.passed:
            return [(f"✓ {attempt.lesson.takeaway}", "up"), (self._progress.fault, "warn")]
        if not attempt.step:
            fresh = ", with new numbers" if attempt.lesson.numbers else ""
            return [(f"✗ {attempt.remark} Press [Ctrl+R] to start again{fresh}.", "warn")]
        return [(attempt.step.text, ""), (f"Hint: {self._hint}" if self._hint else attempt.remark, "warn")]

    def _keys(self) -> list[tuple[str, str]]:
        step = self._attempt.step
        onward = [("Ctrl+G", "Hint"), ("Ctrl+O", "Show me")] if step else [("Ctrl+F", "Next")]
        reply = [("Enter", "Answer")] if step and step.question else []
        return [*reply, *onward, ("Ctrl+R", "Again"), ("Ctrl+L", "Lessons")]


def squeezed(rows: str, room: int) -> str:
    """A page's grid rows under the coach. Those of fixed height give way, or the main list would show nothing."""
    heights = rows.split()
    fixed = {place: int(height) for place, height in enumerate(heights) if height.isdigit()}
    for list_rows, pane_rows in (_LIST_ROWS, _PANE_ROWS), (_ONE_ROW, _ONE_ROW):
        short = list_rows * (len(heights) - len(fixed)) + sum(fixed.values()) - room
        for place, height in fixed.items():
            if (cut := min(short, height - pane_rows)) > 0:
                fixed[place], short = height - cut, short - cut
    return " ".join(str(fixed.get(place, height)) for place, height in enumerate(heights))


def marked(text: str, width: int, tone: str) -> list[Line]:
    """Wrapped, with keys and words to type picked out. What is to be typed stays on one line."""
    words: list[list[Span]] = [[]]
    for index, part in enumerate(MARKUP.split(text)):
        if part and index % 3:
            words[-1].append(Span(part, "key" if index % 3 == 1 else "field"))
        elif part:
            first, *rest = re.split(r"\s+", part)
            words[-1].append(Span(first, tone))
            words += [[Span(word, tone)] for word in rest]
    lines: list[list[Span]] = []
    for word in words:
        if lines and width_of(lines[-1]) + 1 + width_of(word) <= width:
            lines[-1] += [Span(" "), *word]
        else:
            lines.append(word)
    return list(lines)
