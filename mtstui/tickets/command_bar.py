"""The command bar. It says what it understood before Enter sends anything."""

from collections.abc import Awaitable, Callable, Sequence
from dataclasses import dataclass

from engine.model.base import Command
from engine.model.book import Order, Quote, QuoteSide, Withdraw, WithdrawAll
from engine.model.market import ListedBond
from engine.model.refusal import InputError
from engine.model.wording import did_you_mean
from mtstui.client.interface import MAX_SPEED
from mtstui.desk import Desk
from mtstui.tickets.prompts import jump_target
from mtstui.tickets.ticket import Ticket
from mtstui.typed.bonds import one_bond
from mtstui.typed.numbers import Limit, parse_number
from mtstui.typed.shorthand import ORDER_VERBS, QUOTE_VERBS, parse_order, parse_quote
from mtstui.widgets.fields import Field, TextField
from mtstui.widgets.spans import Line, Span

EXAMPLES = (
    ("buy 5m btp jul34 @ 101.27 fok", "an order; sell works the same way"),
    ("sell 2m", "the selected bond, at the best price"),
    ("buy 5m btp jul34 @ 3.35%", "a limit given as a yield"),
    ("quote 5m @ 101.22/101.28", "two sides; 5mx3m for unequal sizes"),
    ("bid 10m @ 101.20 show 2m", "one side, part hidden; also offer"),
    ("pull btp jul34, pull all", "withdraw quotes"),
    ("speed 60, jump 14:30, find bot", "the clock, and the list of bonds"),
)


@dataclass(frozen=True)
class Plan:
    meaning: str
    run: Callable[[], Awaitable[object]]


Planner = Callable[[Desk, str, str], Awaitable[Plan]]


class CommandBar(Ticket):
    def __init__(self, desk: Desk, action_titles: dict[str, str]) -> None:
        self._line = TextField("", "", 70, desk.layout.example)
        self._actions = action_titles
        self._recalled = len(desk.typed)
        super().__init__(desk, "Command", [[self._line]])

    def key_hints(self) -> list[tuple[str, str]]:
        return [("↑↓", "History")]

    async def preview(self) -> Sequence[Line | str]:
        if not self._line.text.strip():
            return [[Span("Type a command in a trader's shorthand. ? lists them.", "dim")]]
        return [(await self._plan()).meaning]

    async def submit(self) -> None:
        if text := self._line.text.strip():
            self.desk.typed += [] if self.desk.typed[-1:] == [text] else [text]
            self._recalled = len(self.desk.typed)
            await (await self._plan()).run()

    def step(self, field: Field, direction: int) -> bool:
        typed = [*self.desk.typed, ""]
        self._recalled = max(min(self._recalled - direction, len(typed) - 1), 0)
        self._line.set("")
        self._line.insert(typed[self._recalled])
        return True

    async def _plan(self) -> Plan:
        verb, _, rest = self._line.text.strip().partition(" ")
        verb, rest = verb.lower(), rest.strip()
        if not rest and verb in self._actions:
            return Plan(f"{self._actions[verb]}.", lambda: self.desk.shell.run_action_named(verb))
        if verb not in PLANNERS:
            hint = did_you_mean(verb, [*PLANNERS, *self._actions]) or " Press ? for the list."
            raise InputError(f'There is no command "{verb}".{hint}')
        return await PLANNERS[verb](self.desk, verb, rest)


async def _order(desk: Desk, verb: str, rest: str) -> Plan:
    line = parse_order(verb, rest)
    bond, limit = named_bond(desk, line.bond), line.limit
    if limit is None:
        best = (await desk.touch(bond))[line.side == "buy"]
        if best is None:
            raise InputError(
                f"{bond.name} has no {'ask' if line.side == 'buy' else 'bid'}. Give a limit after @."
            )
        limit = Limit(best[0])
    order = Order(
        desk.firm, desk.market, bond.isin, line.side, line.size, line.type, limit.price, limit.yield_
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
    return _sending(
        desk,
        Quote(desk.firm, desk.market, bond.isin, bid, ask),
        f"Quote {bond.name}: {', '.join(parts)}{shown}.",
    )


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
        desk.client.pace.speed, desk.client.pace.paused = speed, False

    return Plan(f"Run the market at {speed:g} times real time.", run)


async def _jump(desk: Desk, _: str, rest: str) -> Plan:
    to = jump_target(desk.now, rest)

    async def run() -> None:
        desk.client.pace.jump = desk.now, to

    return Plan(f"Run the market on to {to:%a %d %b %H:%M}.", run)


async def _find(desk: Desk, _: str, rest: str) -> Plan:
    async def run() -> None:
        desk.search = rest

    return Plan(f'Show the bonds that match "{rest}".', run)


async def pull_all(desk: Desk) -> None:
    await desk.send(WithdrawAll(desk.firm))
    desk.say("All your quotes are pulled, in every market.", "done")


def named_bond(desk: Desk, words: str) -> ListedBond:
    return one_bond(words, desk.bonds.values()) if words else desk.bond()


def _sending(desk: Desk, command: Command, meaning: str) -> Plan:
    async def run() -> None:
        await desk.send(command)
        desk.isin = getattr(command, "isin", desk.isin)

    return Plan(meaning, run)


def _limit(limit: Limit) -> str:
    return str(limit.price) if limit.price is not None else f"a yield of {limit.yield_}%"


PLANNERS: dict[str, Planner] = {
    **dict.fromkeys(ORDER_VERBS, _order),
    **dict.fromkeys(QUOTE_VERBS, _quote),
    "pull": _pull,
    "speed": _speed,
    "jump": _jump,
    "find": _find,
}
