"""A list request, in cash or in repo: legs are typed a line at a time, or pasted from a spreadsheet."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from engine.model.refusal import InputError, Refusal
from engine.model.repo import CalculateRepo
from engine.model.rfq import AskedLeg, RequestQuotes
from engine.model.wording import counted
from mtstui.desk import Desk
from mtstui.names import REPO_VERBS
from mtstui.tickets.asking import send_request, yes_or_no
from mtstui.tickets.request import value_date, value_date_field
from mtstui.tickets.ticket import Ticket
from mtstui.typed.legs import is_heading, parse_leg, parse_repo_leg
from mtstui.widgets.fields import TextField, Ticks
from mtstui.widgets.spans import Line, Span, clipped

_SHOWN_LEGS = 8
_MOST_LINES = 200


@dataclass(frozen=True)
class Entered:
    text: str
    leg: AskedLeg | None
    meaning: str  # or why it could not be read


class ListTicket(Ticket):
    preview_lines = 2

    def __init__(self, desk: Desk, dealers: Ticks) -> None:
        example = "borrow 50m itgc 1w" if desk.repo else "buy 5m btp jul34"
        self._line = TextField("Leg", "", 60, f"{example}, or paste rows from a spreadsheet")
        self._dealers = dealers
        self._settlement = value_date_field()
        self._cleared = yes_or_no("Settle", False, "Bilateral", "Cleared")
        self._entered: list[Entered] = []
        super().__init__(
            desk,
            "Request for quotes · list",
            [[self._line], [dealers], [self._cleared if desk.repo else self._settlement]],
        )

    def key_hints(self) -> list[tuple[str, str]]:
        return [("Backspace", "Edit a leg"), ("Tab", "Next")]

    @property
    def send_text(self) -> str:
        return "Add the leg" if self._line.text.strip() else "Send"

    async def press(self, key: str, character: str | None) -> None:
        if key == "enter" and self._line.text.strip():
            if (entered := await self._read(self._line.text)).leg:
                self._entered.append(entered)
                self._line.set("")
        elif (
            key == "backspace" and self.focused_field is self._line and not self._line.text and self._entered
        ):
            # A faulty line first, as it is what stands in the way.
            faulty = [entered for entered in self._entered if entered.leg is None]
            self._entered.remove(entered := faulty[0] if faulty else self._entered[-1])
            self._line.set(entered.text.replace("\t", "; "))
        else:
            await super().press(key, character)
            return
        self.forget_refusal()

    async def paste(self, text: str) -> None:
        lines = [line for line in text.splitlines() if line.strip(" \t;,")]
        if len(lines) > _MOST_LINES:
            raise InputError(f"That is {len(lines):,} lines, far more than a list can hold. Paste fewer.")
        if len(lines) == 1 and "\t" not in text:
            await super().paste(text)
            return
        self._entered += [await self._read(line) for line in lines[bool(lines and is_heading(lines[0])) :]]
        self.forget_refusal()

    async def preview(self) -> Sequence[Line | str]:
        numbered = list(enumerate(self._entered, 1))
        shown = sorted(sorted(numbered, key=lambda item: (item[1].leg is not None, -item[0]))[:_SHOWN_LEGS])
        lines: list[Line | str] = [
            [Span(f"{number:>2} ", "dim"), Span(clipped(entered.meaning, 69), "" if entered.leg else "down")]
            for number, entered in shown
        ]
        if self._line.text.strip():
            typed = await self._read(self._line.text)
            return [*lines, [Span(f" + {typed.meaning}", "up")] if typed.leg else typed.meaning]
        more = f" {len(numbered) - len(shown)} more are not shown." if len(numbered) > len(shown) else ""
        return [*lines, [Span(f"{counted(len(numbered), 'leg')}; each trades alone.{more}", "dim")]]

    async def submit(self) -> None:
        desk, legs = self.desk, tuple(entered.leg for entered in self._entered if entered.leg)
        for number, entered in enumerate(self._entered, 1):
            if entered.leg is None:
                raise InputError(f"Line {number}: {entered.meaning} Backspace takes it out to be edited.")
        settlement = value_date(desk, self._settlement)
        await send_request(
            desk,
            RequestQuotes(
                desk.firm, desk.market, "list", self._dealers.values, legs, self._cleared.value, settlement
            ),
        )

    async def _read(self, text: str) -> Entered:
        desk = self.desk
        try:
            if desk.repo is None:
                leg = parse_leg(text, desk.bonds.values())
                return Entered(text, leg, f"{leg.side:<4} {leg.size:>13,}  {desk.names.bond(leg.isin or '')}")
            leg = parse_repo_leg(text, desk.repo, desk.bonds.values(), desk.now.date())
            assert leg.contract
            contract = (
                await desk.ask(CalculateRepo(desk.market, leg.contract, leg.size, Decimal(0)))
            ).contract
            dates = f"{contract.start:%d %b} to {contract.end:%d %b}"
            return Entered(
                text,
                leg,
                f"{REPO_VERBS[leg.side]:<6} {leg.size:>13,}  {desk.names.contract(contract)}, {dates}",
            )
        except (InputError, Refusal) as error:
            return Entered(text, None, str(error))
