"""Orders and quotes in the command bar."""

from dataclasses import replace

from engine.model.book import Order, Quote, QuoteSide, Withdraw, WithdrawAll
from engine.model.refusal import InputError
from mtstui.desk.desk import Desk
from mtstui.desk.verbs import Plan, named_bond, sending, verb
from mtstui.features.common.pricing import crossing_warning
from mtstui.typed.numbers import Limit
from mtstui.typed.shorthand import ORDER_VERBS, QUOTE_VERBS, parse_order, parse_quote


@verb(
    "orders",
    ORDER_VERBS,
    ("buy {size} {bond} @ {ask} fok", "an order; sell works the same way"),
    ("sell {size}", "the selected bond, at the best price"),
    ("buy {size} {bond} @ 3.35%", "a limit given as a yield"),
)
async def _order(desk: Desk, word: str, rest: str) -> Plan:
    line = parse_order(word, rest)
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
    return sending(desk, order, f"{line.side.title()} {line.size:,} {bond.name} at {_limit(limit)}, {kind}.")


@verb(
    "quotes",
    QUOTE_VERBS,
    ("quote {size} @ {bid}/{ask}", "two sides; 5mx3m for unequal sizes"),
    ("bid 10m @ {bid} show 2m", "one side, part hidden; also offer"),
)
async def _quote(desk: Desk, word: str, rest: str) -> Plan:
    line = parse_quote(word, rest)
    bond = named_bond(desk, line.bond)
    bid, ask = (
        side and QuoteSide(side[1], side[0].price, line.show, side[0].yield_) for side in (line.bid, line.ask)
    )
    parts = [
        f"{name} {side[1]:,} at {_limit(side[0])}" if side else f"no {name}"
        for name, side in (("bid", line.bid), ("ask", line.ask))
    ]
    shown = f", showing {line.show:,}" if line.show is not None else ""
    plan = sending(
        desk,
        Quote(desk.firm, desk.market, bond.isin, bid, ask),
        f"Quote {bond.name}: {', '.join(parts)}{shown}.",
    )
    return replace(
        plan,
        warning=await crossing_warning(desk, bond, bid.price if bid else None, ask.price if ask else None),
    )


@verb("quotes", ["pull"], ("pull {bond}, pull all", "withdraw quotes"))
async def _pull(desk: Desk, _: str, rest: str) -> Plan:
    if rest.lower() == "all":
        return Plan("Pull all your quotes, in every market.", lambda: pull_all(desk))
    bond = named_bond(desk, rest)
    return sending(desk, Withdraw(desk.firm, desk.market, bond.isin), f"Pull your quote on {bond.name}.")


async def pull_all(desk: Desk) -> None:
    await desk.send(WithdrawAll(desk.firm))
    desk.say("All your quotes are pulled, in every market.", "done")


def _limit(limit: Limit) -> str:
    return str(limit.price) if limit.price is not None else f"a yield of {limit.yield_}%"
