"""What all panes have in common. They show what the venue answers and hold no market rule."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any, ClassVar, Generic, TypeVar, cast

from textual import events

from engine.model.market import ListedBond
from engine.model.refusal import InputError
from mtstui.desk.desk import Desk
from mtstui.desk.names import clipped_name
from mtstui.settings.features import PANES, features_of
from mtstui.settings.layout_model import DeskLayout
from mtstui.widgets.cursor import WHEEL_ROWS
from mtstui.widgets.dialog import Dialog, Option
from mtstui.widgets.grid import Column, Grid
from mtstui.widgets.lines import Clicked, Lines
from mtstui.widgets.spans import Line, Span, inset, wrapped

R = TypeVar("R")


class Pane(Lines):
    """`update` asks the venue; `content` lays the answer out for a size."""

    heading: ClassVar[str]
    takes_cursor: ClassVar[bool] = False
    # A pane is refreshed when the venue changes; one with a countdown also as the clock ticks.
    ticking: ClassVar[bool] = False
    key_labels: ClassVar[Mapping[str, str]] = {}  # of the actions that `action_for` turns into others

    def __init__(self, desk: Desk) -> None:
        super().__init__(classes="pane")
        self.desk = desk
        self.label(self.heading)

    @property
    def active(self) -> bool:
        return self.has_class("active")

    @property
    def animating(self) -> bool:
        return False

    def label(self, title: str, footer: str = "") -> None:
        super().label(title, self.desk.tips.in_footer(footer))

    async def update(self) -> None:
        raise NotImplementedError

    def content(self, width: int, height: int) -> Sequence[Line]:
        raise NotImplementedError

    def redraw(self) -> None:
        if self.size.width > 2 and self.size.height:
            self.show(self.content(*self.size)[: self.size.height])

    def press(self, key: str) -> bool:
        """False if the key is not this pane's own."""
        return False

    def clicked(self, click: Clicked) -> str:
        """The action to run, if any."""
        return click.target

    def arrive(self) -> None:
        """The pane has become the active one."""

    def sort_options(self) -> list[Option]:
        return []

    def enter_action(self) -> str:
        return ""

    def action_for(self, name: str) -> str:
        """What a key's action means while this pane is active."""
        return name

    async def row_details(self) -> Dialog | None:
        """None if the row has no more to say than its bond does."""
        return None


P = TypeVar("P", bound=type[Pane])


def pane(name: str) -> Callable[[P], P]:
    """Registers a class under the name that layouts give it."""

    def register(kind: P) -> P:
        PANES[name] = kind
        return kind

    return register


def pane_named(name: str, layout: DeskLayout) -> type[Pane]:
    return cast(type[Pane], PANES.find(name, features_of(layout)))


class BondPane(Pane):
    """Shows something about the selected bond."""

    on_book: ClassVar[bool] = False  # as its order book lists it, if that is another market

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self.bond: ListedBond | None = None

    async def fetch(self, bond: ListedBond) -> None:
        raise NotImplementedError

    def about(self, bond: ListedBond, width: int, height: int) -> Sequence[Line]:
        raise NotImplementedError

    async def update(self) -> None:
        self.bond = self.desk.bonds.get(self.desk.selection.isin)
        try:
            self.bond = self.desk.on_book(self.bond) if self.bond and self.on_book else self.bond
        except InputError:
            self.bond = None
        if self.bond:
            await self.fetch(self.bond)
        else:
            self.label(self.heading)

    def content(self, width: int, height: int) -> Sequence[Line]:
        if self.bond:
            return self.about(self.bond, width, height)
        return hint(f"Select a bond that is traded on {self.desk.status.name}.", width)


