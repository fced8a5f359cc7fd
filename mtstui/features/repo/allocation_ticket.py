"""Naming the bonds of a General Collateral repo."""

from collections.abc import Mapping, Sequence

from engine.bonds.repo import nominal_for
from engine.model.repo import Allocate, AllocationTerms
from engine.model.trades import RepoTrade
from engine.model.wording import counted, size_text
from mtstui import formats
from mtstui.desk.desk import Desk
from mtstui.desk.fields import Cycling, cycled
from mtstui.desk.ticket import Ticket, size_field, step_size
from mtstui.features.common.shares import SHARE_STEP, balance
from mtstui.features.repo.free_bonds import from_free_bonds
from mtstui.typed.bonds import one_bond
from mtstui.typed.numbers import parse_share
from mtstui.widgets.fields import Field, TextField
from mtstui.widgets.spans import Line, Span


class AllocationTicket(Ticket):
    """A blank row is always kept at the end, for one more bond."""

    preview_lines = 4

    def __init__(
        self, desk: Desk, trade: RepoTrade, terms: AllocationTerms, free: Mapping[str, int] | None
    ) -> None:
        """`free` is the nominal in hand for the repo's whole term, if the session tracks that."""
        self._free = free
        self._trade = trade
        self._terms = terms
        self._bonds = [desk.all_bonds[isin] for isin in terms.eligible if isin in desk.all_bonds]
        self._bonds.sort(key=lambda bond: -(free or {}).get(bond.isin, 0))
        shares = from_free_bonds(trade.size, terms, free or {})
        named: list[tuple[str | None, int]] = [(desk.names.bond(isin), share) for isin, share in shares]
        named = named or [(None, trade.size)]
        self._pieces = [self._piece(number, share, name) for number, (name, share) in enumerate(named, 1)]
        self._pieces.append(self._piece(len(named) + 1, None, ""))
        title = f"Allocate repo {trade.id} · {size_text(trade.size)} {desk.names.contract(trade.contract)}"
        super().__init__(desk, title, self._pieces)

    async def preview(self) -> Sequence[Line | str]:
        if any(field.text.strip() for field in self._pieces[-1]):
            self._pieces.append(self._piece(len(self._pieces) + 1, None, ""))
        pieces, terms = self._read(), self._terms
        rules = await self.desk.rules(self._trade.market)
        most_mark, time_mark = (
            " (assumed)" * rules[name].citation.assumed for name in ("repo.max_pieces", "repo.allocation_s")
        )
        small = sum(size < terms.least_piece for _, size in pieces)
        count = f"{counted(len(pieces), 'bond')} of at most {terms.max_pieces}{most_mark}"
        count += (
            f"; {small} below {size_text(terms.least_piece)}, of at most 1." if terms.least_piece else "."
        )
        left = (
            f"in {formats.countdown(terms.due - self.desk.now)}"
            if terms.due > self.desk.now
            else "and overdue"
        )
        due = f"{terms.due:%H:%M}{time_mark}"
        return [
            balance([size for _, size in pieces], self._trade.size),
            [Span(count, "warn" if len(pieces) > terms.max_pieces or small > 1 else "")],
            self._delivery(pieces),
            *self._lacking(pieces),
            [Span(f"Due at {due}, {left}. Sizes are shares of the cash.", "dim")],
        ]

    async def submit(self) -> None:
        await self.desk.send(Allocate(self.desk.firm, self._trade.id, self._read()))

    def step(self, field: Field, direction: int) -> bool:
        return cycled(field, direction) or (
            isinstance(field, TextField) and step_size(field, direction, SHARE_STEP, SHARE_STEP)
        )

    def _delivery(self, pieces: Sequence[tuple[str, int]]) -> str:
        worth, lot = self._terms.worth, self._terms.lot
        nominals = [size_text(nominal_for(share, worth[isin], lot)) for isin, share in pieces]
        if len(pieces) == 1:
            return f"You deliver {nominals[0]} nominal, at {formats.number(worth[pieces[0][0]], 3)} with accrued."
        return f"You deliver {' + '.join(nominals)} nominal." if pieces else ""

    def _lacking(self, pieces: Sequence[tuple[str, int]]) -> list[Line]:
        if (free := self._free) is None:
            return []
        needs = (
            (isin, nominal_for(share, self._terms.worth[isin], self._terms.lot)) for isin, share in pieces
        )
        gaps = [(isin, gap) for isin, nominal in needs if (gap := nominal - max(free.get(isin, 0), 0)) > 0]
        if not gaps:
            return [[Span("The firm has these bonds free.", "dim")]]
        more = f" and {counted(len(gaps) - 1, 'other')}" * (len(gaps) > 1)
        lacking = f"{size_text(gaps[0][1])} {self.desk.names.bond(gaps[0][0])}{more}"
        return [[Span(f"You lack {lacking}, to borrow or fail.", "warn")]]

    def _piece(self, number: int, size: int | None, name: str | None) -> tuple[TextField, TextField]:
        names = [bond.name for bond in self._bonds]
        return size_field(f"Piece {number}", size), Cycling("Bond", names, name, 18)

    def _read(self) -> tuple[tuple[str, int], ...]:
        used = [(size, bond) for size, bond in self._pieces if size.text.strip() or bond.text.strip()]
        return tuple(
            (one_bond(bond.text, self._bonds).isin, parse_share(size.text, self._trade.size))
            for size, bond in used
        )
