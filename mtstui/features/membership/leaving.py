"""The fields of a resignation, which the firm's form and the supervisor's share."""

from datetime import date

from engine.model.membership import LeftTogether, Segments
from engine.model.refusal import InputError
from engine.model.wording import listed
from mtstui.desk.desk import Desk
from mtstui.typed.moments import parse_day
from mtstui.widgets.fields import Field, TextField


class Leaving:
    def __init__(self, desk: Desk, segments: dict[str, str]) -> None:
        self._desk, self._segments = desk, segments
        self._day = TextField("Leaves on", "", 22, "as soon as it may")
        self._segment = TextField("Segment", "", 22, "all of them")
        self.rows: list[list[Field]] = [[self._day], [self._segment]] if segments else [[self._day]]

    @classmethod
    async def on(cls, desk: Desk) -> "Leaving":
        return cls(desk, await desk.ask(Segments(desk.firm, desk.market)))

    def day(self) -> date | None:
        return parse_day(self._day.text, self._desk.now.date()) if self._day.text.strip() else None

    def segment(self) -> str | None:
        return segment_named(self._segment.text, self._segments)

    async def name(self, firm: str) -> str:
        if segment := self.segment():
            return self._segments[segment]
        return listed(await self._desk.ask(LeftTogether(self._desk.firm, self._desk.market, firm)), "and")


def segment_named(text: str, segments: dict[str, str]) -> str | None:
    """The code that starts with what was typed. Blank is None."""
    if not (typed := text.strip().lower().replace(" ", "-")):
        return None
    if len(found := [code for code in segments if code.startswith(typed)]) != 1:
        raise InputError(f"Type one Segment: {listed(found or segments)}.")
    return found[0]
