"""Finding bonds by the words a trader uses: "btp jul34", "3.85 34", "BTPS 3.85 07/01/34", or part of an ISIN."""

import re
from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from engine.model.market import ListedBond
from engine.model.reference import Instrument
from engine.model.refusal import InputError
from engine.model.wording import listed

_NUMBER = re.compile(r"[0-9]{1,2}(\.[0-9]{1,4})?")
_SHORTEST_ISIN_PART = 5
_NAMED_AT_MOST = 4
_FRACTION = re.compile(r"(?<![0-9./])([0-9]{1,2}) ([1-7])/([248])(?![0-9/])")
_GLYPHS = {glyph: f" {eighths}/8" for eighths, glyph in enumerate("⅛¼⅜½⅝¾⅞", 1)}
_DATE_FORMS = (
    "%m/%d/%y",
    "%d/%m/%y",
    "%m/%d/%Y",
    "%d/%m/%Y",
    "%d.%m.%y",
    "%d.%m.%Y",
    "%Y-%m-%d",
    "%d-%b-%y",
    "%d-%b-%Y",
)
# The tickers on a dealer's screen, with the state that each stands for.
_BOND_TICKERS = {
    "btps": "IT", "dbr": "DE", "obl": "DE", "bko": "DE", "frtr": "FR", "spgb": "ES", "bgb": "BE", "nether": "NL",
    "ragb": "AT", "pgb": "PT", "irish": "IE", "rfgb": "FI", "ggb": "GR", "ukt": "GB",
}  # fmt: skip
_BILL_TICKERS = {"bots": "IT", "bubill": "DE", "btf": "FR", "sglt": "ES", "bgtb": "BE", "dtb": "NL"}


def matching(text: str, bonds: Iterable[ListedBond]) -> list[ListedBond]:
    """The bonds that every word fits, in whole or as a beginning."""
    words = _words(text)
    return [bond for bond in bonds if all(_fit(word, bond) for word in words)]


def one_bond(text: str, bonds: Iterable[ListedBond]) -> ListedBond:
    bonds = list(bonds)
    if not (found := _best_matches(text, bonds)):
        how = f' Name one like "{shorthand_for(bonds[0], bonds)}", or give its ISIN.' if bonds else ""
        raise InputError(f'No bond here matches "{text}".{how}')
    if len(found) > 1:
        names = [bond.name for bond in found[:_NAMED_AT_MOST]]
        names += [f"{len(found) - _NAMED_AT_MOST} more"] if len(found) > _NAMED_AT_MOST else []
        raise InputError(f'"{text}" could be {listed(names)}. Add the coupon or the month.')
    return found[0]


def shorthand_for(bond: ListedBond, bonds: Iterable[ListedBond]) -> str:
    """Few words that find this bond and no other."""
    bonds, name = list(bonds), bond.name.lower().replace("*", "").split()
    dated = [*name[:1], f"{bond.instrument.maturity:%b%y}".lower()]
    ways = (" ".join(dated), " ".join(name))
    return next((way for way in ways if way[:1].isalpha() and _best_matches(way, bonds) == [bond]), bond.isin)


def _best_matches(text: str, bonds: Iterable[ListedBond]) -> list[ListedBond]:
    found = matching(text, bonds)
    # "btp" also begins "btpei", so whole words win.
    return [bond for bond in found if all(_fit(word, bond) == 2 for word in _words(text))] or found


def _words(text: str) -> list[str]:
    text = " ".join("".join(_GLYPHS.get(letter, letter) for letter in text.lower()).split())
    text = _FRACTION.sub(lambda coupon: str(int(coupon[1]) + int(coupon[2]) / int(coupon[3])), text)
    words = text.replace(",", ".").replace("%", "").replace("€", "e").split()
    return words[:-1] if len(words) > 1 and words[-1] in ("govt", "corp") else words


def _is_ticker(word: str, terms: Instrument) -> bool:
    if terms.kind in ("cct", "ctz"):
        return word == ("ccts" if terms.kind == "cct" else "ictz")
    return (_BILL_TICKERS if terms.kind == "bot" else _BOND_TICKERS).get(word) == terms.country


def _fit_date(word: str, maturity: date) -> int:
    """The day or the month may come first, as the coupon and the issuer settle which was meant."""
    if not (word[0].isdigit() and re.search("[/-]|[.].*[.]", word)):
        return 0
    typed = re.sub(r"(?<![0-9])([0-9])(?=[/.-])", r"0\1", word)
    forms = [maturity.strftime(form).lower() for form in _DATE_FORMS]
    return 2 if typed in forms else int(any(form.startswith(typed) for form in forms))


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
    if (
        word in whole
        or (_NUMBER.fullmatch(word) and Decimal(word) == terms.coupon)
        or _is_ticker(word, terms)
    ):
        return 2
    return _fit_date(word, maturity) or int(
        any(part.startswith(word) for part in whole) or (len(word) >= _SHORTEST_ISIN_PART and word in isin)
    )
