"""Searching the Rules page."""

from collections.abc import Sequence

from mtstui.desk.desk import Desk
from mtstui.desk.ticket import Ticket
from mtstui.features.rules.panes import Search
from mtstui.widgets.fields import TextField
from mtstui.widgets.spans import Line


class FindRule(Ticket):
    """The list behind it narrows with each key."""

    send_label = "Keep"
    preview_lines = 0

    def __init__(self, desk: Desk) -> None:
        self._search = desk.state(Search)
        self._words = TextField("", self._search.words, 70, "cancel, ebm 4.4, min size, assumed ...")
        super().__init__(desk, "Find a rule", [[self._words]])

    def key_hints(self) -> list[tuple[str, str]]:
        return []

    async def preview(self) -> Sequence[Line | str]:
        self._search.words = self._words.text.strip()
        return []

    async def submit(self) -> None:
        if self._search.words:
            self.desk.say("Esc shows every rule again.")

    def cancel(self) -> None:
        self._search.words = ""
