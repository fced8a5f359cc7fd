"""The trade register, cash and repo together (EBM 6.1)."""

from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

from engine.model.trades import RepoTrade, Trade
from engine.reports.scope import Scope, yes_no


class Row(NamedTuple):
    trade: int
    time: datetime
    description: str
    buyer: str
    seller: str
    size: int
    price: Decimal | None
    rate: Decimal | None
    currency: str
    amount: Decimal
    settlement_date: date
    end_amount: Decimal | None
    end_date: date | None
    status: str
    market: str
    type: str
    instrument: str
    origin: str
    aggressor: str | None
    cleared: str
    buyer_client: str | None
    seller_client: str | None


def rows(scope: Scope) -> list[Row]:
    return [_row(scope, trade) for trade in scope.trades()]


def _row(scope: Scope, trade: Trade | RepoTrade) -> Row:
    repo = trade if isinstance(trade, RepoTrade) else None
    return Row(
        trade=trade.id,
        time=trade.time,
        description=scope.describe(trade.subject, repo.contract if repo else None),
        buyer=trade.buyer,
        seller=trade.seller,
        size=trade.size,
        price=trade.price if isinstance(trade, Trade) else None,
        rate=repo.rate if repo else None,
        currency=trade.currency,
        amount=trade.amount if isinstance(trade, Trade) else trade.start_cash,
        settlement_date=trade.settlement_date if isinstance(trade, Trade) else trade.start,
        end_amount=repo.end_cash if repo else None,
        end_date=repo.end if repo else None,
        status=trade.status,
        market=trade.market,
        type="repo" if repo else "cash",
        instrument=trade.subject,
        origin=trade.origin,
        aggressor=trade.aggressor,
        cleared=yes_no(trade.cleared),
        buyer_client=trade.buyer_client if isinstance(trade, Trade) else None,
        seller_client=trade.seller_client if isinstance(trade, Trade) else None,
    )
