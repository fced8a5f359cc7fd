"""What each word of the command bar does. A desk has the verbs of its groups of actions."""

from collections.abc import Awaitable, Callable
from dataclasses import dataclass, replace
from decimal import Decimal

from engine.model.base import Command
from engine.model.book import Order, Quote, QuoteSide, Withdraw, WithdrawAll
from engine.model.market import ListedBond
from engine.model.refusal import InputError
from engine.model.repo import CalculateRepo, RepoOrder
from engine.model.rfq import AskedLeg, RequestQuotes
from engine.model.wording import counted, listed
from mtstui.client.interface import MAX_SPEED
from mtstui.desk import Desk
from mtstui.names import REPO_VERBS
from mtstui.tickets.asking import dealers_field, send_request
from mtstui.tickets.pricing import crossing_warning
from mtstui.tickets.prompts import jump_target
from mtstui.tickets.repo import mid_rate
from mtstui.tickets.repo_fields import far_from_mid
from mtstui.typed.bonds import one_bond
from mtstui.typed.legs import parse_repo_leg
from mtstui.typed.numbers import Limit, parse_number, parse_rate
from mtstui.typed.shorthand import ORDER_VERBS, QUOTE_VERBS, parse_order, parse_quote
from mtstui.widgets.spans import Line, Span

EXAMPLES = {
    "orders": [
        ("buy 5m btp jul34 @ 101.27 fok", "an order; sell works the same way"),
        ("sell 2m", "the selected bond, at the best price"),
        ("buy 5m btp jul34 @ 3.35%", "a limit given as a yield"),
    ],
    "quotes": [
        ("quote 5m @ 101.22/101.28", "two sides; 5mx3m for unequal sizes"),
        ("bid 10m @ 101.20 show 2m", "one side, part hidden; also offer"),
        ("pull btp jul34, pull all", "withdraw quotes"),
    ],
    "requests": [("buy 5m btp jul34, sell 2m", "an RFQ to your usual dealers")],
    "repo_requests": [("borrow 50m itgc 1w", "a request to your usual firms; also lend")],
    "repo_orders": [
        ("borrow 50m itgc 1w @ 2.04", "an order; also lend"),
        ("lend 10m btp jul34 14jan-1feb", "without a rate, an RFQ"),
    ],
    "clock": [("speed 60, jump 14:30", "the clock")],
    "bonds": [("find bot", "narrow the list of bonds")],
}


@dataclass(frozen=True)
class Plan:
    meaning: str
    run: Callable[[], Awaitable[object]]
    warning: Line = ()
    doubt: str = ""  # a likely slip, which takes a second Enter


Planner = Callable[[Desk, str, str], Awaitable[Plan]]


async def _order(desk: Desk, verb: str, rest: str) -> Plan:
    line = parse_order(verb, rest)
    bond, limit = desk.on_book(named_bond(desk, line.bond)), line.limit
    if limit is None:
        best = (await desk.touch(bond))[line.side == "buy"]
        if best is None:
            raise InputError(
                f"{bond.name} has no {'ask' if line.side == 'buy' else 'bid'}. Give a limit after @."
            )
        limit = Limit(best[0])
    order = Order(
        desk.firm, bond.market, bond.isin, line.side, line.size, line.type, limit.price, limit.yield_
    )
    kind = "fill or kill" if line.type == "fok" else "fill and kill"
    return _sending(desk, order, f"{line.side.title()} {line.size:,} {bond.name} at {_limit(limit)}, {kind}.")


async def _quote(desk: Desk, verb: str, rest: str) -> Plan:
    line = parse_quote(verb, rest)
    bond = named_bond(desk, line.bond)
    bid, ask = (
        side and QuoteSide(side[1], side[0].price, line.show, side[0].yield_) for side in (line.bid, line.ask)
    )
    parts = [
        f"{name} {side[1]:,} at {_limit(side[0])}" if side else f"no {name}"
        for name, side in (("bid", line.bid), ("ask", line.ask))
    ]
    shown = f", showing {line.show:,}" if line.show is not None else ""
    plan = _sending(
        desk,
        Quote(desk.firm, desk.market, bond.isin, bid, ask),
        f"Quote {bond.name}: {', '.join(parts)}{shown}.",
    )
    return replace(
        plan,
        warning=await crossing_warning(desk, bond, bid.price if bid else None, ask.price if ask else None),
    )


