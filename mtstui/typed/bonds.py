"""Finding bonds by the words a trader uses: "btp jul34", "3.85 34", "bund 2035", or part of an ISIN."""

import re
from collections.abc import Iterable
from decimal import Decimal

from engine.model.market import ListedBond
from engine.model.refusal import InputError
from engine.model.wording import listed

_NUMBER = re.compile(r"[0-9]{1,2}(\.[0-9]{1,4})?")
_SHORTEST_ISIN_PART = 5
_NAMED_AT_MOST = 4


def matching(text: str, bonds: Iterable[ListedBond]) -> list[ListedBond]:
    """The bonds that every word fits, in whole or as a beginning."""
    words = _words(text)
    return [bond for bond in bonds if all(_fit(word, bond) for word in words)]


def one_bond(text: str, bonds: Iterable[ListedBond]) -> ListedBond:
    found = matching(text, bonds)
    # "btp" also begins "btpei", so whole words win.
    found = [bond for bond in found if all(_fit(word, bond) == 2 for word in _words(text))] or found
    if not found:
        raise InputError(f'No bond here matches "{text}". Name one like "btp jul34", or give its ISIN.')
    if len(found) > 1:
        names = [bond.name for bond in found[:_NAMED_AT_MOST]]
        names += [f"{len(found) - _NAMED_AT_MOST} more"] if len(found) > _NAMED_AT_MOST else []
        raise InputError(f'"{text}" could be {listed(names)}. Add the coupon or the month.')
    return found[0]


def _words(text: str) -> list[str]:
    return text.lower().replace(",", ".").replace("%", "").replace("€", "e").split()


def _fit(word: str, bond: ListedBond) -> int:
    """2 for a whole word, 1 for a beginning, 0 for no fit."""
    terms, name, isin = bond.instrument, bond.name.lower().split(), bond.isin.lower()
    maturity = terms.maturity
    whole = (
        *name,
        name[-1][:3],
        isin,
        isin[:2],
        terms.kind,
        f"{maturity:%Y}",
        f"{maturity:%y}",
        f"{maturity:%m/%y}",
        f"{maturity:%b%y}".lower(),  # which a name from a user's own list may lack
    )
    if word in whole or (_NUMBER.fullmatch(word) and Decimal(word) == terms.coupon):
        return 2
    return int(
        any(part.startswith(word) for part in whole) or (len(word) >= _SHORTEST_ISIN_PART and word in isin)
    )
