"""Lists of requests and proposals: a dealer's inbox, and the blotters."""

from collections import Counter
from collections.abc import Hashable, Sequence
from datetime import datetime

from engine.model.desk import AutoResponders, LegValue, LegValues
from engine.model.negotiation import Proposal, Proposals
from engine.model.rfq import Leg, Levels, Rfqs, RfqView, ranked
from engine.model.trades import Positions
from engine.model.wording import counted, size_text
from mtstui import formats
from mtstui.desk.desk import Desk
from mtstui.desk.names import clipped_terms
from mtstui.desk.pane import Pane, TablePane, hint, pane, time_column
from mtstui.features.rfq.in_full import in_full, unusual_value_date
from mtstui.features.rfq.live_panes import STATE_TONES
from mtstui.features.rfq.sentences import PROPOSAL_NAMES
from mtstui.features.rfq.state import Habits, Selected, requests
from mtstui.widgets.grid import Column
from mtstui.widgets.lines import Clicked
from mtstui.widgets.spans import Line, Span, clipped, inset, plain

Item = RfqView | Proposal

RESULT_FILTERS = ("all", "open", "traded", "won", "lost", "missed", "expired", "cancelled", "passed")
_RESULT_TONES = {
    "open": "key",
    "waiting": "key",
    "traded": "up",
    "won": "up",
    "accepted": "up",
    "lost": "down",
    "rejected": "down",
}
_SHORT_KINDS = {"rfq": "RFQ", "click": "Click", "registration": "Reg.", "repo_order": "Order"}
_URGENT_S = 10
_FIGURE_WIDTH = 8
_ROWS_KEPT = 3  # of the inbox, however long the selected request
_REGISTRATION_STATES = {"open": "waiting", "traded": "accepted", "won": "accepted", "expired": "lapsed"}


def deadline(item: Item) -> datetime:
    return item.deadline if isinstance(item, RfqView) else item.ends


def _sender(item: Item) -> str:
    return item.requester if isinstance(item, RfqView) else item.sender


def _what(desk: Desk, item: Item) -> str:
    if isinstance(item, Proposal):
        return desk.names.leg(item.leg, item.sender == desk.firm)
    return desk.names.legs(item.kind, item.legs, item.requester == desk.firm)


def _room(desk: Desk) -> int:
    """A bond's maturity or a repo's term comes last, where clipping would lose it."""
    return len("you borrow 100m v BTP 3.00 Oct29 1W" if desk.repo else "you sell 10m BTP 3.85 Jul34")


def _terms_column(desk: Desk, title: str, width: int) -> Column[Item]:
    return Column(
        title,
        width,
        lambda item: _what(desk, item),
        left=True,
        grow=True,
        wants=_room(desk),
        clip=clipped_terms,
    )


def _levels(levels: Levels) -> str:
    quoted = [level for level in levels if level is not None]
    return (
        formats.number(quoted[0], 3)
        if len(levels) == len(quoted) == 1
        else f"{len(quoted)} legs"
        if quoted
        else ""
    )


class _ItemsPane(TablePane[Item]):
    default_action = "reply"

    def key(self, row: Item) -> Hashable:
        return row.id, getattr(row, "part", 0)

    def sought_as(self, row: Item) -> Hashable:
        return row.id


