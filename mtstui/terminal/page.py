"""One page of a desk: its panes on a grid, one of them active."""

from textual.containers import Container

from mtstui.desk.desk import Desk
from mtstui.desk.pane import Pane, TablePane, pane_named
from mtstui.settings.layout_model import Arrangement
from mtstui.terminal.sizing import Sizing


class PageView(Container):
    def __init__(self, desk: Desk, arrangement: Arrangement, sizing: Sizing, compact: bool) -> None:
        self.panes: dict[str, Pane] = {}
        for name, (columns, rows) in arrangement.spans().items():
            pane = self.panes[name] = pane_named(name, desk.layout)(desk)
            pane.styles.column_span, pane.styles.row_span = columns, rows
        super().__init__(*self.panes.values())
        self.styles.grid_size_columns = len(arrangement.areas[0].split())
        self.styles.grid_size_rows = len(arrangement.areas)
        self.styles.grid_rows = arrangement.rows
        self._arrangement, self._sizing, self._compact = arrangement, sizing, compact
        self._desk = desk
        self._ring = [pane for pane in self.panes.values() if pane.takes_cursor]
        self.active = self._ring[0]
        self.active.add_class("active")

    def fit(self, width: int) -> None:
        self.styles.grid_columns = " ".join(map(str, self._sizing.columns(self._arrangement, width)))
        for name, pane in self.panes.items():
            if self._compact and isinstance(pane, TablePane):
                pane.grid.most_room = self._sizing.most_room(name, width)

    def on_resize(self) -> None:
        self.fit(self.size.width)  # less than the window's, beside a lesson

    def activate(self, pane: Pane) -> None:
        if pane.takes_cursor and pane is not self.active:
            self.active.remove_class("active")
            self.active = pane.add_class("active")
            pane.arrive()

    def follow(self, other: "PageView") -> None:
        """A new window size may rearrange the page, but the next key must act on the same row."""
        for name, pane in self.panes.items():
            was = other.panes.get(name)
            if isinstance(pane, TablePane) and isinstance(was, TablePane):
                pane.grid.follow(was.grid)
            if was is other.active:
                self.activate(pane)

    def step(self, by: int) -> None:
        self.activate(self._ring[(self._ring.index(self.active) + by) % len(self._ring)])

    async def update(self, changed: bool, ticked: bool) -> None:
        # The active pane goes first, as the others follow its selection.
        for pane in sorted(self.panes.values(), key=lambda pane: pane is not self.active):
            if changed or (ticked and pane.ticking):
                await pane.update()
                pane.redraw()
            elif pane.animating:
                pane.redraw()
