"""The auto-quoter's tickets: for one bond in cents, and for many as a share of each one's market spread."""

from collections.abc import Sequence
from decimal import Decimal

from engine.model.desk import AutoQuote, AutoQuoteSet
from engine.model.market import ListedBond
from engine.model.refusal import InputError, Refusal
from engine.model.wording import counted, size_text
from mtstui.desk.desk import Desk
from mtstui.desk.ticket import Ticket, step_number
from mtstui.features.book.quote_controls import USUAL_BPV, ControlFields, SizeField, controls_text
from mtstui.features.common.pricing import USUAL_SIZE, fitted, joining_prices, market_line
from mtstui.typed.numbers import parse_number
from mtstui.widgets.fields import Field, TextField
from mtstui.widgets.spans import Line, Span


class AutoQuoteTicket(Ticket):
    send_label = "Start"
    preview_lines = 4

    def __init__(self, desk: Desk, bond: ListedBond, spread: Decimal, before: AutoQuoteSet | None) -> None:
        """`spread` is for a bond that it has not quoted `before`."""
        self._bond = bond
        self._spread = TextField("Spread (cents)", _cents(before.spread if before else spread), 6)
        self._nominal = (
            SizeField(before.size, before.size_bpv) if before else SizeField(fitted(USUAL_SIZE, bond), 0)
        )
        self._controls = ControlFields(before.controls if before else None)
        self._skew = TextField("Skew (cents)", _cents(before.skew if before else Decimal(0)), 6)
        super().__init__(
            desk, f"Auto-quote {bond.name}", [[self._nominal, self._spread, self._skew], *self._controls.rows]
        )

    async def preview(self) -> Sequence[Line | str]:
        order = self._read()
        lean = (
            "on"
            if not order.skew
            else f"{_cents(abs(order.skew))} cents {'above' if order.skew > 0 else 'below'}"
        )
        return [
            f"Keep {_size(order)} a side, {_cents(order.spread)} cents wide, centred {lean} the mid.",
            controls_text(order.controls) if order.controls else "",
            await market_line(self.desk, self._bond),
            _how_to_stop(self.desk),
        ]

    async def submit(self) -> None:
        await self.send(self._read())

    def step(self, field: Field, direction: int) -> bool:
        assert isinstance(field, TextField)
        if field is self._nominal:
            return self._nominal.step(direction, self._bond)
        if field not in (self._spread, self._skew):
            return False
        return step_number(field, _typed_cents(field), Decimal(_cents(direction * self._bond.tick)))

    def _read(self) -> AutoQuote:
        spread, skew = _typed_cents(self._spread) / 100, _typed_cents(self._skew) / 100
        size, size_bpv = self._nominal.read()
        controls = self._controls.read(size, self._bond)
        return AutoQuote(
            self.desk.firm, self.desk.market, self._bond.isin, spread, size, skew, size_bpv, controls
        )


class AutoQuoteAllTicket(Ticket):
    send_label = "Start"
    preview_lines = 4

    def __init__(self, desk: Desk, bonds: Sequence[ListedBond], which: str = "in view") -> None:
        self._bonds = bonds
        self._share = TextField("Spread (% of the market's now)", "100", 5)
        self._nominal = SizeField(0, USUAL_BPV)
        self._controls = ControlFields()
        super().__init__(
            desk,
            f"Auto-quote the {counted(len(bonds), 'bond')} {which}",
            [[self._nominal, self._share], *self._controls.rows],
        )

    async def preview(self) -> Sequence[Line | str]:
        example = next(
            (bond for bond in self._bonds if bond.isin == self.desk.selection.isin), self._bonds[0]
        )
        order = await self._order(example)
        return [
            f"{example.name}, for one, would have a spread of {_cents(order.spread)}c in {_size(order)}.",
            controls_text(order.controls) if order.controls else "",
            await market_line(self.desk, example),
            _how_to_stop(self.desk),
        ]

    async def submit(self) -> None:
        await self.confirm(await self._order(self._bonds[0]))
        refusals = []
        for order in [await self._order(bond) for bond in self._bonds]:
            try:
                await self.desk.send(order)
            except Refusal as refusal:
                refusals.append(refusal)
        if len(refusals) == len(self._bonds):
            raise refusals[0]
        started = counted(len(self._bonds) - len(refusals), "bond")
        refused = f" {len(refusals)} refused: see the log." if refusals else ""
        size = _size(await self._order(self._bonds[0]))
        self.desk.say(
            f"Auto-quoting {started} in {size}.{refused} X pulls them all.",
            "done",
        )

    def step(self, field: Field, direction: int) -> bool:
        if field is self._nominal:
            return self._nominal.step(direction, self._bonds[0])
        return field is self._share and step_number(self._share, self._percent(), Decimal(10 * direction))

    def _percent(self) -> Decimal:
        return parse_number(self._share.text.strip().removesuffix("%"), "percentage", "100")

    async def _order(self, bond: ListedBond) -> AutoQuote:
        if not 0 < self._percent() <= 1_000:
            raise InputError("Give a spread above 0 and up to 1000 percent. 100 joins the best prices.")
        bid, ask = await joining_prices(self.desk, bond)
        ticks = max(round((ask - bid) * self._percent() / 100 / bond.tick), 1)
        size, size_bpv = self._nominal.read()
        if size and bond.currency != self._bonds[0].currency:
            # One figure cannot suit every currency.
            size = fitted(size, bond)
        where, controls = (self.desk.firm, self.desk.market, bond.isin), self._controls.read(size, bond)
        return AutoQuote(*where, ticks * bond.tick, size, size_bpv=size_bpv, controls=controls)


def _size(order: AutoQuote) -> str:
    return f"{order.size_bpv:,} of BPV" if order.size_bpv else size_text(order.size)


def _cents(price: Decimal) -> str:
    return f"{(price * 100).normalize():f}"


def _typed_cents(field: TextField) -> Decimal:
    return parse_number(field.text.strip().lower().removesuffix("c"), "number of cents", "6 or 1.5")


def _how_to_stop(desk: Desk) -> Line:
    scope, quote, pull = map(desk.tips.key_of, ("steer_scope", "quote", "pull"))
    text = f"Nudge keys steer it ({scope}: many at once). Quoting ({quote}) or pulling ({pull}) stops it."
    return [Span(text, "dim")]
