"""The rule browser: the list of articles and figures, and the one selected."""

from collections.abc import Sequence

from engine.model.market import Parameters
from engine.model.refusal import Citation
from mtstui.desk.desk import Desk
from mtstui.desk.pane import Pane, TablePane, pane
from mtstui.features.rules.index import Entry, RuleIndex
from mtstui.features.rules.reading import in_brief, reading
from mtstui.widgets.grid import Column
from mtstui.widgets.spans import Line, Span, inset

# Stands for the selection while the list is empty, so that Find still searches rules.
_NO_MATCH = Entry("", "No match", "Try fewer words, or an article such as EBM 4.4.")


def _name(entry: Entry) -> Span:
    return Span(f"  {entry.title}") if entry.is_figure else Span(entry.heading, "heading")


def _assumed(entry: Entry) -> Span:
    assumed = entry.is_figure and entry.in_force[0].here and entry.in_force[0].rule.citation.assumed
    return Span("assumed" if assumed else "", "warn")


class Search:
    def __init__(self, _: Desk) -> None:
        self.words = ""


@pane("rules")
class RulesPane(TablePane[Entry]):
    heading = "Rules"
    empty = "No rule matches. Press Esc to see them all."
    default_action = "why"

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._index: RuleIndex | None = None
        self._market = self._search = ""
        self._found: Sequence[Entry] = ()
        self._jumped = False

    def key(self, row: Entry) -> str:
        return row.key

    def columns(self) -> Sequence[Column[Entry]]:
        return [
            Column("Article or figure", 28, _name, left=True, grow=True, wants=48),
            Column("In force", 21, in_brief, left=True, wants=56),
            Column("", 7, _assumed, left=True),
        ]

    async def rows(self) -> Sequence[Entry]:
        desk, selection = self.desk, self.desk.selection
        if self._index is None or self._market != desk.market:
            rules = {code: await desk.ask(Parameters(code)) for code in desk.markets}
            names = {code: status.name for code, status in desk.markets.items()}
            self._index, self._market = RuleIndex(rules, names, desk.market), desk.market
            self._found = self._index.search(self._search)
        wanted = desk.state(Search)
        if isinstance(selection.seek, Citation):
            wanted.words = ""
        if self._search != wanted.words:
            self._search, self._jumped = wanted.words, True
            self._found = self._index.search(self._search)
            if self._search:
                # The best match is first. Without a search, the cursor stays on what was found.
                self.grid.set_rows(())
        if isinstance(selection.seek, Citation):
            entry = self._index.behind(selection.seek)
            selection.seek, self._jumped = entry and entry.key, True
        search = f' · find "{self._search}"' if self._search else ""
        self.label(f"Rules · {desk.status.name}{search}", f"{len(self._found)} found" if search else "")
        return self._found

    def content(self, width: int, height: int) -> Sequence[Line]:
        if self._jumped:
            # Land mid-list, with the figure's article in view above it.
            self._jumped, self.grid.cursor.top = False, self.grid.cursor.index - (height - 1) // 2
        return super().content(width, height)

    def press(self, key: str) -> bool:
        if key == "escape" and self._search:
            # The desk's own Esc follows, and refreshes the list.
            self.desk.state(Search).words = ""
            self.desk.say("The search is cleared.")
        return super().press(key)

    def announce(self, chosen: bool = True) -> None:
        super().announce(chosen)
        if self.active and self.grid.selected is None:
            self.desk.selection.row = _NO_MATCH


@pane("rule")
class RulePane(Pane):
    heading = "In plain words"

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._entry = _NO_MATCH

    async def update(self) -> None:
        if isinstance(row := self.desk.selection.row, Entry):
            self._entry = row

    def content(self, width: int, height: int) -> Sequence[Line]:
        lines = reading(self._entry, width - 2)
        self.label(self._entry.heading, "Enter shows all" if len(lines) > height else "")
        return inset(lines)