class TablePane(Pane, Generic[R]):
    takes_cursor = True
    empty: ClassVar[str]  # what to do about having no rows
    newest_first: ClassVar[bool] = False
    keyed_by_bond: ClassVar[bool] = False
    default_action: ClassVar[str] = "details"  # for Enter and a double click

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self.grid = Grid(self.columns(), self.key)
        self._shown: object = None

    def columns(self) -> Sequence[Column[R]]:
        raise NotImplementedError

    async def rows(self) -> Sequence[R]:
        raise NotImplementedError

    def key(self, row: R) -> Hashable:
        return getattr(row, "isin" if self.keyed_by_bond else "id")  # type: ignore[no-any-return]

    def sought_as(self, row: R) -> Hashable:
        """What `Selection.seek` names the row by."""
        return self.key(row)

    def enter_action(self) -> str:
        return self.default_action

    async def details(self, row: R) -> Dialog | None:
        return None

    async def row_details(self) -> Dialog | None:
        return None if self.grid.selected is None else await self.details(self.grid.selected)

    def lines_above(self) -> int:
        """How many lines the pane draws over its table."""
        return 0

    def empty_text(self) -> str:
        return self.empty

    @property
    def animating(self) -> bool:
        return self.grid.flashing

    async def update(self) -> None:
        # Cells also read the watchlist, the day's bond list and, if ticking, the clock.
        shown = (
            frozenset(self.desk.preferences.watchlist),
            self.desk.now.replace(microsecond=0) if self.ticking else self.desk.now.date(),
        )
        if shown != self._shown:
            self._shown = shown
            self.grid.forget()
        self.grid.set_rows(await self.rows(), self.newest_first)
        if self.active:
            selection = self.desk.selection
            sought = (row for row in self.grid.rows if self.sought_as(row) == selection.seek)
            if selection.seek is not None and self.grid.select(next(map(self.key, sought), None)):
                selection.seek = None
                self.announce()
            self._go_back()
            self.arrive()

    def _go_back(self) -> None:
        selection = self.desk.selection
        if selection.back_to is not None and self.grid.rows:
            row, selection.back_to = selection.back_to, None
            if type(row) is type(self.grid.rows[0]):
                self.grid.select(self.key(row))

    def content(self, width: int, height: int) -> Sequence[Line]:
        empty = "" if self.grid.rows else self.desk.tips.in_pane(self.empty_text())
        return self.grid.draw(width, height, self.active, empty)

    def press(self, key: str) -> bool:
        moved = self.grid.press(key)
        if moved:
            self.desk.selection.seek = None
            self.announce()
        return moved

    def clicked(self, click: Clicked) -> str:
        if click.target.startswith("sort "):
            if (column := self.grid.columns[int(click.target[5:])]).sort:
                self.grid.sort(column)
            return ""
        row = click.row - self.lines_above() - 1
        if not 0 <= row < len(self.grid.rows) - self.grid.cursor.top:
            return ""
        self.grid.cursor.index = self.grid.cursor.top + row
        self.announce()
        return click.target or (self.enter_action() if click.double else "")

    def arrive(self) -> None:
        if self.keyed_by_bond:
            self.grid.select(self.desk.selection.chosen_isin)
        self.announce(chosen=self.keyed_by_bond)

    def sort_options(self) -> list[Option]:
        def option(label: str, column: Column[R] | None) -> Option:
            async def choose() -> None:
                self.grid.sort(column)

            return Option(label, choose, "reverse" if column and column is self.grid.sorted_by else "")

        columns = [option(column.title.strip(), column) for column in self.grid.columns if column.sort]
        return [*columns, option("As listed", None)] if columns else []

    def on_mouse_scroll_down(self, _: events.MouseScrollDown) -> None:
        self._wheel("down")

    def on_mouse_scroll_up(self, _: events.MouseScrollUp) -> None:
        self._wheel("up")

    def _wheel(self, key: str) -> None:
        for _ in range(WHEEL_ROWS):
            self.press(key)
        self.redraw()

    def announce(self, chosen: bool = True) -> None:
        """Makes the cursor's row the desk's selection."""
        selection, row = self.desk.selection, self.grid.selected
        if self.active:
            (selection.choose if chosen and row is not None else selection.point_at)(row)
            if row is None and self.keyed_by_bond:
                selection.isin = ""


def hint(text: str, width: int) -> list[Line]:
    return inset(wrapped(text, width - 2, "dim"))


def bond_column(desk: Desk) -> Column[Any]:
    """For any row with an `isin`. Sorts by maturity."""
    return Column(
        "Bond",
        16,
        lambda row: desk.names.bond(row.isin),
        lambda row: desk.all_bonds[row.isin].years,
        left=True,
        wants=max((len(bond.name) for bond in desk.bonds.values()), default=0),
        clip=clipped_name,
    )


def time_column(desk: Desk, optional: int = 0) -> Column[Any]:
    """For any row with a `time`. Earlier days show their date instead."""

    def cell(row: Any) -> Span:
        return Span(
            f"{row.time:%H:%M:%S}" if row.time.date() == desk.now.date() else f"{row.time:%d %b}", "dim"
        )

    return Column("Time", 8, cell, lambda row: row.time, left=True, optional=optional)


def view_title(desk: Desk, heading: str) -> str:
    """Says how the list of bonds is narrowed."""
    parts = [
        heading,
        "★ watchlist" if desk.selection.watchlist_only else "",
        f'find "{desk.selection.search}"' if desk.selection.search else "",
    ]
    return " · ".join(filter(None, parts))


def no_bonds(desk: Desk) -> str:
    if desk.selection.search:
        return "No bond matches. Press Esc to see them all."
    if desk.selection.watchlist_only:
        return "Your watchlist has no bond of this market. Press v to see them all, then * to add one."
    return "No bond is listed on this market. Press r to choose another."


def side_cell(buys: bool) -> Span:
    return Span("Buy", "bid") if buys else Span("Sell", "ask")
