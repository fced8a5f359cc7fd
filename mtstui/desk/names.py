"""Bonds, contracts and legs by the names that traders use."""

import re
from calendar import month_abbr
from collections.abc import Mapping, Sequence

from engine.model.contract import DatedContract
from engine.model.market import ListedBond
from engine.model.rfq import Leg, RfqKind
from engine.model.values import CCP, Side, opposite
from engine.model.wording import size_text
from mtstui.widgets.spans import clipped

# A repo's sides by what they do with cash, since "buy" and "sell" are what beginners get backwards.
REPO_VERBS: dict[Side, str] = {"sell": "borrow", "buy": "lend"}

_TERMS = re.compile(r" [0-9]+\.[0-9]+ [A-Z][a-z]{2}[0-9]{2}( \w{4})?$")
_SHORTEST_ISSUER = 4
_COUPON = re.compile(r" [0-9]+\.[0-9]+(?= [A-Z][a-z]{2}[0-9]{2})")
_PACKAGE_LEG = re.compile(r" ([+−]\S+) .*?([A-Z][a-z]{2}[0-9]{2})")
_BROKEN_DATES = re.compile(r"\b([0-9]{2})([A-Z][a-z]{2})–([0-9]{2})([A-Z][a-z]{2})\b")
_ISSUER = re.compile(r"(\S+) (?=[A-Z][a-z]{2}[0-9]{2})")
_NAMED_LEGS = 3


def clipped_name(name: str, width: int) -> str:
    """The issuer gives way, as the coupon and the maturity tell its bonds apart: "Unibai… 1.375 Apr28"."""
    terms = _TERMS.search(name)
    if terms and len(name) > width and (room := width - len(terms[0])) >= _SHORTEST_ISSUER:
        return clipped(name[: terms.start()], room) + terms[0]
    return clipped(name, width)


def clipped_terms(terms: str, width: int) -> str:
    """What `Names` makes of a leg or a request, in fewer words rather than cut short."""
    kind, _, subjects = terms.partition(": ")
    if kind.lower().startswith("list of "):
        names = subjects.partition(" and ")[0].split(", ")
        shorter = [*(f"{kind}: {', '.join(names[:n])}, …" for n in range(len(names), 0, -1)), kind]
    elif legs := _PACKAGE_LEG.findall(terms):
        kind = terms.split()[0]
        shorter = [
            _COUPON.sub("", terms),
            " ".join([kind, *map(" ".join, legs)]),
            f"{kind} {'/'.join(maturity for _, maturity in legs)}",
        ]
    else:
        # "you" goes last: without it a dealer could take the side for the client's.
        plain = _COUPON.sub("", terms.replace("registration:", "reg."))
        brief = _BROKEN_DATES.sub(_in_figures, plain.replace("you ", "", 1))
        shorter = [plain, plain.replace("you ", "", 1), brief, _less_issuer(brief, len(brief) - width)]
    return clipped(next((text for text in (terms, *shorter) if len(text) <= width), shorter[-1]), width)


def _in_figures(dates: re.Match[str]) -> str:
    months = list(month_abbr)
    return f"{int(dates[1])}/{months.index(dates[2])}–{int(dates[3])}/{months.index(dates[4])}"


def _less_issuer(terms: str, excess: int) -> str:
    def cut(issuer: re.Match[str]) -> str:
        room = len(issuer[1]) - excess
        return f"{issuer[1][: room - 1]}… " if room > 1 else ""

    return _ISSUER.sub(cut, terms, count=1)


class Names:
    def __init__(self, bonds: Mapping[str, ListedBond]) -> None:
        self._bonds = bonds

    def bond(self, code: str) -> str:
        """A basket's code is its name."""
        return self._bonds[code].name if code in self._bonds else code

    def country(self, isin: str) -> str:
        """The issuer's, which an international ISIN does not show."""
        return self._bonds[isin].instrument.country if isin in self._bonds else isin[:2]

    def contract(self, contract: DatedContract) -> str:
        return f"{self.bond(contract.collateral)} {contract.period}"

    def subject(self, leg: Leg) -> str:
        return self.contract(leg.contract) if leg.contract else self.bond(leg.isin or "")

    def verb(self, leg: Leg, mine: bool) -> str:
        """What the viewer does. `mine` says whether the leg's side is the viewer's own."""
        side = leg.side if mine else opposite(leg.side)
        return REPO_VERBS[side] if leg.contract else side

    def leg(self, leg: Leg, mine: bool) -> str:
        return f"you {self.verb(leg, mine)} {size_text(leg.size)} {'v ' if leg.contract else ''}{self.subject(leg)}"

    def legs(self, kind: RfqKind, legs: Sequence[Leg], mine: bool) -> str:
        if kind == "outright":
            return self.leg(legs[0], mine)
        if kind == "list":
            more = f" and {len(legs) - _NAMED_LEGS} more" if len(legs) > _NAMED_LEGS else ""
            return f"list of {len(legs)}: {', '.join(map(self.subject, legs[:_NAMED_LEGS]))}{more}"
        signed = (
            f"{'+' if self.verb(leg, mine) == 'buy' else '−'}{size_text(leg.size)} {self.subject(leg)}"
            for leg in legs
        )
        return f"{'fly' if kind == 'butterfly' else kind} {' '.join(signed)}"


def firm_name(code: str) -> str:
    return "the CCP" if code == CCP else code