@pane("inbox")
class InboxPane(_ItemsPane):
    heading = "Inbox"
    empty = "Nothing is waiting. While the market is open, an RFQ comes every few seconds."
    ticking = True
    _table_height = 0

    def columns(self) -> Sequence[Column[Item]]:
        desk = self.desk

        def left(item: Item) -> Span:
            span = deadline(item) - desk.now
            return Span(formats.countdown(span), "down" if span.total_seconds() <= _URGENT_S else "")

        def kind(item: Item) -> str:
            return _SHORT_KINDS[
                item.kind if isinstance(item, Proposal) else "registration" if item.agreed else "rfq"
            ]

        def level(item: Item) -> str:
            if isinstance(item, Proposal):
                return _levels((item.level,))
            return _levels(item.quotes[0].levels or ((item.agreed.level,) if item.agreed else ()))

        def state(item: Item) -> Span:
            if isinstance(item, Proposal) or item.agreed:
                return Span("yes or no?", "key")
            own = item.quotes[0].state
            return Span("quote it", "key") if own == "waiting" else Span(own, STATE_TONES.get(own, "dim"))

        def rivals(item: Item) -> str:
            return "" if isinstance(item, Proposal) or item.competitors is None else str(item.competitors)

        return [
            Column("Left", 5, left),
            Column("From", 4, _sender, left=True, optional=1),
            Column("Kind", 5, lambda item: Span(kind(item), "dim"), left=True, optional=3),
            _terms_column(desk, "RFQ", 19),
            *([Column("Rivals", 6, rivals, optional=1)] if "providing" in desk.layout.actions else []),
            Column("Rate" if desk.repo else "Price", 7, level, flash=True, optional=2),
            Column("State", 10, state, left=True),
        ]

    async def rows(self) -> Sequence[Item]:
        desk = self.desk
        rfqs = [
            r
            for r in await desk.ask(Rfqs(desk.firm, desk.market, True))
            if r.requester != desk.firm and r.quotes[0].state != "passed"
        ]
        proposals = [
            p for p in await desk.ask(Proposals(desk.firm, desk.market, True)) if p.receiver == desk.firm
        ]
        auto = next(
            (s for s in await desk.ask(AutoResponders(desk.firm)) if s.market == desk.market and s.max_size),
            None,
        )
        title = f"Inbox · auto up to {size_text(auto.max_size)}" if auto else "Inbox"
        items: list[Item] = [*rfqs, *proposals]
        yes = " · y yes" * ("accepting" in desk.layout.actions)
        keys = f"Enter reply · f quote at {desk.state(Habits).margin_bp} bp{yes} · d pass"
        # Those keys work on the active pane's row.
        self.label(title, keys if self.active else "g to answer" if items else "")
        return sorted(items, key=deadline)

    def content(self, width: int, height: int) -> Sequence[Line]:
        """A key quotes the selected request, so what its row leaves out is written under the table."""
        item, below = self.grid.selected, []
        if item and not self._row_says_all(item, width):
            kept = min(len(self.grid.rows), _ROWS_KEPT if height > 2 * _ROWS_KEPT else 1)
            below = inset(in_full(self.desk, item, width - 2, max(height - 1 - kept, 0)))
        self._table_height = height - len(below)
        table = super().content(width, self._table_height)
        return [*table, *[[]] * (self._table_height - len(table)), *below] if below else table

    def clicked(self, click: Clicked) -> str:
        return super().clicked(click) if click.row < self._table_height else ""

    def _row_says_all(self, item: Item, width: int) -> bool:
        if item.cleared:
            return False
        if isinstance(item, RfqView) and (len(item.legs) > 1 or unusual_value_date(self.desk, item)):
            return False
        row = plain(super().content(width, self._table_height or 2))
        level = item.level if isinstance(item, Proposal) else item.agreed.level if item.agreed else None
        return _what(self.desk, item) in row and _levels((level,)) in row


