"""Repo dates and cash. Interest is simple, on actual days over 360."""

from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

from engine.bonds.bond import Bond
from engine.bonds.calendar import TARGET, add_months
from engine.model.contract import DatedContract
from engine.model.repo import RepoFigures
from engine.model.values import cents, rounded

_SPOT_DAYS = 2
_ONE_DAY_TERMS = {"ON": 0, "TN": 1, "SN": _SPOT_DAYS}
TERMS = (*_ONE_DAY_TERMS, "1W", "2W", *(f"{months}M" for months in range(1, 13)))


@dataclass(frozen=True, slots=True)
class Pledged:
    """One bond as collateral, at a clean price."""

    bond: Bond
    price: Decimal


def term_dates(term: str, today: date) -> tuple[date, date]:
    start = TARGET.add(today, _ONE_DAY_TERMS.get(term, _SPOT_DAYS))
    if term in _ONE_DAY_TERMS:
        return start, TARGET.add(start, 1)
    count = int(term[:-1])
    end = start + timedelta(weeks=count) if term.endswith("W") else add_months(start, count)
    return start, TARGET.modified_following(end)


def interest(cash: Decimal, rate: Decimal, start: date, end: date) -> Decimal:
    return cents(cash * rate * (end - start).days / 36_000)


def forward_price(end_cash: Decimal, accrued_cash: Decimal, nominal: Decimal) -> Decimal:
    """The clean price at which the bonds go back."""
    return rounded((end_cash - accrued_cash) / nominal * 100, 7)


def repo_figures(contract: DatedContract, size: int, rate: Decimal, pledged: Pledged | None) -> RepoFigures:
    """With nothing pledged it is a basket, whose size is the cash."""
    start, end, no_cash = contract.start, contract.end, cents(Decimal(0))
    if pledged is None:
        cash = cents(Decimal(size))
        earned = interest(cash, rate, start, end)
        return RepoFigures(contract, None, cash, earned, (), no_cash, cash + earned, None)
    bond = pledged.bond
    cash = bond.valuation(start).amount(pledged.price, size)
    earned = interest(cash, rate, start, end)
    coupons = tuple((paid, cents(size * per_100 / 100)) for paid, per_100 in bond.coupons_between(start, end))
    if contract.form == "classic":
        return RepoFigures(contract, pledged.price, cash, earned, coupons, no_cash, cash + earned, None)
    on_coupons = sum((interest(amount, rate, min(paid, end), end) for paid, amount in coupons), no_cash)
    end_cash = cash + earned - sum(amount for _, amount in coupons) - on_coupons
    nominal = size * bond.index_ratio(end)
    forward = forward_price(end_cash, nominal * bond.accrued(end) / 100, nominal)
    return RepoFigures(contract, pledged.price, cash, earned, coupons, on_coupons, end_cash, forward)
