"""The command bar's trading shorthand: VERB SIZE BOND @ PRICE OPTIONS."""

import re
from dataclasses import dataclass

from engine.model.book import OrderType
from engine.model.refusal import InputError
from engine.model.values import Side
from mtstui.typed.numbers import Limit, both_sides, parse_limit, parse_size

ORDER_VERBS: dict[str, Side] = {
    "buy": "buy",
    "b": "buy",
    "lift": "buy",
    "sell": "sell",
    "s": "sell",
    "hit": "sell",
}
QUOTE_VERBS = ("quote", "q", "bid", "offer", "ask")

_SPACED_UNIT = re.compile(r"(?<=[0-9]) (?=(k|m|mm|mn|mio|mln|bn|%)( |$))")


@dataclass(frozen=True)
class OrderLine:
    side: Side
    size: int
    bond: str  # empty for the selected one
    limit: Limit | None  # None for the best price
    type: OrderType


@dataclass(frozen=True)
class QuoteLine:
    bond: str
    bid: tuple[Limit, int] | None
    ask: tuple[Limit, int] | None
    show: int | None


def parse_order(verb: str, rest: str) -> OrderLine:
    words = _words(rest)
    types = {word for word in words if word in ("fak", "fok")}
    if len(types) > 1:
        raise InputError("An order is either fak or fok. Leave one out.")
    size, bond, price = _parts([word for word in words if word not in types], f"{verb} 5m BOND @ 101.27 fok")
    limit = None if price is None else parse_limit(price)
    return OrderLine(ORDER_VERBS[verb], parse_size(size), bond, limit, "fok" if "fok" in types else "fak")


def parse_quote(verb: str, rest: str) -> QuoteLine:
    two_sided = verb in ("quote", "q")
    example = f"{verb} 5m BOND @ {'101.22/101.28' if two_sided else '101.22'} show 2m"
    words, show = _words(rest), None
    if words[-2:-1] == ["show"]:
        words, show = words[:-2], parse_size(words[-1])
    size, bond, price = _parts(words, example)
    sizes, prices = re.split("[x/]", size), (price or "").split("/")
    if price is None or len(prices) != 1 + two_sided or len(sizes) > len(prices):
        raise InputError(f"Give {'a bid and an ask' if two_sided else 'one price'} after @, like: {example}")
    prices = list(both_sides(price)) if two_sided else prices
    first, last = ((parse_limit(prices[end]), parse_size(sizes[end])) for end in (0, -1))
    return QuoteLine(bond, None if verb in ("offer", "ask") else first, None if verb == "bid" else last, show)


def _words(text: str) -> list[str]:
    spaced = " ".join(text.lower().replace("@", " @ ").split())
    return ["@" if word == "at" else word for word in _SPACED_UNIT.sub("", spaced).split()]


def _parts(words: list[str], example: str) -> tuple[str, str, str | None]:
    at = words.index("@") if "@" in words else len(words)
    if not at:
        raise InputError(f"Give the size first, like: {example}")
    if re.fullmatch("[0-9.,]+", words[0]) and at > 1 and not words[1][0].isalpha():
        raise InputError(
            f'It is not clear where the size ends in "{" ".join(words[:2])}". Give it a unit, like 5m.'
        )
    return words[0], " ".join(words[1:at]), " ".join(words[at + 1 :]) if at < len(words) else None
