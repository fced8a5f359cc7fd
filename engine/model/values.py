"""The small words that everything else is written in."""

from decimal import ROUND_HALF_UP, Context, Decimal
from functools import cache
from typing import Literal

Side = Literal["buy", "sell"]
Phase = Literal["pre_market", "offer", "open", "split_definition", "closed"]  # in the day's order

OPERATOR = "OPS"
CCP = "CCP"
MILLION = 1_000_000
_ROOMY = Context(prec=200)  # so that even an absurd figure can be rounded
_CENT, _NINE_PLACES = Decimal("1e-2"), Decimal("1e-9")


def opposite(side: Side) -> Side:
    return "sell" if side == "buy" else "buy"


def rounded(value: Decimal | float, places: int) -> Decimal:
    """Round half up, as the markets do, and never to a negative zero."""
    return Decimal(value).quantize(_last_place(places), ROUND_HALF_UP, _ROOMY) + 0


@cache
def _last_place(places: int) -> Decimal:
    return Decimal(1).scaleb(-places)


def cents(value: Decimal) -> Decimal:
    # A day count such as 61/366 has no finite decimal, which can leave an exact half cent a hair short.
    return value.quantize(_NINE_PLACES, ROUND_HALF_UP, _ROOMY).quantize(_CENT, ROUND_HALF_UP, _ROOMY) + 0
