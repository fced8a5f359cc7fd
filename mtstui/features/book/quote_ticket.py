"""The quote ticket."""

from collections.abc import Sequence
from decimal import Decimal

from engine.model.book import OwnSide, Quote, QuoteSide
from engine.model.market import ListedBond
from engine.model.refusal import InputError
from engine.model.values import Side
from mtstui import formats
from mtstui.desk.desk import Desk
from mtstui.desk.ticket import Ticket, size_field, step_size
from mtstui.features.common.pricing import crossing_warning, figures, market_line, step_limit, two_prices
from mtstui.typed.numbers import Limit, parse_limit, parse_number, parse_size
from mtstui.widgets.fields import Field, TextField
from mtstui.widgets.spans import Line, Span


class _SideFields:
    def __init__(self, side: Side, label: str, start: OwnSide | None, usual_size: int) -> None:
        self.side = side
        self.name = label.lower()
        self.price = TextField("Price", str(start.price) if start else "", 12, "none")
        self.size = size_field(f"{label} size", start.size if start else usual_size)
        self.show = size_field("Show", start.show if start and start.show < start.size else None, "all")
        self.show.width = 10  # so that a row with a Striker fits, and both rows line up
        self.striker = TextField("Striker", str(start.striker) if start and start.striker else "", 8, "none")

    def read(self, price: str) -> QuoteSide | None:
        if not price.strip():
            return None
        limit, show = (
            parse_limit(price),
            parse_size(self.show.text) if self.show.text.strip() else None,
        )
        hidden = (
            parse_number(self.striker.text, "hidden price", "103.65") if self.striker.text.strip() else None
        )
        return QuoteSide(parse_size(self.size.text), limit.price, show, limit.yield_, hidden)


class QuoteTicket(Ticket):
    preview_lines = 4

    def __init__(
        self, desk: Desk, bond: ListedBond, ref: str, bid: OwnSide | None, ask: OwnSide | None, size: int
    ) -> None:
        self._bond = bond
        self._ref = ref
        self._sides = _SideFields("buy", "Bid", bid, size), _SideFields("sell", "Ask", ask, size)

        def extras(side: _SideFields) -> list[TextField]:
            return [side.show] * desk.status.hidden_size + [side.striker] * desk.status.strikers

        super().__init__(
            desk, f"Quote {bond.name}", [[side.size, side.price, *extras(side)] for side in self._sides]
        )

    async def preview(self) -> Sequence[Line | str]:
        bond, lines, prices = self._bond, list[Line | str](), list[Decimal]()
        for fields, side in zip(self._sides, self._read(), strict=True):
            if side is None:
                lines.append([Span(f"No {fields.name}: type a price to add one.", "dim")])
                continue
            at = await figures(self.desk, bond, fields.side, Limit(side.price, side.yield_), side.size)
            prices.append(at.price)
            lines.append(
                f"{fields.side.title():<4} {side.size:,} at {at.price}, yield {formats.number(at.yield_, 3)}%, "
                f"{bond.currency} {formats.number(at.amount, 2)}"
            )
        return [*lines, await market_line(self.desk, bond), await self._warning(prices)]

    async def submit(self) -> None:
        await self.send(Quote(self.desk.firm, self.desk.market, self._bond.isin, *self._read(), self._ref))

    def step(self, field: Field, direction: int) -> bool:
        assert isinstance(field, TextField)
        if any(field is side.striker for side in self._sides):
            return False
        if any(field is side.price for side in self._sides):
            return step_limit(field, self._bond, direction)
        return step_size(field, direction, self._bond.min_size, self._bond.increment)

    def _read(self) -> tuple[QuoteSide | None, QuoteSide | None]:
        bid, ask = (
            side.read(price)
            for side, price in zip(self._sides, two_prices(*(s.price for s in self._sides)), strict=True)
        )
        if bid is None and ask is None:
            raise InputError("Type a bid, an ask or both. To take a quote out, close this and press x.")
        return bid, ask

    async def _warning(self, prices: list[Decimal]) -> Line:
        bid, ask = self._read()
        if warning := await crossing_warning(
            self.desk, self._bond, prices[0] if bid else None, prices[-1] if ask else None
        ):
            return warning
        hidden = next((side.striker for side in (bid, ask) if side and side.striker), None)
        if hidden and bid and ask:
            return [Span("A Striker is a single-sided quote. Clear the other side's price.", "warn")]
        if hidden:
            reach = f"{'up' if bid else 'down'} to {hidden}"
            return [Span(f"It also takes any opposite quote {reach}. Orders cannot reach that.", "dim")]
        if len(prices) < 2 or self.desk.status.role != "market_maker":
            return []
        spread, widest = (
            formats.number(value * 100, 1) for value in (prices[1] - prices[0], self._bond.max_spread)
        )
        rules = await self.desk.rules()
        if (gap := rules.get("commitments.size_gap_percent")) and bid and ask:
            small, large = sorted(min(side.show or side.size, side.size) for side in (bid, ask))
            if (large - small) * 100 > large * int(gap.value.replace("none", "0")):
                return [
                    Span(f"Sizes shown more than {gap.value}% apart do not count as market making.", "warn")
                ]
        assumed = " (assumed)" * rules["max_spread_cents"].citation.assumed
        tone = "warn" if prices[1] - prices[0] > self._bond.max_spread else "dim"
        return [Span(f"Spread {spread} cents; up to {widest}{assumed} counts as market making.", tone)]
