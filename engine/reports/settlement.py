"""Settlement instructions and the state of each (EBM 5.1)."""

from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

from engine.model.settlement import Settlements
from engine.reports.scope import Scope


class Row(NamedTuple):
    trade: int
    firm: str
    direction: str
    description: str
    size: int
    state: str
    settlement_date: date
    currency: str
    amount: Decimal
    counterparty: str
    leg: str
    trade_date: date
    market: str
    instrument: str
    route: str
    sent_by: str
    since: datetime
    reference: str
    replaces: str | None


def rows(scope: Scope) -> list[Row]:
    """A day's report holds what was traded on it and what was due on it."""
    market, day = scope.query.market, scope.query.day
    return [
        Row(
            trade=one.trade,
            firm=one.firm,
            direction=one.direction,
            description=scope.describe(subject),
            size=one.size,
            state=one.state.replace("_", " "),
            settlement_date=one.settlement_date,
            currency=one.currency,
            amount=one.amount,
            counterparty=one.counterparty,
            leg=one.leg,
            trade_date=one.trade_date,
            market=one.market,
            instrument=subject,
            route=one.route,
            sent_by=one.sent_by,
            since=one.since,
            reference=one.reference,
            replaces=one.replaces,
        )
        for one in scope.venue.ask(Settlements(scope.viewer))
        if market in (None, one.market) and day in (None, one.trade_date, one.settlement_date)
        for subject in [one.isin or one.basket or ""]
    ]
