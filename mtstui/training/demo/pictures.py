"""The demo's panels, as lines."""

from itertools import pairwise, zip_longest

from engine.model.book import BookDepth
from engine.model.values import Phase
from engine.model.wording import role_text, size_text
from engine.rulebooks.permissions import permitted
from engine.rulebooks.schema import Rulebook
from mtstui import formats
from mtstui.training.demo.stage import MAKER, Scene
from mtstui.widgets.spans import Line, Span, clipped, width_of, wrapped

_NAME, _ROLE = 19, 20
_LOOKS: dict[Phase, tuple[str, str]] = {
    "pre_market": ("░", "bid"),
    "offer": ("▒", "warn"),
    "open": ("▇", "up"),
    "split_definition": ("▞", "ask"),
    "closed": ("·", "rule"),
}


def timeline(rulebook: Rulebook, scene: Scene, chosen: str, width: int) -> list[Line]:
    """Every stretch between two changes of phase is equally wide, or the short phases would not show."""
    marks = sorted({start for rules in rulebook.values() for start in rules.hours.value.values()})
    step, now = max((width - _NAME - 5) // (len(marks) - 1), 1), scene.now.time()
    column = 0 if now < marks[0] else 1 + step * (len(marks) - 1)
    for index, (start, end) in enumerate(pairwise(marks)):
        if start <= now < end:
            gone, whole = ((at.hour - start.hour) * 60 + at.minute - start.minute for at in (now, end))
            column = 1 + index * step + step * gone // whole
    lines: list[Line] = [[Span(" " * _NAME + "".join(f"{f'{mark:%H:%M}':<{step}}" for mark in marks), "dim")]]
    for code, rules in rulebook.items():
        starts = sorted((start, phase) for phase, start in rules.hours.value.items())
        cells = [Span(*_LOOKS["closed"])]
        for mark in marks:
            begun = [phase for start, phase in starts if start <= mark]
            cells += [Span(*_LOOKS[begun[-1] if begun else "closed"])] * (step if mark < marks[-1] else 1)
        cells[column] = Span("┃", "tab")
        name = clipped(f"{'▶' if code == chosen else ' '}{rules.name}", _NAME - 1)
        lines.append([Span(name, "key" if code == chosen else ""), *cells])
    return lines


def legend() -> str:
    names = ("Pre-Market", "Offer or Preliminary", "Open", "Split Definition")
    return "  ".join(f"{symbol} {name}" for (symbol, _), name in zip(_LOOKS.values(), names, strict=False))


def roles(rulebook: Rulebook, scene: Scene, market: str, width: int) -> list[Line]:
    rules, phase = rulebook[market], scene.phases[market]
    tone = "dim" if phase == "closed" else _LOOKS[phase][1]
    lines: list[Line] = [
        [
            Span(f"{rules.name} ", "title"),
            Span(rules.phase_name(phase), tone),
            Span(f" ({rules.hours.source})", "dim"),
        ]
    ]
    for role in rules.roles.value:
        may = permitted(rules, role, phase)
        for row, line in enumerate(
            wrapped(", ".join(may) or "no dealing", width - _ROLE, "" if may else "dim")
        ):
            lines.append([Span(f" {'' if row else role_text(role):<{_ROLE - 1}}", "dim"), *line])
    if rules.book and rules.book.rights.assumed and phase != "closed":
        note = Span(" Who may quote one side or both is assumed.", "dim")
        if width_of(heading := [*lines[0], note]) <= width:
            lines[0] = heading  # a line of its own would push the last market out of a large window
        else:
            lines += wrapped(note.text, width, note.tone)
    return lines


def books(scene: Scene, width: int) -> list[Line]:
    sides = [
        [
            Span(f"{firm}, a {'Market Maker' if firm == MAKER else 'Price Taker'}, sees", "title"),
            *_book(scene, depth),
        ]
        for firm, depth in scene.books.items()
    ]
    return [
        [Span(clipped(span.text, width // 2), span.tone) for span in row]
        for row in zip_longest(*sides, fillvalue=Span(""))
    ]


def trades(scene: Scene, rulebook: Rulebook) -> list[Line]:
    if not scene.trades:
        return [[Span("No trades yet.", "dim")]]
    lines: list[Line] = [[Span(f"Time   {'Market':<16}Buyer  Seller  Size    Price", "heading")]]
    for one in scene.trades:
        text = (
            f"{one.time:%H:%M}  {rulebook[one.market].name:<16}{one.buyer:<7}{one.seller:<7}"
            f"{size_text(one.size):>5}{one.price:>9.2f}"
        )
        lines.append([Span(text, "own" if one.time == scene.now else "")])
    return lines + [[Span(f"{'':<23}└ {s.account:<12}{size_text(s.size):>5}", "own")] for s in scene.shares]


def _book(scene: Scene, depth: BookDepth) -> list[Span]:
    rows = [Span(f"{'Size':>5}{'Bid':>8}{'Ask':>9}{'Size':>6}", "heading")]
    for bid, ask in zip_longest(depth.bids, depth.asks):
        left = f"{size_text(bid[1]):>5}{formats.price(bid[0]):>9}" if bid else ""
        right = f"{formats.price(ask[0]):>9}{size_text(ask[1]):>5}" if ask else ""
        crossed = bid and ask and bid[0] >= ask[0]
        rows.append(Span(f"{left:<14}{right}{' ◀' if crossed else ''}", "own" if crossed else ""))
    if scene.halted:
        return [*rows, Span(" HALTED", "down")]
    return rows if len(rows) > 1 else [*rows, Span(" no quotes", "dim")]
