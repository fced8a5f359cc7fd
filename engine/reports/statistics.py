"""Each bond's day in figures, with no names (Prime Annex G, EBM 6.1)."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from engine.reports.scope import Scope


class Row(NamedTuple):
    day: date
    market: str
    description: str
    minimum: Decimal
    maximum: Decimal
    weighted_average: Decimal
    volume: int
    currency: str
    trades: int
    isin: str


def rows(scope: Scope) -> list[Row]:
    return [
        Row(
            day,
            market.code,
            bond.name,
            f.low,
            f.high,
            f.average,
            f.volume,
            bond.currency,
            f.trades,
            bond.isin,
        )
        for day in scope.days()
        for market in scope.markets
        for bond in (listing.bond for listing in market.listings.values())
        if (f := scope.venue.statistics.log(day, market.code, bond.isin).figures)
    ]
