"""The small words that everything else is written in."""

from decimal import ROUND_HALF_UP, Context, Decimal
from typing import Literal

Side = Literal["buy", "sell"]
Phase = Literal["pre_market", "offer", "open", "split_definition", "closed"]  # in the day's order

OPERATOR = "OPS"
CCP = "CCP"
MILLION = 1_000_000
_ROOMY = Context(prec=200)  # so that even an absurd figure can be rounded


def opposite(side: Side) -> Side:
    return "sell" if side == "buy" else "buy"


def rounded(value: Decimal | float, places: int) -> Decimal:
    """Round half up, as the markets do, and never to a negative zero."""
    return Decimal(value).quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP, _ROOMY) + 0


def cents(value: Decimal) -> Decimal:
    # A day count such as 61/366 has no finite decimal, which can leave an exact half cent a hair short.
    return rounded(rounded(value, 9), 2)
