"""How each kind of bond accrues, pays and settles."""

from dataclasses import dataclass, replace
from typing import Literal

from engine.bonds.calendar import BY_CURRENCY, LONDON, TARGET, Calendar
from engine.model.reference import Instrument, Kind


@dataclass(frozen=True, slots=True)
class Convention:
    description: str
    frequency: int  # coupons a year; 0 for a zero
    compounding: Literal["annual", "per_coupon", "simple"]
    year_days: int | None = None  # ACT/360 or ACT/365 discounting; None for ACT/ACT ICMA
    accrued_places: int | None = None
    floating: bool = False
    indexed: bool = False
    payments_rolled: bool = False
    simple_last_period: bool = False
    ex_dividend_days: int = 0
    settlement_days: int | None = None  # None follows the market
    calendar: Calendar = TARGET
    currency: str = "EUR"


_BTP = Convention(
    "semi-annual, ACT/ACT; yield compounded annually", 2, "annual", accrued_places=5, payments_rolled=True
)
_CONVENTIONS: dict[Kind, Convention] = {
    "btp": _BTP,
    "btpei": replace(
        _BTP, description="semi-annual, ACT/ACT, times the index ratio; real yield", indexed=True
    ),
    "cct": replace(
        _BTP, description="6-month Euribor plus a spread, ACT/360; yield at today's fixing", floating=True
    ),
    "bot": Convention("no coupon; simple yield, ACT/360", 0, "simple", year_days=360),
    "ctz": Convention("no coupon; yield compounded annually, ACT/365", 0, "annual", year_days=365),
    "fixed": Convention("ACT/ACT; yield compounded per coupon", 1, "per_coupon"),
    "gilt": Convention(
        "semi-annual, ACT/ACT, ex-dividend for 7 business days; yield compounded semi-annually",
        2,
        "per_coupon",
        ex_dividend_days=7,
        settlement_days=1,
        calendar=LONDON,
        currency="GBP",
    ),
}
_SIMPLE_IN_LAST_PERIOD = {"DE"}


def convention_of(instrument: Instrument) -> Convention:
    convention = _CONVENTIONS[instrument.kind]
    if instrument.kind != "fixed":
        return convention
    return replace(
        convention,
        frequency=instrument.frequency or convention.frequency,
        calendar=BY_CURRENCY.get(instrument.currency or "", TARGET),
        simple_last_period=instrument.country in _SIMPLE_IN_LAST_PERIOD,
    )
