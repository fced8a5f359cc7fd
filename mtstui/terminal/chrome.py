"""The lines around the pages: the header, the tabs, the message line and the key bar."""

from collections.abc import Mapping, Sequence
from decimal import Decimal

from engine.model.negotiation import Task
from engine.model.risk import LimitUse
from engine.model.trades import Totals
from mtstui import formats
from mtstui.client.interface import Pace
from mtstui.desk.actions import Bound
from mtstui.desk.desk import Desk
from mtstui.desk.messages import KINDS
from mtstui.features.common.risk_wording import LIMIT_NAMES, NEAR_A_LIMIT, gain
from mtstui.settings.layout import NUMBERED_PAGES
from mtstui.widgets.spans import Line, Span, clipped, spread, width_of, wrapped

_BAR = Span(" │ ", "rule")
_PHASE_TONES = {"open": "up", "closed": "down"}
_PROGRESS_CELLS = 20
_ROOM_FOR_TABS = 40
_ROOM_FOR_RISK = 100  # narrower, the BPV would come and go with the length of the numbers


def header(desk: Desk, totals: Mapping[str, Totals], width: int) -> Line:
    """Sheds detail until it fits; the time, the phase and the P&L always stay."""
    line: Line = []
    details = range(5 if width >= _ROOM_FOR_RISK else 1, -2, -1)
    # Other currencies go before the day's name does, and their room goes back to the rest.
    for detail, every_currency in (*((d, True) for d in details if d >= 1), *((d, False) for d in details)):
        line = _header(desk, totals, detail, every_currency)
        if width_of(line) <= width:
            break
    return line


def tabs(
    desk: Desk,
    names: Sequence[str],
    current: str,
    tasks: Sequence[Task],
    limits: Sequence[LimitUse],
    release: Sequence[str],
    to_cover: int,
    width: int,
) -> Line:
    """What waits for the user has first call on the room, then whichever wording of the next `release` fits."""
    badge = _limit_badge(limits)
    if to_cover and "funding" in desk.layout.actions:
        badge += [Span(desk.tips.own_key("#"), "key", "cover"), Span(f" Cover {to_cover} ", "warn", "cover")]
    if tasks:
        late = sum(task.due <= desk.now for task in tasks)
        left = f", {late} late" if late else f" {formats.countdown(tasks[0].due - desk.now)}"
        badge += [
            Span(f" {len(tasks)} waiting{left} ", "caret", "go"),
            Span(f" {desk.tips.key_of('go')}", "key", "go"),
            Span(" Go ", "", "go"),
        ]
    if fitting := [text for text in release if len(text) + width_of(badge) <= width - _ROOM_FOR_TABS]:
        badge.insert(0, Span(fitting[0], "warn", "news"))
    line: list[Span] = []
    more = [current if current in names[NUMBERED_PAGES:] else "More"] if len(names) > NUMBERED_PAGES else []
    names = [*names[:NUMBERED_PAGES], *more]
    # When room is short the last pages keep only their numbers.
    for gap, named in [(" ", len(names)), *(("", count) for count in range(len(names), -1, -1))]:
        line = []
        for number, name in enumerate(names, 1):
            here, click = name == current, f"page {name}" if number <= NUMBERED_PAGES else "more_pages"
            shown = (
                f" [{name}]"
                if here
                else f" {name}"
                if number <= named or (named and number > NUMBERED_PAGES)
                else ""
            )
            key = number if number <= NUMBERED_PAGES else desk.tips.key_of("more_pages")
            line += [Span(f"{gap} {key}", "key", click), Span(shown, "tab" if here else "dim", click)]
        if width_of([*line, *badge]) < width:
            break
    notes = ("Independent simulator, not a product of MTS ", "Simulator, not MTS ", "")
    note = next((note for note in notes if width_of([*line, *badge]) + len(note) < width), "")
    return spread(line, [Span(note, "dim"), *badge], width)


def message_lines(desk: Desk, width: int, height: int) -> list[Line]:
    pace, message = desk.client.pace, desk.message
    if pace.jump and desk.runs_clock and not pace.fault:
        start, end = pace.jump
        done = max((desk.now - start) / (end - start), 0) if end > start else 1
        cells = round(done * _PROGRESS_CELLS)
        bar = [Span("█" * cells, "key"), Span("░" * (_PROGRESS_CELLS - cells), "rule")]
        return [
            [
                Span(f" Running to {end:%a %H:%M} "),
                *bar,
                Span(f" {done:4.0%}  "),
                Span(desk.tips.key_of("clear"), "key", "clear"),
                Span(" Stop", "dim", "clear"),
            ]
        ]
    symbol, tone = KINDS["refusal" if pace.fault else message.kind]
    key = desk.tips.key_of("why")
    why = (
        [Span(key, "key", "why"), Span(" Why? ", "dim", "why")] if message.citation and not pace.fault else []
    )
    rooms = [width - 4 - width_of(why), width - 3][:height]
    rows = _message_rows(pace.fault or message.full_text, rooms)
    if why and message.citation and not message.citation.assumed and rows[-1].endswith("…"):
        rows = _message_rows(message.text, rooms)  # Why? gives the article
    cut = rows[-1].endswith("…") and not (message.text.endswith("…") or pace.fault)
    desk.cut_short = message if cut else None
    if cut and key and not why:
        why = [Span(key, "key", "why"), Span(" More ", "dim", "why")]
        rows = _message_rows(message.text, [rooms[0] - width_of(why), *rooms[1:]])
    lines: list[Line] = [[Span(f" {' ' if row else symbol} {text}", tone)] for row, text in enumerate(rows)]
    return [spread(lines[0], why, width), *lines[1:]]


