"""A list request, in cash or in repo: legs are typed a line at a time, or pasted from a spreadsheet."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import chain

from engine.model.market import ListedBond
from engine.model.negotiation import Splits
from engine.model.refusal import InputError, Refusal
from engine.model.repo import CalculateRepo
from engine.model.rfq import AskedLeg, RequestQuotes
from engine.model.wording import counted, listed, printable, size_text
from mtstui.desk.desk import Desk
from mtstui.desk.names import REPO_VERBS
from mtstui.desk.ticket import Ticket
from mtstui.features.rfq.accounts import book_when_traded
from mtstui.features.rfq.asking import DEALERS_LEGEND, cleared_field, send_request
from mtstui.features.rfq.request_tickets import value_date, value_date_field
from mtstui.features.rfq.state import Selected
from mtstui.typed.legs import parse_leg, parse_repo_leg
from mtstui.typed.rows import Row, headings_of, is_heading, read_row
from mtstui.widgets.fields import TextField, Ticks
from mtstui.widgets.spans import Line, Span, clipped

_SHOWN_LEGS = 8
_NAMED_UNUSED = 4
_MOST_LINES = 200
_LONGEST_LINE = 2_000
_REFUSED_LEG = re.compile(r"Leg ([0-9]+) of [0-9]+:")


@dataclass(frozen=True)
class Entered:
    text: str
    leg: AskedLeg | None
    meaning: str  # or why it could not be read
    row: Row
    headings: Sequence[str]

    @property
    def editable(self) -> str:
        return printable(self.text.replace("\t", "; "))


class ListTicket(Ticket):
    preview_lines = 2

    def __init__(self, desk: Desk, dealers: Ticks) -> None:
        example = "borrow 50m itgc 1w" if desk.repo else f"buy 5m {desk.example_bond()}"
        self._line = TextField("Leg", "", 60, f"{example}, or paste rows from a spreadsheet")
        self._dealers = dealers
        self._settlement = value_date_field()
        self._cleared = cleared_field()
        self._entered: list[Entered] = []
        self._headings: Sequence[str] = ()  # of the row that is being edited
        self._accounts: Sequence[str] | None = None
        self._refused_line: int | None = None
        super().__init__(
            desk,
            "RFQ · list",
            [[self._line], [dealers], [self._cleared if desk.repo else self._settlement]],
        )

    def key_hints(self) -> list[tuple[str, str]]:
        return [("Backspace", "Edit a leg"), ("Tab", "Next")]

    @property
    def send_text(self) -> str:
        return "Add the leg" if self._line.text.strip() else "Send"

    async def press(self, key: str, character: str | None) -> None:
        if key == "enter" and self._line.text.strip():
            if not (entered := await self._read(self._line.text, self._headings)).leg:
                self.refuse(entered.meaning)
                return
            self._add([entered])
            self._line.set("")
        elif (
            key == "backspace" and self.focused_field is self._line and not self._line.text and self._entered
        ):
            entered = self._entered.pop(self._next_to_edit())
            self._line.set(entered.editable)
            self._headings = entered.headings
        else:
            await super().press(key, character)
            return
        self.forget_refusal()

    async def paste(self, text: str) -> None:
        lines = [line for line in text.splitlines() if line.strip(" \t;,")]
        if len(lines) > _MOST_LINES:
            self.refuse(f"That is {len(lines):,} lines, far more than a list can hold. Paste fewer.")
        elif any(len(line) > _LONGEST_LINE for line in lines):
            self.refuse(f"A row is longer than {_LONGEST_LINE:,} characters. Copy only the legs' columns.")
        elif len(lines) == 1 and "\t" not in text:
            await super().paste(text)
        else:
            legs = lines[bool(lines and is_heading(lines[0])) :]
            headings = headings_of(lines)
            self._add([await self._read(line, headings) for line in legs])
            self.forget_refusal()

    def form(self, width: int, height: int) -> list[Line]:
        """The legs belong to the form, so that they stay in view beside a refusal."""
        lines = super().form(width, height)
        room, numbered = max(min(height - len(lines), _SHOWN_LEGS), 0), list(enumerate(self._entered, 1))
        # Faulty lines from the first, then the latest legs.
        shown = sorted(numbered, key=lambda item: (1, -item[0]) if item[1].leg else (0, item[0]))[:room]
        for number, entered in sorted(shown):
            text = entered.meaning if entered.leg else f"✗ {entered.editable}"
            lines.append(
                [Span(f"{number:>2} ", "dim"), Span(clipped(text, width - 3), "" if entered.leg else "down")]
            )
        return lines

    async def preview(self) -> Sequence[Line | str]:
        if self._line.text.strip():
            typed = await self._read(self._line.text, self._headings)
            return [[Span(f" + {typed.meaning}", "up")] if typed.leg else typed.meaning]
        good, total = sum(entered.leg is not None for entered in self._entered), len(self._entered)
        rest = f", and {counted(total - good, 'line')} to mend." if good < total else "; each trades alone."
        more = f" {total - _SHOWN_LEGS} are not shown." if total > _SHOWN_LEGS else ""
        return [
            [Span(f"{counted(good, 'leg')}{rest}{more}", "dim")],
            *self._remarks(),
            self._first_fault() or DEALERS_LEGEND,
        ]

    async def submit(self) -> None:
        if fault := self._first_fault():
            raise InputError(fault)
        desk, legs = self.desk, tuple(entered.leg for entered in self._entered if entered.leg)
        settlement = value_date(desk, self._settlement)
        request = RequestQuotes(
            desk.firm, desk.market, "list", self._dealers.values, legs, self._cleared.value, settlement
        )
        await self.confirm(request)
        try:
            await send_request(desk, request)
        except Refusal as refusal:
            named = _REFUSED_LEG.match(refusal.message)
            self._refused_line = int(named[1]) - 1 if named else None
            raise
        accounts = [entered.row.account for entered in self._entered]
        book_when_traded(desk, desk.selection.part(Selected).rfq or 0, accounts)

    def typed(self) -> object:
        return [entered.leg for entered in self._entered]

    def _add(self, rows: Sequence[Entered]) -> None:
        """The first value date that is not spot becomes the list's."""
        self._entered += rows
        self._headings = ()
        for entered in rows:
            if not self._settlement.text and self._misdated(entered):
                self._settlement.set(str(entered.row.value_date))

    def _misdated(self, entered: Entered) -> bool:
        if not (entered.leg and entered.leg.isin and entered.row.value_date):
            return False
        spot = self.desk.bonds[entered.leg.isin].settlement
        return entered.row.value_date != (value_date(self.desk, self._settlement) or spot)

    def _remarks(self) -> list[Line]:
        unused = list(dict.fromkeys(name for entered in self._entered for name in entered.row.unused))
        more = [f"{len(unused) - _NAMED_UNUSED} more"] * (len(unused) > _NAMED_UNUSED)
        remarks = (
            [f"Not used: {listed([printable(name[:24]) for name in unused[:_NAMED_UNUSED]] + more, 'and')}."]
            if unused
            else []
        )
        if any(entered.row.account for entered in self._entered):
            remarks.append("A leg is booked to its account when it trades.")
        return [[Span(" ".join(remarks), "warn")]] if remarks else []

    def _first_fault(self) -> str:
        for number, entered in enumerate(self._entered, 1):
            if entered.leg is None:
                return f"Line {number}: {entered.meaning} Backspace takes it out to be edited."
        for number, entered in enumerate(self._entered, 1):
            if self._misdated(entered):
                return (
                    f"Line {number} is for value {entered.row.value_date:%d %b}, and the list for "
                    f"{self._settlement.text or 'spot'}. A list has one value date. Backspace takes the line out."
                )
        return ""

    def _next_to_edit(self) -> int:
        """A faulty line first, as it is what stands in the way."""
        faulty = (index for index, entered in enumerate(self._entered) if entered.leg is None)
        misdated = (index for index, entered in enumerate(self._entered) if self._misdated(entered))
        refused, self._refused_line = self._refused_line, None
        return next(chain(faulty, misdated), -1) if refused is None else refused

    async def _read(self, text: str, headings: Sequence[str]) -> Entered:
        desk, row = self.desk, Row(text)
        try:
            if self._accounts is None:
                self._accounts = () if desk.repo else (await desk.ask(Splits(desk.firm))).accounts
            row = read_row(
                text, headings, desk.bonds.values(), self._accounts, desk.now.date(), bool(desk.repo)
            )
            self._name_account(row, self._accounts)
            return Entered(text, *await self._leg(row), row, headings)
        except (InputError, Refusal) as error:
            return Entered(text, None, str(error), row, headings)

    def _name_account(self, row: Row, accounts: Sequence[str]) -> None:
        """As the firm spells it. One that could not be booked to is no reason to hold up the RFQ."""
        known = next((name for name in accounts if name.upper() == row.account.upper()), "")
        if row.account and not known and (accounts or self.desk.repo):
            row.unused.append(f"{'unknown ' * bool(accounts)}account {row.account}")
            row.account = ""
        row.account = known or printable(row.account)

    async def _leg(self, row: Row) -> tuple[AskedLeg, str]:
        desk = self.desk
        if desk.repo is None:
            leg = parse_leg(row.leg, desk.bonds.values())
            _check_size(leg.size, bond := desk.bonds[leg.isin or ""])
            value = f"value {row.value_date:%d %b}" if row.value_date else ""
            return leg, f"{leg.side:<4} {leg.size:>13,}  {bond.name:<17}  {value:<12}  {row.account}".rstrip()
        leg = parse_repo_leg(row.leg, desk.repo, desk.bonds.values(), desk.now.date())
        assert leg.contract
        contract = (await desk.ask(CalculateRepo(desk.market, leg.contract, leg.size, Decimal(0)))).contract
        dates = f"{contract.start:%d %b} to {contract.end:%d %b}"
        return leg, f"{REPO_VERBS[leg.side]:<6} {leg.size:>13,}  {desk.names.contract(contract)}, {dates}"


def _check_size(size: int, terms: ListedBond) -> None:
    if size < terms.min_size or (size - terms.min_size) % terms.increment:
        least, step = size_text(terms.min_size), size_text(terms.increment)
        raise InputError(
            f"{size_text(size)} is not a size that trades. Enter {least} or more, in steps of {step}."
        )
