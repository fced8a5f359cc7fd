"""Narrowing the list of bonds."""

from collections.abc import Sequence
from dataclasses import replace

from engine.model.wording import counted
from mtstui.desk.desk import Desk
from mtstui.desk.ticket import Ticket
from mtstui.widgets.fields import TextField
from mtstui.widgets.spans import Line


class FindPrompt(Ticket):
    """The list behind it narrows with each key."""

    send_label = "Keep"
    preview_lines = 1

    def __init__(self, desk: Desk) -> None:
        hint = f"{desk.example_bond()}, a coupon, a year, part of an ISIN ..."
        self._words = TextField("", desk.selection.search, 70, hint)
        self._before = replace(desk.selection)
        super().__init__(desk, "Find", [[self._words]])

    def key_hints(self) -> list[tuple[str, str]]:
        return []

    async def preview(self) -> Sequence[Line | str]:
        self.desk.selection.search = self._words.text.strip()
        return [f"{counted(len(self.desk.bonds_in_view()), 'bond')} in view."]

    async def submit(self) -> None:
        if self.desk.selection.row is None:
            self._go_back()
        if self.desk.selection.search:
            self.desk.say("Esc shows every bond again.")

    def cancel(self) -> None:
        self.desk.selection.search = ""
        self._go_back()

    def _go_back(self) -> None:
        """The cursor has passed over whatever matched the first few letters."""
        selection, before = self.desk.selection, self._before
        selection.isin, selection.chosen_isin, selection.contract = (
            before.isin,
            before.chosen_isin,
            before.contract,
        )
        selection.back_to = before.row or before.back_to
