"""How figures read on screen."""

from datetime import timedelta
from decimal import Decimal

from engine.model.negotiation import ShownSide
from engine.model.trades import Trade
from engine.model.values import MILLION, rounded
from engine.model.wording import size_text

MINUS = "−"


def places(tick: Decimal) -> int:
    return max(-int(tick.as_tuple().exponent), 0)


def number(value: Decimal | float | None, decimals: int, signed: bool = False) -> str:
    if value is None:
        return ""
    value = rounded(value, decimals)
    return f"{value:{'+' if signed and value else ''},.{decimals}f}".replace("-", MINUS)


def price(value: Decimal | None, signed: bool = False) -> str:
    """Three decimals' room, so that the points line up whichever tick a bond has."""
    if value is None:
        return ""
    return f"{number(value, 2, signed)} " if places(value) <= 2 else number(value, 3, signed)


def millions(size: int | None, signed: bool = False) -> str:
    """One decimal, or three where fewer would hide part of the size."""
    if size is None:
        return ""
    return number(Decimal(size) / MILLION, 3 if size % 100_000 else 1, signed)


def nominal(size: int, signed: bool = False) -> str:
    """In millions, with room for three decimals so that the points line up."""
    text = millions(size, signed)
    return text + " " * (3 - len(text.partition(".")[2]))


def money(value: Decimal | None) -> str:
    return number(value, 0, signed=True)


def sign_tone(value: Decimal | float | None) -> str:
    return "" if not value else "up" if value > 0 else "down"


def countdown(span: timedelta) -> str:
    seconds = max(-int(-span.total_seconds() // 1), 0)
    hours, minutes = seconds // 3600, seconds // 60 % 60
    if hours >= 48:
        return f"{hours // 24}d{hours % 24:02}h"
    return f"{hours}h{minutes:02}" if hours else f"{minutes}m{seconds % 60:02}" if minutes else f"{seconds}s"


def against_mid(trade: Trade, firm: str) -> Decimal | None:
    """What a negotiated trade gained the firm, or cost it, against the mid of the moment."""
    if trade.mid is None:
        return None
    return (trade.mid - trade.price) * trade.size / 100 * (1 if trade.bought_by(firm) else -1)


def size_range(shown: ShownSide | None) -> str:
    if shown is None or not (shown.min_size or shown.max_size):
        return "any size"
    if shown.min_size and shown.max_size:
        return f"{size_text(shown.min_size)}–{size_text(shown.max_size)}"
    return f"{'from' if shown.min_size else 'up to'} {size_text(shown.min_size or shown.max_size or 0)}"
