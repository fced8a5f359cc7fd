"""Requests for quotes in the command bar."""

from engine.model.refusal import InputError
from engine.model.rfq import AskedLeg, RequestQuotes
from engine.model.wording import listed
from mtstui.desk.desk import Desk
from mtstui.desk.verbs import Plan, named_bond, verb
from mtstui.features.rfq.asking import dealers_field, send_request
from mtstui.typed.shorthand import parse_order


@verb("requests", ["buy", "sell", "b", "s"], ("buy {size} {bond}, sell 2m", "an RFQ to your usual dealers"))
async def _request(desk: Desk, word: str, rest: str) -> Plan:
    line = parse_order(word, rest)
    if line.limit or line.type == "fok":
        raise InputError("An RFQ has no price and no order type. Leave them out.")
    bond = named_bond(desk, line.bond)
    return await asking(
        desk, AskedLeg(line.side, line.size, bond.isin), f"{line.side} {line.size:,} {bond.name}"
    )


async def asking(desk: Desk, leg: AskedLeg, what: str) -> Plan:
    dealers = (await dealers_field(desk)).values
    request = RequestQuotes(desk.firm, desk.market, "outright", dealers, (leg,))
    return Plan(
        f"RFQ: ask {listed(dealers, 'and')} for a quote to {what}.",
        lambda: send_request(desk, request),
        command=request,
    )
