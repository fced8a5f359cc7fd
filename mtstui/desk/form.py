"""A ticket made from a few fields and a function that turns them into one command."""

from collections.abc import Awaitable, Callable, Sequence

from engine.model.base import Command
from engine.model.refusal import InputError
from mtstui.desk.desk import Desk
from mtstui.desk.fields import cycled
from mtstui.desk.ticket import Ticket
from mtstui.widgets.fields import Choice, Field, TextField
from mtstui.widgets.spans import Line

Notes = Sequence[Line | str]
_REASON_WIDTH = 60


class Form(Ticket):
    """`notes` says what sending would do, and may ask the venue. `said` is the word for it afterwards.

    `then` runs once the venue has taken the command.
    """

    def __init__(
        self,
        desk: Desk,
        title: str,
        rows: Sequence[Sequence[Field]],
        command: Callable[[], Command],
        notes: Notes | Callable[[], Awaitable[Notes]],
        verb: str = "Send",
        said: str = "",
        doubt: Callable[[], Awaitable[str]] | None = None,
        then: Callable[[], None] = lambda: None,
    ) -> None:
        super().__init__(desk, title, rows)
        self._command = command
        self._notes = notes
        self._verb = verb
        self._doubt = doubt
        self._then = then
        self._said = said or f"Done: {title[0].lower()}{title[1:]}."

    @property
    def send_text(self) -> str:
        return self._verb

    def key_hints(self) -> list[tuple[str, str]]:
        hints = [("Tab", "Next")] if len(self.fields) > 1 else []
        field = self.focused_field
        if isinstance(field, TextField) or (isinstance(field, Choice) and len(field.options) < 2):
            return hints
        return [*hints, field.hint]

    def step(self, field: Field, direction: int) -> bool:
        return cycled(field, direction)

    async def press(self, key: str, character: str | None) -> None:
        field = self.focused_field
        if (
            character == "?"
            and isinstance(field, Reason)
            and field.text
            and not self._refused
            and field.insert("?")
        ):
            return
        await super().press(key, character)

    async def preview(self) -> Notes:
        return await self._notes() if callable(self._notes) else self._notes

    async def submit(self) -> None:
        before = self.desk.message
        await self.confirm(command := self._command(), await self._doubt() if self._doubt else "")
        await self.desk.send(command)
        if self.desk.message is before:
            self.desk.say(self._said, "done")
        self._then()


class Reason(TextField):
    """What the audit trail will say. With no usual text it must be typed, so no slip of a key does harm."""

    def __init__(
        self, usual: str = "", label: str = "Reason", placeholder: str = "for the audit trail"
    ) -> None:
        super().__init__(label, usual, _REASON_WIDTH, placeholder)

    def given(self) -> str:
        if not self.text.strip():
            raise InputError(f"The {self.label.lower()} is empty. Tab to it and type a few words.")
        return self.text.strip()
