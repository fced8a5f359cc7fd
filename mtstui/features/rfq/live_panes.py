"""The requester's view of one request: each firm's quote, the best and the cover, and the time left."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from decimal import Decimal

from engine.model.desk import LegValue, LegValues
from engine.model.market import Calculate
from engine.model.rfq import DealerQuote, Leg, RfqView, ranked
from mtstui import formats
from mtstui.desk.desk import Desk
from mtstui.desk.names import clipped_terms
from mtstui.desk.pane import TablePane, pane
from mtstui.features.rfq.in_full import unusual_value_date
from mtstui.features.rfq.state import Selected, requests
from mtstui.widgets.grid import Column
from mtstui.widgets.spans import Line, Span

STATE_TONES = {"executable": "up", "suspended": "warn", "indicative": "", "traded": "own"}
_PLACES = ("best", "cover")
_NARROWEST_LEG = 20


@dataclass(frozen=True)
class QuoteLine:
    rfq: int
    index: int | None  # of the leg, in a list
    legs: tuple[Leg, ...]
    dealer: str
    state: str
    levels: tuple[Decimal, ...]
    yields: str
    from_mid_bp: Decimal | None
    cost: Decimal | None
    place: str
    left: str


async def own_request(desk: Desk) -> RfqView | None:
    """The selected one, unless it has ended and another is live."""
    own = [rfq for rfq in await requests(desk) if rfq.requester == desk.firm]
    selected = next((rfq for rfq in own if rfq.id == desk.selection.part(Selected).rfq), None)
    if selected and (selected.live or isinstance(desk.selection.row, RfqView)):
        return selected
    return next((rfq for rfq in own if rfq.live), selected or (own[0] if own else None))


@pane("rfq")
class LiveRfqPane(TablePane[QuoteLine]):
    heading = "RFQ"
    ticking = True
    newest_first = True  # so that the cursor stays on the best quote until it is moved
    default_action = "accept"

    def __init__(self, desk: Desk) -> None:
        self._rfq: RfqView | None = None
        self._known_yields: dict[Calculate, Decimal] = {}  # a long list has hundreds, at every look
        super().__init__(desk)

    def key(self, row: QuoteLine) -> Hashable:
        return row.rfq, row.index, row.dealer

    def columns(self) -> Sequence[Column[QuoteLine]]:
        rfq, repo, names = self._rfq, self.desk.repo is not None, self.desk.names
        count = len(rfq.legs) if rfq and rfq.kind != "list" else 1
        legs: list[Column[QuoteLine]] = []
        if rfq and rfq.kind == "list":

            def leg(row: Leg) -> str:
                return names.leg(row, mine=True).removeprefix("you ")

            wanted = max(len(leg(one)) for one in rfq.legs)
            legs = [
                Column(
                    "Leg",
                    _NARROWEST_LEG,
                    lambda row: leg(row.legs[0]),
                    left=True,
                    grow=True,
                    wants=wanted,
                    clip=clipped_terms,
                )
            ]
        return [
            *legs,
            Column("Firm", 4, lambda row: row.dealer, left=True),
            Column(
                "Rate" if repo else "Price",
                8 * count - 1,
                lambda row: " ".join(f"{formats.number(level, 3):>7}" for level in row.levels),
                flash=True,
            ),
            *(
                []
                if repo
                else [
                    Column[QuoteLine](
                        "Yield" if count == 1 else "Gap bp", 6, lambda row: row.yields, optional=3
                    )
                ]
            ),
            Column("bp", 5, lambda row: formats.number(row.from_mid_bp, 1, True), optional=4),
            Column(
                "v mid", 7, lambda row: Span(formats.money(row.cost), formats.sign_tone(row.cost)), optional=2
            ),
            Column("", 5, lambda row: Span(row.place, "key" if row.place == "best" else "dim"), left=True),
            Column("State", 10, lambda row: Span(row.state, STATE_TONES.get(row.state, "dim")), left=True),
            Column("Left", 4, lambda row: Span(row.left, "dim"), optional=5 if repo and legs else 1),
        ]

    async def rows(self) -> Sequence[QuoteLine]:
        desk, before = self.desk, self._rfq
        rfq = self._rfq = await own_request(desk)
        if rfq is None:
            return []
        if before is None or before.id != rfq.id:
            self.grid.columns, self.grid.cursor.index = self.columns(), 0
            self._known_yields.clear()
        self.label(
            f"{'Registration' if rfq.agreed else 'RFQ'} {rfq.id} · {_stage(desk, rfq)}", _next_step(rfq)
        )
        known = all(leg.contract or leg.isin in desk.bonds for leg in rfq.legs) and rfq.live
        values = await desk.ask(LegValues(desk.firm, desk.market, rfq.legs)) if known else None
        lines: list[QuoteLine] = []
        others: list[QuoteLine] = []
        for index in range(len(rfq.legs)) if rfq.kind == "list" else [None]:
            usable = {q.dealer: q.levels for q in rfq.quotes if q.state != "suspended" or not rfq.live}
            order = ranked(rfq.legs, usable, index)
            quotes = sorted(
                rfq.quotes, key=lambda q: order.index(q.dealer) if q.dealer in order else len(order)
            )
            # A list runs to pages, so each leg's best and cover come first, and its other quotes below them all.
            for place, quote in enumerate(quotes):
                if index is None or place < len(_PLACES):
                    lines.append(await self._line(rfq, index, quote, order, values))
                elif quote.levels and quote.levels[index] is not None:
                    others.append(await self._line(rfq, index, quote, order, values))
        return lines + others

    def content(self, width: int, height: int) -> Sequence[Line]:
        if self._rfq is None:
            return super().content(width, height)
        what = self.desk.names.legs(self._rfq.kind, self._rfq.legs, mine=True)
        what += f" at {self._rfq.agreed.level}, as agreed" if self._rfq.agreed else ""
        value = f" · {date}" if (date := unusual_value_date(self.desk, self._rfq)) else ""
        what = clipped_terms(what, width - 1 - len(value)).rstrip()
        return [
            [Span(f" {what[:1].upper()}{what[1:]}{value}", "title")],
            *super().content(width, height - 1),
        ]

    def lines_above(self) -> int:
        return self._rfq is not None

    def empty_text(self) -> str:
        start = "R" if {"repo_orders", "asking_dealers"} & set(self.desk.layout.actions) else "b or s"
        return f"No RFQ yet. Press {start} to send a request for quotes; the quotes arrive here."

    async def _line(
        self,
        rfq: RfqView,
        index: int | None,
        quote: DealerQuote,
        order: list[str],
        values: list[LegValue] | None,
    ) -> QuoteLine:
        indices = range(len(rfq.legs)) if index is None else [index]
        legs = tuple(rfq.legs[i] for i in indices)
        levels = tuple(level for i in indices if quote.levels and (level := quote.levels[i]) is not None)
        fill = rfq.fills[index or 0]
        state: str = "passed" if quote.levels and not levels else quote.state
        if fill or not rfq.live:
            state = (
                "traded"
                if fill and fill.dealer == quote.dealer
                else "not taken"
                if levels
                else state.replace("waiting", "no answer")
            )
        from_mid = cost = None
        if levels and values and all(values[i].mid is not None for i in indices):
            gains = [
                (level - (values[i].mid or 0)) * leg.worth
                for i, leg, level in zip(indices, legs, levels, strict=True)
            ]
            from_mid = sum(gains) / (max(values[i].per_bp * rfq.legs[i].size for i in indices) or Decimal(1))
            cost = sum(
                gain * (leg.contract.days if leg.contract else 360)
                for gain, leg in zip(gains, legs, strict=True)
            ) / Decimal(36_000)
        place = "" if rfq.agreed else dict(zip(order, _PLACES, strict=False)).get(quote.dealer, "")
        ticking = rfq.live and not fill and quote.valid_until and quote.state != "suspended"
        left = formats.countdown(quote.valid_until - self.desk.now) if ticking and quote.valid_until else ""
        return QuoteLine(
            rfq.id,
            index,
            legs,
            quote.dealer,
            state,
            levels,
            await self._yields(legs, levels),
            from_mid,
            cost,
            place,
            left,
        )

    async def _yields(self, legs: Sequence[Leg], levels: Sequence[Decimal]) -> str:
        """One leg's yield; for a package, what is bought yields this much more than what is sold."""
        if not levels or legs[0].contract:
            return ""
        sides: dict[str, list[Decimal]] = {"buy": [], "sell": []}
        for leg, level in zip(legs, levels, strict=True):
            if (query := Calculate(leg.isin or "", leg.settlement, level)) not in self._known_yields:
                self._known_yields[query] = (await self.desk.ask(query)).yield_
            sides[leg.side].append(self._known_yields[query])
        bought, sold = (sum(side) / Decimal(len(side) or 1) for side in sides.values())
        return (
            formats.number(bought + sold, 3)
            if len(legs) == 1
            else formats.number((bought - sold) * 100, 1, True)
        )


def _stage(desk: Desk, rfq: RfqView) -> str:
    left = formats.countdown(rfq.deadline - desk.now)
    if not rfq.live:
        return rfq.result
    if rfq.agreed:
        (reply,) = rfq.quotes
        replied = "confirmed" if reply.levels == (rfq.agreed.level,) else "another price offered"
        step = replied if reply.levels else f"{reply.dealer} to confirm"
        return f"{step} {left}"
    if rfq.execution_ends:
        return f"Execution Phase {left} · life {formats.countdown(rfq.ends - desk.now)}"
    return f"Quote Collection {left}" if rfq.state == "collecting" else f"firm quotes {left}"


def _next_step(rfq: RfqView) -> str:
    if rfq.state == "collecting" and rfq.auto_accept:
        return "trades on the first quote · c cancel"
    if rfq.state == "collecting":
        return "e execute · E at the best · c cancel"
    if rfq.live and rfq.agreed and not rfq.quotes[0].levels:
        return "c cancel"
    extend = " · x extend" if rfq.execution_ends and not rfq.extended else ""
    return f"y accept{extend} · c cancel" if rfq.live else ""
