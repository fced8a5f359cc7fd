"""Trades, and what follows from them."""

from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import Literal

from engine.model.base import Numbered, Query, View
from engine.model.values import Side

TradeStatus = Literal["active", "pending", "cancelled", "void"]
Origin = Literal["order", "quote", "opening"]


class Trade(Numbered, frozen=True, tag="trade"):
    market: str
    size: int
    buyer: str
    seller: str
    status: TradeStatus
    origin: Origin
    aggressor: Side | None
    cleared: bool
    anonymous: bool
    currency: str
    isin: str
    price: Decimal
    settlement_date: date
    amount: Decimal

    table = sequence = "trade"


class Trades(Query[Sequence[Trade]], frozen=True, tag="trades"):
    by: str
    market: str | None = None


class Print(View, frozen=True):
    """A trade as the whole market sees it."""

    id: int
    time: datetime
    isin: str
    price: Decimal
    size: int
    aggressor: Side | None


class Tape(Query[list[Print]], frozen=True, tag="tape"):
    """Today's latest trades in a market, or in one of its bonds, oldest first."""

    by: str
    market: str
    isin: str | None = None
    limit: int = 200


class DayFigures(View, frozen=True):
    low: Decimal
    high: Decimal
    average: Decimal
    last: Decimal
    volume: int
    trades: int


class BondStatistics(View, frozen=True):
    isin: str
    today: DayFigures | None
    yesterday: DayFigures | None


class Statistics(Query[list[BondStatistics]], frozen=True, tag="statistics"):
    by: str
    market: str


class Position(View, frozen=True):
    isin: str
    currency: str
    nominal: int
    average_price: Decimal | None
    mark: Decimal
    realised: Decimal
    unrealised: Decimal
    pnl: Decimal
    bpv: Decimal  # money lost if the yield rises one basis point


class Totals(View, frozen=True):
    pnl: Decimal
    bpv: Decimal


class Portfolio(View, frozen=True):
    positions: list[Position]
    totals: dict[str, Totals]  # by currency


class Positions(Query[Portfolio], frozen=True, tag="positions"):
    by: str
