"""What the user is pointing at. Actions work on it, and the side panes follow it."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import TypeVar, cast

from engine.model.contract import Contract, DatedContract


class Part:
    """What one feature adds to the selection."""

    @property
    def state(self) -> object:
        """The panes are refreshed when it changes."""
        return None

    def point_at(self, row: object) -> None:
        """The cursor has come to a row, of any pane."""

    def widen(self) -> None:
        """The user wants to see everything again."""

    def forget(self) -> None:
        """What the desk was told no longer holds."""


P = TypeVar("P", bound=Part)


@dataclass
class Selection:
    row: object = None  # under the cursor of the active pane
    isin: str = ""
    chosen_isin: str = ""  # the last that the user moved to; merely opening a page does not change it
    contract: Contract | None = None
    seek: Hashable = None  # the key of a row that the next active list should move to
    back_to: object = None  # a row to return to, once a search that came to nothing has been cleared
    search: str = ""
    watchlist_only: bool = False
    _parts: dict[type[Part], Part] = field(default_factory=dict)

    def part(self, kind: type[P]) -> P:
        if kind not in self._parts:
            self._parts[kind] = made = kind()
            made.point_at(self.row)
        return cast(P, self._parts[kind])

    def point_at(self, row: object) -> None:
        self.row = row
        legs = getattr(row, "legs", None) or [getattr(row, "leg", None)]
        for source in (legs[0], getattr(row, "trade", None), row):
            if isinstance(contract := getattr(source, "contract", None), DatedContract):
                self.contract = contract.asked()
            else:
                self.isin = getattr(source, "isin", None) or self.isin
        for part in self._parts.values():
            part.point_at(row)

    def choose(self, row: object) -> None:
        self.point_at(row)
        self.chosen_isin = self.isin

    def widen(self) -> None:
        self.search, self.watchlist_only = "", False
        for part in self._parts.values():
            part.widen()

    def forget(self) -> None:
        for part in self._parts.values():
            part.forget()

    @property
    def state(self) -> tuple[object, ...]:
        return id(self.row), self.isin, self.contract, *(part.state for part in self._parts.values())
