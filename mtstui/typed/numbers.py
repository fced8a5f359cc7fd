"""Sizes, prices and yields, with a decimal point or a decimal comma."""

import re
from dataclasses import dataclass
from decimal import Decimal

from engine.model.refusal import InputError
from engine.model.values import MILLION

_UNITS = {
    "k": 1_000,
    "m": MILLION,
    "mm": MILLION,
    "mn": MILLION,
    "mio": MILLION,
    "mln": MILLION,
    "bn": 1_000 * MILLION,
}
_SIZE = re.compile(r"([0-9][0-9.,' _]*|[.,][0-9]+)([a-z]*)")
_PLAIN = re.compile(r"[0-9]{1,15}([.,][0-9]{0,12})?|[.,][0-9]{1,12}")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([.,' _])[0-9]{3}(\1[0-9]{3}){0,4}")
_ONE_MARK = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_WIDEST_POINTS = 5  # so 99.5/100 is a whole price, and 84.7/95 is not
_SMALLEST_NOMINAL = 1_000  # no market takes less, so a smaller bare number can only mean millions


@dataclass(frozen=True)
class Limit:
    """A price or a yield, whichever was typed."""

    price: Decimal | None = None
    yield_: Decimal | None = None


def parse_size(text: str) -> int:
    """5m, 2,5mm, 500k, 1,000,000 and 1.000.000 all work. A bare 5 is 5m."""
    typed = _tidy(text)
    match = _SIZE.fullmatch(typed)
    if not match or (match[2] and match[2] not in _UNITS):
        raise InputError(f"{_quoted(text)} is not a size. Type it like 5m, 2.5m, 500k or 1,000,000.")
    digits, unit = match[1].strip(), match[2]
    if _ONE_MARK.fullmatch(digits) and (unit or "." in digits):
        as_decimal, as_group = Decimal(digits.replace(",", ".")), int(re.sub("[.,]", "", digits))
        scale = _UNITS.get(unit, MILLION)
        either, other = int(as_decimal * scale), as_group * (scale if unit else 1)
        raise InputError(
            f"{_quoted(text)} could mean {either:,} or {other:,}. Type the one you mean in full."
        )
    if _GROUPED.fullmatch(digits):
        number = Decimal(re.sub("[^0-9]", "", digits))
    elif _PLAIN.fullmatch(digits):
        number = Decimal(digits.replace(",", "."))
    else:
        raise InputError(
            f"The digits of {_quoted(text)} are not in groups of three. Type it like 5m or 1,000,000."
        )
    size = number * (_UNITS[unit] if unit else MILLION if number < _SMALLEST_NOMINAL else 1)
    if size >= 10**15:
        raise InputError(f"{_quoted(text)} is too large to be a size.")
    if size % 1:
        raise InputError(f"{_quoted(text)} is not a whole nominal amount. Type it like 5m or 1,000,000.")
    return int(size)


def parse_number(text: str, what: str, example: str) -> Decimal:
    """A signed decimal. No price or rate is large enough for a comma to mark thousands."""
    typed = _tidy(text)
    if not _PLAIN.fullmatch(typed[1:] if typed[:1] in ("+", "-") else typed):
        raise InputError(f"{_quoted(text)} is not a {what}. Type it like {example}.")
    return Decimal(typed.replace(",", "."))


def parse_rate(text: str) -> Decimal:
    return parse_number(text.strip().removesuffix("%"), "rate", "2.025")


def both_rates(text: str) -> tuple[str, str]:
    """A repo's bid is the higher rate, so 2.03/01 is 2.03 and 2.01, and 2.01/98 passes the figure downwards."""
    bid, _, ask = (part.strip().removesuffix("%") for part in text.partition("/"))
    high, decimals = parse_rate(bid), len(re.split("[.,]", bid + ".")[1])
    if not (decimals and re.fullmatch("[0-9]{2,4}", ask)):
        return bid, ask
    tick = Decimal(1).scaleb(-max(decimals, len(ask)))
    figure = tick * 10 ** len(ask)
    near = abs(high) // figure * figure + int(ask) * tick
    if high <= 0:
        return bid, f"{-(near if near > -high else near + figure):f}"
    if near < high:
        return bid, f"{near:f}"
    return bid, f"{near - figure if near >= figure else -near:f}"


def parse_margin(text: str) -> Decimal:
    return parse_number(text.strip().lower().removesuffix("bp"), "number of basis points", "0.5")


def parse_limit(text: str) -> Limit:
    """101.25 is a price; 3.25% and y3.25 are yields."""
    typed = _tidy(text)
    if typed.endswith("%") or typed.startswith("y"):
        return Limit(yield_=parse_number(typed.removeprefix("y").removesuffix("%"), "yield", "3.25%"))
    return Limit(price=parse_number(text, "price", "101.25, or 3.25% for a yield"))


def _tidy(text: str) -> str:
    return " ".join(text.lower().replace("−", "-").replace("’", "'").split())


def _quoted(text: str) -> str:
    return f'"{text.strip()}"' if text.strip() else "An empty field"


def parse_whole(text: str, what: str, example: str) -> int:
    digits = text.strip().replace(",", "")
    if not (digits.isascii() and digits.isdigit() and len(digits) <= 15):
        raise InputError(f"{_quoted(text)} is not a {what}. Type a whole number, such as {example}.")
    return int(digits)


def parse_share(text: str, whole: int) -> int:
    """A size, or a part of `whole` such as 50%."""
    if not text.strip().endswith("%"):
        return parse_size(text)
    percent = parse_number(text.strip()[:-1], "percentage", "50%")
    if not 0 <= percent <= 100:
        raise InputError(f"{_quoted(text)} is not a share. Type from 0% to 100%, or a size like 2m.")
    return int(whole * percent / 100)


def both_sides(text: str) -> tuple[str, str]:
    """A bid and an ask, each in full. 103.70/80 gives the ask's last digits, and 103.95/05 passes the figure."""
    bid, _, ask = (part.strip() for part in text.partition("/"))
    if ask.endswith("%") and not bid.endswith("%") and re.search("[.,]", ask):
        return f"{bid}%", ask
    if not (_PLAIN.fullmatch(bid) and re.fullmatch("[0-9]{1,4}", ask)):
        return bid, ask
    low, decimals = Decimal(bid.replace(",", ".")), len(re.split("[.,]", bid + ".")[1])
    if not decimals or (len(ask) > decimals and low <= int(ask) <= low + _WIDEST_POINTS):
        return bid, ask
    tick = Decimal(1).scaleb(-max(decimals, len(ask)))
    figure = tick * 10 ** len(ask)
    high = low // figure * figure + int(ask) * tick
    return bid, f"{high if high > low else high + figure:f}"
