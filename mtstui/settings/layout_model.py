"""The shapes of desks, pages, keys and themes."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Annotated

from msgspec import Meta

from engine.model.base import Value


class Arrangement(Value, frozen=True):
    """Panes on a grid. A pane named in neighbouring cells spans them."""

    areas: tuple[str, ...]
    """A string for each row, with the names of its panes."""
    columns: str = "1fr"
    """Each column's width, such as '40 1fr 25%'."""
    rows: str = "1fr"
    """Each row's height, such as '12 1fr'."""

    def spans(self) -> dict[str, tuple[int, int]]:
        """Each pane's columns and rows, in reading order."""
        cells = [row.split() for row in self.areas]
        names = dict.fromkeys(name for row in cells for name in row)
        return {
            name: (max(row.count(name) for row in cells), sum(name in row for row in cells)) for name in names
        }


class Page(Value, frozen=True):
    name: str
    """On its tab."""
    wide: Arrangement
    """Used from 120 columns by 30 rows, once no table would lose a column that it has at 80 by 24."""
    compact: Arrangement
    """Used in a smaller window."""
    keys: tuple[str, ...] = ()
    """The actions on its key bar, in place of the desk's."""
    markets: tuple[str, ...] = ()
    """If only some of the desk's markets have it."""
    tall: Arrangement | None = None
    """Used in place of `wide` from 42 rows."""


_Positive = Annotated[int, Meta(ge=1, le=10**12)]


class AskAgain(Value, frozen=True):
    """When a ticket or the command bar takes a second Enter. All are assumptions: no rulebook has such a check."""

    size_times: _Positive = 10
    """A size of more than so many times the usual one."""
    usual_size: _Positive = 5_000_000
    """Of an order, a quote or a click, unless the bond's least size is larger."""
    usual_block: _Positive = 10_000_000
    """Of an RFQ, a Mid-Price order, a registration or inventory."""
    usual_repo_size: _Positive = 25_000_000
    """Of a repo."""
    yield_bp: _Positive = 5
    """A price more than so many basis points through the market."""
    least_cents: _Positive = 5
    """But never one within so many cents."""
    most_cents: _Positive = 50
    """And always one beyond so many cents."""
    rate_bp: _Positive = 25
    """A repo rate more than so many basis points from the mid."""


class DeskLayout(Value, frozen=True):
    title: str
    """The desk's name."""
    about: str
    """Its line on the start screen."""
    welcome: str
    """The first message at the desk."""
    example: str
    """Shown in the empty command bar. {bond}, {size}, {bid} and {ask} are the selected bond's."""
    order: int
    """Its place in the list of desks."""
    roles: dict[str, str]
    """The markets it serves, and the venue's name for the role in each."""
    actions: tuple[str, ...]
    """Groups of keys.toml."""
    keys: tuple[str, ...]
    """The key bar, for pages that have none of their own."""
    pages: tuple[Page | str, ...]
    """A name takes the page from pages.toml."""
    hedges_on: tuple[str, ...] = ()
    """Order books, for a desk whose own market has none."""
    repo: bool = False
    """Whether it deals in repo."""
    margin_bp: Decimal = Decimal("0.4")
    """What a reply to a request starts from, in basis points."""
    ask_again: AskAgain = AskAgain()
    """How far from usual a size or a price may be before the desk asks once more."""


class Theme(Value, frozen=True):
    dark: bool
    background: str
    foreground: str
    border: str
    accent: str
    surface: str
    tones: dict[str, str]


Keymap = dict[str, dict[str, tuple[str, ...]]]  # group, then action, then its keys


@dataclass(frozen=True)
class Layouts:
    desks: dict[str, DeskLayout]
    pages: dict[str, Page]  # that several desks share
    keymap: Keymap

    def pages_of(self, layout: DeskLayout) -> list[Page]:
        return [self.pages[page] if isinstance(page, str) else page for page in layout.pages]
