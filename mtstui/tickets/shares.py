"""Sharing a trade out: among an End User's accounts, or among the bonds of a General Collateral basket."""

from collections.abc import Sequence

from engine.model.negotiation import Split
from engine.model.repo import Allocate, AllocationTerms
from engine.model.trades import RepoTrade, Trade
from engine.model.values import MILLION
from engine.model.wording import counted, size_text
from mtstui import formats
from mtstui.desk import Desk
from mtstui.tickets.asking import Cycling, cycled
from mtstui.tickets.ticket import Ticket, size_field, step_size, typed_size
from mtstui.typed.bonds import one_bond
from mtstui.typed.numbers import parse_size
from mtstui.widgets.fields import Field, TextField
from mtstui.widgets.spans import Line, Span

_STEP = MILLION // 2
_SPARE_ACCOUNTS = ("A", "B", "C")


def _balance(sizes: Sequence[int], whole: int) -> Line:
    rest = whole - sum(sizes)
    if not rest:
        return [Span(f"✓ Adds up to {size_text(whole)}.", "up")]
    return [
        Span(
            f"{size_text(abs(rest))} {'still to place' if rest > 0 else 'too much'}, of {size_text(whole)}.",
            "warn",
        )
    ]


class SplitTicket(Ticket):
    """The last account takes what is left, unless a size is typed for it."""

    def __init__(self, desk: Desk, trade: Trade, accounts: Sequence[str]) -> None:
        self._trade = trade
        self._shares = [size_field(account, None, "0") for account in accounts or _SPARE_ACCOUNTS]
        title = f"Split trade {trade.id} · {size_text(trade.size)} {desk.names.bond(trade.isin)}"
        super().__init__(desk, title, [[share] for share in self._shares])

    async def preview(self) -> Sequence[Line | str]:
        note = "Open until the end of Split Definition today; a new split replaces the old."
        return [_balance([size for _, size in self._read()], self._trade.size), [Span(note, "dim")]]

    async def submit(self) -> None:
        shares = self._read()
        await self.desk.send(Split(self.desk.firm, self._trade.id, shares))
        self.desk.say(
            f"Trade {self._trade.id} is split: {', '.join(f'{name} {size_text(size)}' for name, size in shares)}.",
            "done",
        )

    def step(self, field: Field, direction: int) -> bool:
        return isinstance(field, TextField) and step_size(field, direction, _STEP, _STEP)

    def _read(self) -> tuple[tuple[str, int], ...]:
        sizes = [parse_size(share.text) if share.text.strip() else 0 for share in self._shares]
        last = self._shares[-1]
        if not last.text.strip():
            sizes[-1] = max(self._trade.size - sum(sizes), 0)
            last.placeholder = typed_size(sizes[-1])
        return tuple((share.label, size) for share, size in zip(self._shares, sizes, strict=True) if size)


class AllocationTicket(Ticket):
    """A blank row is always kept at the end, for one more bond."""

    preview_lines = 3

    def __init__(self, desk: Desk, trade: RepoTrade, terms: AllocationTerms) -> None:
        self._trade = trade
        self._terms = terms
        self._bonds = [desk.all_bonds[isin] for isin in terms.eligible if isin in desk.all_bonds]
        self._pieces = [self._piece(1, trade.size, True), self._piece(2, None, False)]
        title = f"Allocate repo {trade.id} · {size_text(trade.size)} {desk.names.contract(trade.contract)}"
        super().__init__(desk, title, self._pieces)

    async def preview(self) -> Sequence[Line | str]:
        if any(field.text.strip() for field in self._pieces[-1]):
            self._pieces.append(self._piece(len(self._pieces) + 1, None, False))
        pieces, terms = self._read(), self._terms
        small = sum(size < terms.least_piece for _, size in pieces)
        count = f"{counted(len(pieces), 'bond')} of at most {terms.max_pieces}"
        count += (
            f"; {small} below {size_text(terms.least_piece)}, of at most 1." if terms.least_piece else "."
        )
        left = (
            f"in {formats.countdown(terms.due - self.desk.now)}"
            if terms.due > self.desk.now
            else "and overdue"
        )
        return [
            _balance([size for _, size in pieces], self._trade.size),
            [Span(count, "warn" if len(pieces) > terms.max_pieces or small > 1 else "")],
            [Span(f"Due at {terms.due:%H:%M}, {left}. Sizes are shares of the cash.", "dim")],
        ]

    async def submit(self) -> None:
        await self.desk.send(Allocate(self.desk.firm, self._trade.id, self._read()))

    def step(self, field: Field, direction: int) -> bool:
        return cycled(field, direction) or (
            isinstance(field, TextField) and step_size(field, direction, _STEP, _STEP)
        )

    def _piece(self, number: int, size: int | None, named: bool) -> tuple[TextField, TextField]:
        names = [bond.name for bond in self._bonds]
        return size_field(f"Piece {number}", size), Cycling("Bond", names, None if named else "", 18)

    def _read(self) -> tuple[tuple[str, int], ...]:
        used = [(size, bond) for size, bond in self._pieces if size.text.strip() or bond.text.strip()]
        return tuple((one_bond(bond.text, self._bonds).isin, parse_size(size.text)) for size, bond in used)
