"""How each Market Maker met its commitments, by day and bond. A firm sees only its own (Italy 10)."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from engine.model.commitments import BondDay, Commitments, DayScored
from engine.model.values import rounded
from engine.oversight.duties import makers
from engine.reports.scope import Scope, yes_no
from engine.trading.market import Market


class Row(NamedTuple):
    day: date
    market: str
    firm: str
    description: str
    owed: str
    time_percent: Decimal  # of the time required
    points: Decimal | None
    final: str
    isin: str


def rows(scope: Scope) -> list[Row]:
    def row(day: date, market: str, firm: str, bond: BondDay, final: bool) -> Row:
        name, share = scope.describe(bond.isin), rounded(bond.share * 100, 1)
        points = None if bond.points is None else rounded(bond.points, 1)
        return Row(day, market, firm, name, yes_no(bond.owed), share, points, yes_no(final), bond.isin)

    scored = scope.floor.ledger.table(DayScored)
    found = [
        row(day.time.date(), day.market, day.firm, bond, final=True)
        for day in scored.values()
        if scope.covers(day.market, day.time) and (scope.is_operator or day.firm == scope.viewer)
        for bond in day.bonds
    ]
    for market in scope.markets:
        if market.rules.commitments and market.phase != "closed" and scope.covers(None, scope.venue.now):
            found += [
                row(scope.today, market.code, firm, bond, final=False)
                for firm, bond in _so_far(scope, market)
                if (market.code, firm, scope.today) not in scored
            ]
    return found


def _so_far(scope: Scope, market: Market) -> Iterator[tuple[str, BondDay]]:
    quoting = {firm for firm, _ in scope.venue.supervision.quoting.today(market)} | set(makers(market))
    for firm in market.roles:
        if scope.venue.supervision.duties.holiday(firm, scope.today):
            continue
        if firm in quoting and (scope.is_operator or firm == scope.viewer):
            for bond in scope.venue.ask(Commitments(firm, market.code)).bonds:
                share = bond.quoted_s / bond.needed_s if bond.needed_s else 1.0
                yield firm, BondDay(bond.isin, bond.owed, share, bond.points)
