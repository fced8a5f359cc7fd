"""The desks, keys and themes in layouts/, as typed values."""

from decimal import Decimal
from functools import cache

from engine.model.base import Value
from engine.model.refusal import InputError
from engine.model.wording import did_you_mean, listed
from engine.store.text import load_toml
from mtstui.places import shipped

NUMBERED_PAGES = 9  # the rest are behind 0


class Arrangement(Value, frozen=True):
    """Panes on a grid. A pane named in neighbouring cells spans them."""

    areas: tuple[str, ...]
    columns: str = "1fr"
    rows: str = "1fr"

    def spans(self) -> dict[str, tuple[int, int]]:
        """Each pane's columns and rows, in reading order."""
        cells = [row.split() for row in self.areas]
        names = dict.fromkeys(name for row in cells for name in row)
        return {
            name: (max(row.count(name) for row in cells), sum(name in row for row in cells)) for name in names
        }


class Page(Value, frozen=True):
    name: str
    wide: Arrangement
    compact: Arrangement
    keys: tuple[str, ...] = ()
    markets: tuple[str, ...] = ()  # if only some of the desk's have it


class DeskLayout(Value, frozen=True):
    title: str
    about: str
    welcome: str
    example: str  # shown in the empty command bar
    order: int
    roles: dict[str, str]  # the markets it serves, and the venue's name for the role in each
    actions: tuple[str, ...]  # groups of keys.toml
    keys: tuple[str, ...]  # the key bar, for pages that have none of their own
    pages: tuple[Page | str, ...]  # a name takes the page from pages.toml
    hedges_on: tuple[str, ...] = ()  # order books, for a desk whose own market has none
    repo: bool = False
    margin_bp: Decimal = Decimal("0.4")  # what a reply to a request starts from


class Theme(Value, frozen=True):
    dark: bool
    background: str
    foreground: str
    border: str
    accent: str
    surface: str
    tones: dict[str, str]


@cache
def desks() -> dict[str, DeskLayout]:
    """By the name that `--role` takes."""
    found = {path.stem: load_toml(path, DeskLayout) for path in (shipped("layouts") / "desks").glob("*.toml")}
    return dict(sorted(found.items(), key=lambda item: item[1].order))


def desk_named(role: str) -> str:
    name = role.strip().lower().replace("_", "-").replace(" ", "-")
    if name not in desks():
        raise InputError(f'There is no role "{role}".{did_you_mean(name, desks())} Use {listed(desks())}.')
    return name


def desk_title(role: str) -> str:
    """A stored session may name a desk that its user has since removed."""
    return desks()[role].title if role in desks() else role


def all_pages(layout: DeskLayout) -> list[Page]:
    return [_shared_pages()[page] if isinstance(page, str) else page for page in layout.pages]


def pages_of(layout: DeskLayout, market: str) -> list[Page]:
    return [page for page in all_pages(layout) if market in (page.markets or (market,))]


@cache
def keymap() -> dict[str, dict[str, tuple[str, ...]]]:
    """Group, then action, then its keys."""
    return load_toml(shipped("layouts") / "keys.toml", dict[str, dict[str, tuple[str, ...]]])


@cache
def themes() -> dict[str, Theme]:
    return load_toml(shipped("layouts") / "themes.toml", dict[str, Theme])


@cache
def _shared_pages() -> dict[str, Page]:
    return load_toml(shipped("layouts") / "pages.toml", dict[str, Page])
