"""The widest quote that counts as market making (Italy 10)."""

from datetime import date
from decimal import Decimal

from engine.bonds.bond import Bond
from engine.bonds.calendar import DAY, add_months
from engine.model.values import rounded
from engine.rulebooks.schema import MarketRules

_BUCKET_MONTHS = (42, 78, 162)
_COLUMNS = {"btpei": "linker", "ctz": "ctz"}


def maturity_bucket(bond: Bond, day: date) -> int:
    """0 to 3: under 3.5 years, then under 6.5, under 13.5, and beyond."""
    return sum(bond.maturity >= add_months(day, months) for months in _BUCKET_MONTHS)


def max_spread(rules: MarketRules, bond: Bond, day: date, liquid: bool) -> Decimal:
    """In price. A market without a column for the bond's kind uses the one for other BTPs."""
    terms, table = bond.instrument, rules.max_spread_cents.value
    if terms.kind == "bot" and rules.max_bill_spread_bp.value:
        settlement = min(bond.settlement_date(day, rules.settlement_days.value), bond.maturity - DAY)
        bpv = bond.valuation(settlement).bpv(terms.reference_price)
        return rounded(rules.max_bill_spread_bp.value * bpv / 100, 3)
    family = "cct" if terms.kind == "cct" else "btp"
    column = _COLUMNS.get(terms.kind) or f"{'liquid' if liquid else 'other'}_{family}"
    cents = table.get(column, table["other_btp"])
    return Decimal(cents[min(maturity_bucket(bond, day), len(cents) - 1)]) / 100
