"""How sizes, roles and lists read in a sentence."""

from collections.abc import Iterable, Iterator
from decimal import Decimal
from difflib import get_close_matches
from itertools import count

from engine.model.values import MILLION


def size_text(size: int) -> str:
    """2,500,000 reads "2.5m". Smaller and odd sizes are written out, so nothing is rounded."""
    if abs(size) >= MILLION // 10 and size % 10_000 == 0:
        return f"{(Decimal(size) / MILLION).normalize():,f}m"
    return f"{size:,}"


def role_text(role: str) -> str:
    return role.replace("mid_price", "mid-price").replace("_", " ").title()


def listed(items: Iterable[str], last: str = "or") -> str:
    *most, final = list(items) or [""]
    return f"{', '.join(most)} {last} {final}" if most else final


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """A sentence to append to an error, or nothing if no choice is close."""
    by_lower = {choice.lower(): choice for choice in choices}
    close = get_close_matches(word.lower(), by_lower, n=1)
    return f' Did you mean "{by_lower[close[0]]}"?' if close else ""


def suggestion(word: str, choices: Iterable[str]) -> str:
    """As `did_you_mean`, but lists the choices if none is close."""
    choices = list(dict.fromkeys(choices))
    return did_you_mean(word[:64], choices) or (f" Use {listed(choices)}." if choices else "")


def full_stop(text: str) -> str:
    """For a sentence that ends in someone's own words, which may have their own stop."""
    text = text.rstrip()
    return text if text.endswith((".", "?", "!", "…")) else f"{text}."


def printable(text: str) -> str:
    """With spaces for control characters, which must not reach a terminal."""
    return text if text.isprintable() else "".join(char if char.isprintable() else " " for char in text)


def numbered(name: str) -> Iterator[str]:
    """The name, then name-2, name-3 and so on, for finding one that is free."""
    yield name
    yield from (f"{name}-{number}" for number in count(2))