def _message_rows(text: str, rooms: Sequence[int]) -> list[str]:
    first, *rest = (line[0].text for line in wrapped(text, rooms[0]))
    if rest and len(rooms) > 1:
        return [first, clipped(" ".join(rest), rooms[1])]
    return [clipped(" ".join([first, *rest]), rooms[0])]


def key_bar(
    wanted: Sequence[Bound], always: Sequence[Bound], width: int, paused: bool, labels: Mapping[str, str]
) -> Line:
    def entry(bound: Bound) -> list[Span]:
        name = bound.action.name
        label = "Start" if paused and name == "pause" else labels.get(name, bound.action.label)
        return [Span(f" {bound.key_names[0]}", "key", name), Span(f" {label} ", "", name)]

    line, end = list[Span](), [span for bound in always for span in entry(bound)]
    for bound in wanted:
        if width_of([*line, *entry(bound), *end]) > width:
            break
        line += entry(bound)
    return line + end


def _limit_badge(limits: Sequence[LimitUse]) -> list[Span]:
    near = [use for use in limits if use.share >= NEAR_A_LIMIT]
    if not near:
        return []
    worst = max(near, key=lambda use: use.share)
    sign, tone = ("✗", "down") if worst.share > 1 else ("!", "warn")
    share = f"{worst.share:.0%}" if worst.share < 10 else f"{worst.share:,.0f}×"
    more = f" +{len(near) - 1}" * (len(near) > 1)
    return [Span(f"{sign} {LIMIT_NAMES[worst.measure]} limit {share}{more} ", tone, "show_risk")]


def _header(desk: Desk, totals: Mapping[str, Totals], detail: int, every_currency: bool) -> Line:
    status, title = desk.status, desk.layout.title
    phase, left = status.phase_names[status.phase].upper(), formats.countdown(status.until - desk.now)
    tone = _PHASE_TONES.get(status.phase, "warn")
    if desk.barred or status.halted:
        phase, tone = "SUSPENDED" if desk.barred else "HALTED", "down"
    if status.resigned:
        phase, tone = "RESIGNED", "down"
    coming = "closes" if status.next_phase == "closed" else status.phase_names[status.next_phase]
    date = (
        f"{desk.now:%a %d %b %Y} "
        if detail >= 5
        else f"{desk.now:%d %b} "
        if detail >= 3
        else f"{desk.now:%a} "
        if detail >= 1
        else ""
    )
    line = [
        Span(f" {status.name if detail >= 0 else status.market}", "title", "role"),
        _BAR,
        Span(f"{date}{desk.now:%H:%M:%S} ", "", "jump"),
        _pace(desk.client.pace),
        _BAR,
        Span(phase, tone, "next_phase"),
        Span(f", {coming} in {left}" if detail >= 4 else f" {left}", "", "next_phase"),
        _BAR,
        Span(f"{desk.firm} · {title}" if detail >= 3 else title, "", "role"),
    ]
    if desk.supervises:
        return line
    shown = sorted(
        (totals or {"EUR": Totals(Decimal(0), Decimal(0))}).items(), key=lambda one: one[0] != "EUR"
    )
    for currency, total in shown if every_currency else shown[:1]:
        label = "P&L " if currency == "EUR" and len(totals) < 2 else f"P&L {currency} "
        line += [_BAR, Span(label, "dim"), gain(total.total_pnl)]
        line += (
            [Span("  BPV ", "dim"), Span(formats.money(total.total_bpv))]
            if detail >= 2 and not desk.repo
            else []
        )
    return line if every_currency or len(shown) < 2 else [*line, Span(" …", "dim", "page Positions")]


def _pace(pace: Pace) -> Span:
    if pace.fault:
        return Span("■ OFFLINE" if pace.offline else "■ STOPPED", "down")
    if pace.jump:
        return Span("▶▶", "warn", "clear")
    if pace.paused:
        return Span("‖ paused", "warn", "pause")
    return Span(
        f"▶ {pace.speed:g}×{' slowed' if pace.lagging else ''}", "warn" if pace.lagging else "key", "pause"
    )


def too_small(width: int) -> list[Line]:
    return wrapped(
        "This window is too small for the desk. Make it 80×24 or larger. Ctrl+Q quits.", width, "warn"
    )
