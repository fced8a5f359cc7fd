"""Large trades beside the lit book: Mid-Price orders, and registration From Scratch or From Best."""

from decimal import Decimal

from engine.model.market import Participants
from engine.model.mid_price import (
    EnterMidOrder,
    MidOrder,
    MidOrders,
    MidOrderType,
    MidPrices,
    WithdrawMidOrder,
)
from engine.model.negotiation import Counter, Proposal, Proposals, Register
from engine.model.refusal import InputError
from engine.model.wording import size_text
from mtstui import formats
from mtstui.desk.actions import action
from mtstui.desk.desk import Desk
from mtstui.desk.fields import SIDES, Cycling
from mtstui.desk.form import Form, Notes
from mtstui.desk.slips import Terms, doubt_of
from mtstui.desk.ticket import size_field
from mtstui.features.common.pricing import market_line
from mtstui.typed.moments import parse_time
from mtstui.typed.numbers import parse_number, parse_size
from mtstui.widgets.fields import Choice, Field, TextField

_LIMIT_TICKS = 3
_USUAL_BLOCK = 10_000_000


@action("Mid order", "Enter a Mid-Price order in the selected bond")
async def mid_order(desk: Desk) -> None:
    bond = desk.bond()
    (line,) = await desk.ask(MidPrices(desk.firm, desk.market, bond.isin))
    side, size = Choice("", SIDES, "buy"), size_field("Size", line.min_size)
    limit, least = TextField("Limit", "", 10), size_field("Min fill", None, size_text(line.min_size))
    kind = Choice[MidOrderType]("Type", {"fas": "Store what is left", "fok": "Fill or kill"}, "fas")
    centre = (line.mid or await desk.mid(bond)) // bond.tick

    def order() -> EnterMidOrder:
        limit.placeholder = str(
            (centre + (_LIMIT_TICKS if side.value == "buy" else -_LIMIT_TICKS)) * bond.tick
        )
        price = _price(limit.text.strip() or limit.placeholder)
        minimum = parse_size(least.text) if least.text.strip() else None
        return EnterMidOrder(
            desk.firm, desk.market, bond.isin, side.value, price, parse_size(size.text), kind.value, minimum
        )

    async def notes() -> Notes:
        one, (now,) = order(), await desk.ask(MidPrices(desk.firm, desk.market, bond.isin))
        if now.mid is None:
            state = f"There is no mid now ({now.source}), so nothing crosses."
        else:
            within = now.mid <= one.price if one.side == "buy" else now.mid >= one.price
            state = f"The mid is {now.mid}, {'within' if within else 'beyond'} your limit."
        way = "or lower" if one.side == "buy" else "or higher"
        return [
            f"{one.side.title()} {one.size:,} at the mid, if that is {one.price} {way}. Nobody sees the order.",
            state,
        ]

    rows: list[list[Field]] = [[size, limit, side], [least, kind]]
    await desk.shell.open_dialog(Form(desk, f"Mid-Price order in {bond.name}", rows, order, notes))


@action("Pull mid", "Pull the Mid-Price order under the cursor, or else your latest")
async def pull_mid_order(desk: Desk) -> None:
    row = desk.selection.row
    stored = [
        order for order in await desk.ask(MidOrders(desk.firm, desk.market)) if order.status == "stored"
    ]
    if not (isinstance(row, MidOrder) or stored):
        raise InputError("You have no Mid-Price order waiting. Press M to enter one.")
    await desk.send(WithdrawMidOrder(desk.firm, row.id if isinstance(row, MidOrder) else stored[-1].id))


@action("Register", "Register a trade: From Best, or From Scratch with a named firm")
async def register_trade(desk: Desk) -> None:
    bond = desk.bond()
    # The training firms come first in the directory, and answer only while someone sits at their desk.
    members = (await desk.ask(Participants(desk.firm)))[::-1]
    firms = [
        firm.code
        for firm in members
        if firm.roles.get(desk.market) not in (None, "mid_price_only") and firm.code != desk.firm
    ]
    side, size = Choice("", SIDES, "buy"), size_field("Size", max(_USUAL_BLOCK, bond.min_size))
    price = TextField("Price", str(await desk.mid(bond) // bond.tick * bond.tick), 10)
    other, agreed = Cycling("With", ["best", *firms]), TextField("Agreed at", "", 9, "now")

    def registration() -> Register:
        named = None if other.text.strip().lower() in ("best", "") else other.text.strip().upper()
        at = parse_time(agreed.text) if agreed.text.strip() else None
        if at and not named:
            raise InputError("From Best has not been agreed yet. Name the firm in With, or clear the time.")
        terms = side.value, parse_size(size.text), named, bond.isin, _price(price.text)
        return Register(desk.firm, desk.market, *terms, agreed_at=at, from_best=named is None)

    async def notes() -> Notes:
        one = registration()
        how = (
            f"From Scratch: {one.with_} accepts or rejects what you agreed with it. d takes it back."
            if one.with_
            else "From Best: the owner of the best quote accepts, rejects or counters."
        )
        return [
            how,
            await market_line(desk, bond),
            "↑↓ in With names a firm instead." if not one.with_ else "",
        ]

    rows: list[list[Field]] = [[size, price, side], [other, agreed]]
    await desk.shell.open_dialog(Form(desk, f"Register a trade in {bond.name}", rows, registration, notes))


@action("Counter", "Answer a From Best request with another size or price")
async def counter(desk: Desk) -> None:
    put = [p for p in await desk.ask(Proposals(desk.firm, desk.market, live=True)) if p.receiver == desk.firm]
    row = desk.selection.row
    proposal = row if isinstance(row, Proposal) else next(iter(put), None)
    if proposal is None:
        raise InputError("No From Best request waits for you.")
    bond = desk.bonds[proposal.leg.subject]
    price, size = TextField("Price", str(proposal.level), 10), size_field("Size", proposal.leg.size)

    async def notes() -> Notes:
        asked = (
            f"They ask that {desk.names.leg(proposal.leg, False)} at {formats.price(proposal.level).strip()}."
        )
        return [asked, await market_line(desk, bond)]

    def terms() -> Counter:
        return Counter(desk.firm, proposal.id, _price(price.text), parse_size(size.text))

    async def doubt() -> str:
        return await doubt_of(desk, desk.market, Terms(bond.isin, terms().size, terms().price, block=True))

    await desk.shell.open_dialog(
        Form(desk, f"Counter request {proposal.id}", [[size, price]], terms, notes, doubt=doubt)
    )


def _price(text: str) -> Decimal:
    return parse_number(text, "price", "103.65")
