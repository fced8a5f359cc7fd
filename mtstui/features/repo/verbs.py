"""Repo orders and requests in the command bar."""

from decimal import Decimal

from engine.model.refusal import InputError
from engine.model.repo import CalculateRepo, RepoOrder
from mtstui.desk.desk import Desk
from mtstui.desk.names import REPO_VERBS
from mtstui.desk.verbs import Plan, sending, verb
from mtstui.features.rfq.verbs import asking
from mtstui.typed.legs import parse_repo_leg
from mtstui.typed.numbers import parse_rate

_WORDS = ("borrow", "lend", "buy", "sell")


@verb("repo_requests", _WORDS, ("borrow 50m itgc 1w", "an RFQ to your usual firms; also lend"))
@verb(
    "repo_orders",
    _WORDS,
    ("borrow 50m itgc 1w @ 2.04", "an order; also lend"),
    ("lend 10m {bond} 14jan-1feb", "without a rate, an RFQ"),
)
async def _repo(desk: Desk, word: str, rest: str) -> Plan:
    assert desk.repo
    words, at, rate = rest.partition("@")
    if at and "repo_orders" not in desk.layout.actions:
        raise InputError(
            f"{desk.status.name} has no order book. Leave out the @ and the rate to ask for quotes."
        )
    leg = parse_repo_leg(
        f"{word} {words}", desk.repo, desk.bonds.values(), desk.now.date(), desk.selection.contract
    )
    assert leg.contract
    contract = (await desk.ask(CalculateRepo(desk.market, leg.contract, leg.size, Decimal(0)))).contract
    what = f"{REPO_VERBS[leg.side]} cash against {leg.size:,} {desk.names.contract(contract)}"
    if not at:
        return await asking(desk, leg, what)
    order = RepoOrder(desk.firm, desk.market, leg.contract, leg.side, leg.size, "fak", parse_rate(rate))
    return sending(desk, order, f"An order to {what} at {order.rate}% or better.")
