"""The demo market: real bonds' terms (but for the starred ones), fictional firms and simulated prices."""

from datetime import date, datetime, time, timedelta
from pathlib import Path

from msgspec.structs import replace

from engine.bonds.bond import Bond
from engine.bonds.calendar import TARGET
from engine.model.economy import Economy
from engine.model.reference import Instrument, Universe
from engine.model.refusal import InputError
from engine.model.scenario import NewIssue, Scenario
from engine.model.values import rounded
from engine.simulation.curve import Curve
from engine.store.demo_data import load_bonds, load_firms, load_settings

DEMO_DATE = date(2027, 1, 12)
DEMO_TIME = time(9, 30)
DEMO_SEED = 1

_ANNOUNCED = timedelta(days=7)  # a bond trades in the grey market for this long before its issue
_GREY_DAYS = 2
_HIGHEST_COUPON = 20


def demo_market(
    folder: Path, start: datetime, seed: int, scenario: Scenario | None = None
) -> tuple[Universe, Economy]:
    day, settings = start.date(), load_settings(folder)
    curve = Curve(settings.curve, settings.indices, seed, day)
    opening = curve.factors.day(day).opening
    instruments = []
    bonds = list(load_bonds(folder))
    if scenario and scenario.new_issue:
        bonds.append(_invented(scenario.new_issue, bonds, day))
    for terms in bonds:
        bond = Bond(terms, settings.indices)
        if (terms.issue or day) <= day + _ANNOUNCED and bond.settlement_date(day) < bond.maturity:
            price = curve.fair_value(bond, day).given(opening)
            instruments.append(
                replace(terms, reference_price=rounded(price, 3 if bond.years_left(day) < 3.5 else 2))
            )
    if not any(terms.country == "IT" for terms in instruments):
        raise InputError(f"No Italian demo bond is outstanding on {day}. Choose a date nearer {DEMO_DATE}.")
    if not TARGET.is_business_day(day):
        raise InputError(
            f"{day:%A %d %B %Y} is not a TARGET trading day. The next one is {TARGET.following(day)}."
        )
    firms, bots = load_firms(folder)
    baskets = tuple(rule.filled(instruments) for rule in settings.baskets)
    universe = Universe(
        date=day,
        instruments=tuple(instruments),
        participants=tuple(firms),
        indices=settings.indices,
        baskets=baskets,
    )
    return universe, Economy(
        seed,
        start,
        settings.curve,
        settings.flow,
        bots,
        settings.repo,
        settings.mistakes,
        settings.disputes,
        settings.operator,
        settings.blocks,
        scenario,
    )


def _invented(new: NewIssue, bonds: list[Instrument], day: date) -> Instrument:
    model = next((terms for terms in bonds if terms.isin == new.like), None)
    if model is None:
        raise InputError(f'[new_issue]: `like` must be the ISIN of a demo bond, not "{new.like}".')
    if not 0 <= new.coupon <= _HIGHEST_COUPON:
        raise InputError(f"[new_issue]: `coupon` must be from 0 to {_HIGHEST_COUPON} percent.")
    issue = TARGET.add(day, _GREY_DAYS)
    maturity = date(issue.year + new.years, issue.month, 1)
    return replace(
        model,
        isin=new.isin,
        coupon=new.coupon,
        issue=issue,
        maturity=maturity,
        name=None,
        simulated=("isin",),
    )