async def _request(desk: Desk, verb: str, rest: str) -> Plan:
    line = parse_order(verb, rest)
    if line.limit or line.type == "fok":
        raise InputError("A request for quotes has no price and no order type. Leave them out.")
    bond = named_bond(desk, line.bond)
    return await _asking(
        desk, AskedLeg(line.side, line.size, bond.isin), f"{line.side} {line.size:,} {bond.name}"
    )


async def _repo(desk: Desk, verb: str, rest: str) -> Plan:
    assert desk.repo
    words, at, rate = rest.partition("@")
    if at and "repo_orders" not in desk.layout.actions:
        raise InputError(
            f"{desk.status.name} has no order book. Leave out the @ and the rate to ask for quotes."
        )
    leg = parse_repo_leg(
        f"{verb} {words}", desk.repo, desk.bonds.values(), desk.now.date(), desk.selection.contract
    )
    assert leg.contract
    contract = (await desk.ask(CalculateRepo(desk.market, leg.contract, leg.size, Decimal(0)))).contract
    what = f"{REPO_VERBS[leg.side]} cash against {leg.size:,} {desk.names.contract(contract)}"
    if not at:
        return await _asking(desk, leg, what)
    order = RepoOrder(desk.firm, desk.market, leg.contract, leg.side, leg.size, "fak", parse_rate(rate))
    plan = _sending(desk, order, f"An order to {what} at {order.rate}% or better.")
    doubt = far_from_mid(order.rate, await mid_rate(desk, leg.contract))
    return replace(plan, warning=[Span(doubt, "warn")] if doubt else (), doubt=doubt)


async def _asking(desk: Desk, leg: AskedLeg, what: str) -> Plan:
    dealers = (await dealers_field(desk)).values
    request = RequestQuotes(desk.firm, desk.market, "outright", dealers, (leg,))
    return Plan(f"Ask {listed(dealers, 'and')} for a quote to {what}.", lambda: send_request(desk, request))


async def _pull(desk: Desk, _: str, rest: str) -> Plan:
    if rest.lower() == "all":
        return Plan("Pull all your quotes, in every market.", lambda: pull_all(desk))
    bond = named_bond(desk, rest)
    return _sending(desk, Withdraw(desk.firm, desk.market, bond.isin), f"Pull your quote on {bond.name}.")


async def _speed(desk: Desk, _: str, rest: str) -> Plan:
    speed = float(parse_number(rest.rstrip("x×"), "speed", "10"))
    if not 0 < speed <= MAX_SPEED:
        raise InputError(f"Give a speed above 0 and up to {MAX_SPEED}. Space pauses.")

    async def run() -> None:
        await desk.steer(speed=speed, paused=False)

    return Plan(f"Run the market at {speed:g} times real time.", run)


async def _jump(desk: Desk, _: str, rest: str) -> Plan:
    to = jump_target(desk.now, rest)

    async def run() -> None:
        await desk.steer(jump=(desk.now, to))

    return Plan(f"Run the market on to {to:%a %d %b %H:%M}.", run)


async def _find(desk: Desk, _: str, rest: str) -> Plan:
    async def run() -> None:
        desk.selection.search = rest
        desk.say(f"{counted(len(desk.bonds_in_view()), 'bond')} in view. Esc shows every bond again.")

    return Plan(f'Show the bonds that match "{rest}".', run)


async def pull_all(desk: Desk) -> None:
    await desk.send(WithdrawAll(desk.firm))
    desk.say("All your quotes are pulled, in every market.", "done")


def named_bond(desk: Desk, words: str) -> ListedBond:
    return one_bond(words, desk.bonds.values()) if words else desk.bond()


def _sending(desk: Desk, command: Command, meaning: str) -> Plan:
    async def run() -> None:
        await desk.send(command)
        desk.selection.choose(command)

    return Plan(meaning, run)


def _limit(limit: Limit) -> str:
    return str(limit.price) if limit.price is not None else f"a yield of {limit.yield_}%"


VERBS: dict[str, dict[str, Planner]] = {
    "orders": dict.fromkeys(ORDER_VERBS, _order),
    "quotes": {**dict.fromkeys(QUOTE_VERBS, _quote), "pull": _pull},
    "requests": dict.fromkeys(("buy", "sell", "b", "s"), _request),
    "repo_requests": dict.fromkeys(("borrow", "lend", "buy", "sell"), _repo),
    "repo_orders": dict.fromkeys(("borrow", "lend", "buy", "sell"), _repo),
    "clock": {"speed": _speed, "jump": _jump},
    "bonds": {"find": _find},
}