@pane("legs")
class RequestPane(Pane):
    """The selected request's legs, each against the mid and the dealer's position."""

    heading = "Legs"

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._legs: list[tuple[Leg, LegValue, int]] = []
        self._levels: Levels = ()
        self._mine = False
        self._title = self.heading

    async def update(self) -> None:
        desk, item = self.desk, self.desk.selection.row
        self._legs = []
        self._title = self.heading
        if not isinstance(item, RfqView | Proposal) or item.created.date() != desk.now.date():
            return
        legs = item.legs if isinstance(item, RfqView) else (item.leg,)
        self._levels = item.quotes[0].levels if isinstance(item, RfqView) else (item.level,)
        self._mine = desk.firm == _sender(item)
        held = {
            position.isin: position.nominal for position in (await desk.ask(Positions(desk.firm))).positions
        }
        values = await desk.ask(LegValues(desk.firm, desk.market, legs))
        self._legs = [
            (leg, value, held.get(leg.isin or "", 0)) for leg, value in zip(legs, values, strict=True)
        ]
        self._title = f"Legs · no. {item.id}"

    def content(self, width: int, height: int) -> Sequence[Line]:
        hidden = len(self._legs) - (height - 1)
        self.label(self._title, f"and {counted(hidden, 'more leg')}" if hidden > 0 else "")
        if not self._legs:
            return hint("Select an RFQ to see its legs against the mid.", width)
        texts = [" " + self.desk.names.leg(leg, self._mine).removeprefix("you ") for leg, _, _ in self._legs]
        # The figures give way to the legs' names, from the right.
        count = max(min((width - 1 - max(map(len, texts))) // _FIGURE_WIDTH, 2 if self.desk.repo else 3), 1)
        room = width - 1 - count * _FIGURE_WIDTH

        def line(text: str, figures: Sequence[str], tone: str = "") -> Line:
            return [
                Span(clipped(text, room) + "".join(f.rjust(_FIGURE_WIDTH) for f in figures[:count]), tone)
            ]

        lines = [line(" You", ("Mid", "Quote", "Held"), "heading")]
        for index, (text, (_, value, held)) in enumerate(zip(texts, self._legs, strict=True)):
            level = self._levels[index] if self._levels else None
            figures = formats.number(value.mid, 3), formats.number(level, 3), formats.millions(held, True)
            lines.append(line(text, figures))
        return lines


@pane("blotter")
class BlotterPane(TablePane[RfqView]):
    heading = "RFQ blotter"
    newest_first = True
    default_action = ""

    def columns(self) -> Sequence[Column[RfqView]]:
        desk = self.desk

        def other(rfq: RfqView) -> str:
            winners = dict.fromkeys(fill.dealer for fill in rfq.fills if fill)
            return (
                rfq.requester
                if rfq.requester != desk.firm
                else f"{len(winners)} firms"
                if len(winners) > 1
                else "".join(winners)
            )

        def level(rfq: RfqView) -> str:
            own = rfq.quotes[0].levels if rfq.requester != desk.firm else ()
            return _levels(own or tuple(fill.level if fill else None for fill in rfq.fills))

        def cover(rfq: RfqView) -> str:
            quoted = {
                q.dealer: q.levels for q in rfq.quotes if rfq.fills[0] and q.dealer != rfq.fills[0].dealer
            }
            order = ranked(rfq.legs, quoted, None)
            return _levels(quoted[order[0]]) if order and len(rfq.legs) == 1 else ""

        return [
            Column("No.", 4, lambda rfq: Span(str(rfq.id), "dim"), lambda rfq: rfq.id, optional=3),
            time_column(desk, optional=1),
            Column(
                "RFQ",
                20,
                lambda rfq: "registration: " * bool(rfq.agreed) + _what(desk, rfq),
                lambda rfq: rfq.kind,
                left=True,
                grow=True,
                wants=_room(desk),
                clip=clipped_terms,
            ),
            Column("With", 7, other, other, left=True),
            Column("Rate" if desk.repo else "Price", 7, level),
            *([Column("Cover", 7, cover, optional=2)] if "pursuing" in desk.layout.actions else []),
            Column(
                "Result",
                9,
                lambda rfq: Span(rfq.result, _RESULT_TONES.get(rfq.result, "dim")),
                lambda rfq: rfq.result,
                left=True,
            ),
        ]

    async def rows(self) -> Sequence[RfqView]:
        desk, selection = self.desk, self.desk.selection
        rfqs = await requests(desk)
        counts = Counter(rfq.result for rfq in rfqs)
        tally = [
            f"{counts[result]} {result}"
            for result in ("traded", "won", "lost", "missed", "expired")
            if counts[result]
        ]
        if decided := counts["won"] + counts["lost"]:
            tally.append(f"hit ratio {counts['won'] / decided:.0%}")
        results = selection.part(Selected).results
        filters = [
            results if results != "all" else "",
            f'find "{selection.search}"' if selection.search else "",
        ]
        self.label(" · ".join(filter(None, [self.heading, *filters])), " · ".join(tally))
        in_view = desk.isins_in_view() if selection.search else None
        return [
            rfq
            for rfq in rfqs
            if results in ("all", rfq.result)
            if in_view is None
            or any((leg.contract.collateral if leg.contract else leg.isin) in in_view for leg in rfq.legs)
        ]

    def empty_text(self) -> str:
        if self.desk.selection.search or self.desk.selection.part(Selected).results != "all":
            return "No RFQ matches. Press Esc to see them all."
        return "No RFQs yet. Each one is kept here with its result; F filters them."


@pane("proposals")
class ProposalsPane(_ItemsPane):
    """Where a registration runs as an RFQ, it is listed here too."""

    heading = "Orders and registrations"
    empty = "None yet. What waits for one firm's yes or no is kept here."
    newest_first = ticking = True

    def columns(self) -> Sequence[Column[Item]]:
        desk = self.desk

        def kind(row: Item) -> str:
            return PROPOSAL_NAMES[row.kind if isinstance(row, Proposal) else "registration"]

        def other(row: Item) -> str:
            if _sender(row) != desk.firm:
                return _sender(row)
            return row.receiver if isinstance(row, Proposal) else row.quotes[0].dealer

        def level(row: Item) -> str:
            if isinstance(row, Proposal):
                return _levels((row.level,))
            return _levels(row.quotes[0].levels or (row.agreed.level if row.agreed else None,))

        def state(row: Item) -> Span:
            name = _proposal_state(row)
            text = formats.countdown(deadline(row) - desk.now) + " left" if name == "waiting" else name
            return Span(text, _RESULT_TONES.get(name, "dim"))

        return [
            time_column(desk, optional=2),
            Column("Kind", 12, lambda row: Span(kind(row), "dim"), kind, left=True, optional=3),
            _terms_column(desk, "Terms", 26),
            Column("With", 4, other, left=True, optional=1),
            Column("Rate" if desk.repo else "Price", 7, level, optional=1),
            Column("State", 10, state, _proposal_state, left=True),
        ]

    async def rows(self) -> Sequence[Item]:
        desk = self.desk
        proposals = await desk.lists.newest_first(
            (Proposals, desk.market),
            lambda since: desk.ask(Proposals(desk.firm, desk.market, since=since)),
            self.key,
        )
        items: list[Item] = [*proposals, *(rfq for rfq in await requests(desk) if rfq.agreed)]
        return sorted(items, key=lambda item: -item.id)


def _proposal_state(item: Item) -> str:
    if isinstance(item, Proposal):
        return item.state
    rejected = item.state == "cancelled" and item.quotes[0].state == "passed"
    return "rejected" if rejected else _REGISTRATION_STATES.get(item.result, item.result)
