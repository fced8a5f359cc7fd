"""BondVision requests: an outright or a package, a registration, and a click on inventory."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from msgspec.structs import replace

from engine.model.desk import LegValues
from engine.model.market import Calculate, ListedBond
from engine.model.negotiation import Click, Register, ShownSide
from engine.model.rfq import AskedLeg, Leg, RequestQuotes, RfqKind
from engine.model.values import MILLION, Side, opposite
from mtstui import formats
from mtstui.desk.desk import Desk
from mtstui.desk.fields import SIDES, Cycling, cycled, warning
from mtstui.desk.ticket import Ticket, size_field, step_size, typed_size
from mtstui.features.rfq.asking import DEALERS_LEGEND, send_request
from mtstui.typed.bonds import one_bond
from mtstui.typed.moments import parse_time, parse_value_date
from mtstui.typed.numbers import parse_number, parse_size
from mtstui.widgets.fields import Choice, Field, TextField, Ticks
from mtstui.widgets.spans import Line, Span

USUAL_SIZE = 5 * MILLION
_STEP = MILLION // 2
_NEUTRAL_LOT = 10_000


class RequestTicket(Ticket):
    """The first leg leads. The others go the opposite way and, unless a size is typed, cancel its BPV."""

    preview_lines = 3

    def __init__(
        self,
        desk: Desk,
        kind: RfqKind,
        bonds: Sequence[ListedBond],
        side: Side,
        dealers: Ticks,
        spot_only: bool = False,
    ) -> None:
        names = [bond.name for bond in desk.bonds.values()]
        self._kind = kind
        self._side = Choice("", SIDES, side)
        self._sizes = [size_field("Size" if kind == "outright" else "Leg 1", USUAL_SIZE)]
        self._sizes += [size_field(f"Leg {number + 2}", None) for number in range(len(bonds) - 1)]
        self._bonds = [Cycling("Bond", names, bond.name, 18) for bond in bonds]
        self._dealers = dealers
        self._settlement = value_date_field()
        rows: list[list[Field]] = [[size, bond] for size, bond in zip(self._sizes, self._bonds, strict=True)]
        rows[0].append(self._side)
        rows += [[dealers]] if spot_only else [[dealers], [self._settlement]]
        super().__init__(desk, f"RFQ · {kind}", rows)

    async def preview(self) -> Sequence[Line | str]:
        desk, legs = self.desk, await self._legs()
        cash = bpv = Decimal(0)
        for leg, bond in legs:
            at = await desk.ask(Calculate(bond.isin, self._value_date(), await desk.mid(bond), size=leg.size))
            way = 1 if leg.side == "buy" else -1
            cash, bpv = (
                cash - way * (at.amount or 0),
                bpv + way * at.rate_bpv * at.index_ratio * leg.size / 10_000,
            )
        what = ", ".join(f"{leg.side} {leg.size:,} {bond.name}" for leg, bond in legs)
        return [
            f"You {what}.",
            f"At the mid you {'receive' if cash > 0 else 'pay'} {formats.number(abs(cash), 0)} "
            f"on {at.settlement:%a %d %b}; "
            f"BPV {formats.money(bpv)}.",
            DEALERS_LEGEND,
            *warning(_repeated([leg for leg, _ in legs])),
        ]

    async def submit(self) -> None:
        desk, legs = self.desk, tuple(leg for leg, _ in await self._legs())
        request = RequestQuotes(
            desk.firm, desk.market, self._kind, self._dealers.values, legs, False, self._value_date()
        )
        await self.confirm(request, _repeated(legs))
        await send_request(desk, request)

    def step(self, field: Field, direction: int) -> bool:
        if isinstance(field, TextField) and field in self._sizes:
            field.set(field.text or field.placeholder)
            return step_size(field, direction, _STEP, _STEP)
        return cycled(field, direction)

    def _value_date(self) -> date | None:
        return value_date(self.desk, self._settlement)

    async def _legs(self) -> list[tuple[AskedLeg, ListedBond]]:
        desk, side = self.desk, self._side.value
        bonds = [one_bond(field.text, desk.bonds.values()) for field in self._bonds]
        values = await desk.ask(
            LegValues(desk.firm, desk.market, tuple(Leg(side, 0, bond.isin) for bond in bonds))
        )
        size = parse_size(self._sizes[0].text)
        legs = [AskedLeg(side, size, bonds[0].isin)]
        for field, bond, value in list(zip(self._sizes, bonds, values, strict=True))[1:]:
            lots = size * values[0].per_bp / (value.per_bp or 1) / (len(bonds) - 1) / _NEUTRAL_LOT
            neutral = max(round(lots), 1) * _NEUTRAL_LOT
            field.placeholder = typed_size(neutral)
            legs.append(
                AskedLeg(opposite(side), parse_size(field.text) if field.text.strip() else neutral, bond.isin)
            )
        return list(zip(legs, bonds, strict=True))


class RegisterTicket(Ticket):
    def __init__(self, desk: Desk, bond: ListedBond, prices: dict[Side, Decimal], dealer: TextField) -> None:
        self._bond = bond
        self._shown = {side: str(price) for side, price in prices.items()}
        self._side = Choice("", SIDES, "buy")
        self._nominal = size_field("Size", USUAL_SIZE)
        self._price = TextField("Price", self._shown["buy"])
        self._priced_for: Side = "buy"
        self._dealer = dealer
        self._agreed = TextField("Agreed at", "", 9, "now")
        self._settlement = value_date_field()
        rows: list[list[Field]] = [
            [self._nominal, self._price, self._side],
            [dealer, self._agreed, self._settlement],
        ]
        super().__init__(desk, f"Register a trade in {bond.name}", rows)

    async def preview(self) -> Sequence[Line | str]:
        if self._price.text in self._shown.values() and self._priced_for != self._side.value:
            self._price.set(self._shown[self._side.value])
        self._priced_for = self._side.value
        order = self._read()
        at = await self.desk.ask(Calculate(self._bond.isin, order.settlement, order.price, size=order.size))
        return [
            f"You {order.side} {order.size:,} at {order.price}, "
            f"for {formats.number(at.amount, 2)} on {at.settlement:%a %d %b}.",
            [Span(f"For a trade already agreed with {order.with_}. It confirms, then you accept.", "dim")],
        ]

    async def submit(self) -> None:
        await self.confirm(registration := self._read())
        await send_request(self.desk, registration)

    def step(self, field: Field, direction: int) -> bool:
        return (
            step_size(self._nominal, direction, _STEP, _STEP)
            if field is self._nominal
            else cycled(field, direction)
        )

    def _read(self) -> Register:
        return Register(
            self.desk.firm,
            self.desk.market,
            self._side.value,
            parse_size(self._nominal.text),
            self._dealer.text.strip().upper(),
            self._bond.isin,
            parse_number(self._price.text, "price", "101.25"),
            agreed_at=parse_time(self._agreed.text) if self._agreed.text.strip() else None,
            settlement=value_date(self.desk, self._settlement),
        )


class ClickTicket(Ticket):
    def __init__(self, desk: Desk, click: Click, shown: ShownSide) -> None:
        self._click = click
        self._shown = shown
        self._nominal = size_field("Size", click.size)
        title = f"{click.side.title()} {desk.names.bond(click.isin)} at {click.price} from {click.dealer}'s inventory"
        super().__init__(desk, title, [[self._nominal]])
        self.add_class(click.side)

    async def preview(self) -> Sequence[Line | str]:
        size, click = parse_size(self._nominal.text), self._click
        at = await self.desk.ask(Calculate(click.isin, None, click.price, size=size))
        return [
            f"{size:,} at a yield of {formats.number(at.yield_, 3)}%, "
            f"for {formats.number(at.amount, 2)} on {at.settlement:%a %d %b}.",
            [
                Span(
                    f"Shown for {formats.size_range(self._shown)}. {click.dealer} may still reject the order.",
                    "dim",
                )
            ],
        ]

    async def submit(self) -> None:
        await self.send(replace(self._click, size=parse_size(self._nominal.text)))

    def step(self, field: Field, direction: int) -> bool:
        return step_size(self._nominal, direction, self._shown.min_size or _STEP, _STEP)


def _repeated(legs: Sequence[AskedLeg]) -> str:
    """The rulebook allows it (BondVision 4.4), but it is seldom meant."""
    if legs[0].isin in (leg.isin for leg in legs[1:]):
        return "This buys and sells the same bond, which only pays the spread."
    return ""


def value_date_field() -> TextField:
    return TextField("Value", "", 11, "spot")


def value_date(desk: Desk, field: TextField) -> date | None:
    return (
        parse_value_date(field.text, desk.now.date())
        if field.text.strip().lower() not in ("", "spot")
        else None
    )
