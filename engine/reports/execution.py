"""Price, cost, speed and likelihood of execution in each bond (Domestic 6.4, BondVision 6.1).

A firm's figures come from its own business alone: the market's would count other firms' unfilled orders.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from statistics import median
from typing import NamedTuple

from engine.model.book import Order
from engine.model.commitments import SpreadsOfDay
from engine.model.debrief import TradeMid
from engine.model.negotiation import Proposals
from engine.model.rfq import Rfqs
from engine.model.trades import Trade
from engine.model.values import rounded
from engine.oversight.quoting_time import BOOK
from engine.reports.scope import Scope, percent

Key = tuple[date, str, str]  # day, market, ISIN


class Row(NamedTuple):
    day: date
    market: str
    description: str
    trades: int
    average_price: Decimal | None
    orders: int
    filled_percent: Decimal | None
    requests: int
    traded_percent: Decimal | None
    median_seconds: Decimal | None
    cost_cents: Decimal | None
    spread_cents: Decimal | None
    volume: int
    currency: str
    isin: str


@dataclass
class _Tally:
    trades: list[Trade] = field(default_factory=list)
    orders: list[int] = field(default_factory=list)  # their sizes
    filled: int = 0
    priced: list[tuple[Trade, Decimal]] = field(default_factory=list)  # with the mid just before
    requests: int = 0
    waits_s: list[float] = field(default_factory=list)  # one for each request that traded


def rows(scope: Scope) -> list[Row]:
    tallies: defaultdict[Key, _Tally] = defaultdict(_Tally)
    firms = scope.own_and_clients()
    for commands, _ in scope.journal(["order"], events=False):
        for time, sent in commands:
            if (
                isinstance(sent, Order)
                and scope.covers(sent.market, time)
                and (scope.is_operator or sent.by in firms)
            ):
                tallies[time.date(), sent.market, sent.isin].orders.append(sent.size)

    asked: dict[int, datetime] = {}
    for number, market, created, isin in _requests(scope):
        asked[number] = created
        if scope.covers(market, created):
            tallies[created.date(), market, isin].requests += 1

    for trade in scope.trades():
        if isinstance(trade, Trade) and trade.status == "active":
            tally = tallies[trade.time.date(), trade.market, trade.isin]
            tally.trades.append(trade)
            taker = (
                (trade.buyer, trade.buyer_client)
                if trade.aggressor == "buy"
                else (trade.seller, trade.seller_client)
            )
            if trade.origin == "order" and (scope.is_operator or scope.viewer in taker):
                tally.filled += trade.size
                if (noted := scope.floor.ledger.table(TradeMid).get(trade.id)) and noted.before:
                    tally.priced.append((trade, noted.before))
            elif trade.negotiation in asked:
                tally.waits_s.append((trade.time - asked[trade.negotiation]).total_seconds())
            if trade.mid is not None and trade.origin in ("rfq", "click"):
                tally.priced.append((trade, trade.mid))

    spreads = _spreads(scope)
    return [_row(scope, key, tallies[key], spreads.get(key)) for key in sorted(tallies)]


def _requests(scope: Scope) -> list[tuple[int, str, datetime, str]]:
    """Each bond asked for by RFQ or click. A registration was agreed elsewhere, so it tests nothing here."""
    rfqs = [rfq for rfq in scope.venue.ask(Rfqs(scope.viewer)) if not rfq.agreed]
    clicks = [one for one in scope.venue.ask(Proposals(scope.viewer)) if one.kind == "click"]
    legs = [(rfq.id, rfq.market, rfq.created, leg) for rfq in rfqs for leg in rfq.legs]
    legs += [(click.id, click.market, click.created, click.leg) for click in clicks]
    return [(number, market, time, leg.subject) for number, market, time, leg in legs if not leg.contract]


def _spreads(scope: Scope) -> dict[Key, float]:
    found = {
        (scope.today, market.code, isin): spread
        for market in scope.markets
        if market.rules.commitments
        for (firm, isin), (_, spread) in scope.venue.supervision.quoting.today(market).items()
        if firm == BOOK
    }
    for day in scope.floor.ledger.table(SpreadsOfDay).values():
        found |= {(day.time.date(), day.market, isin): spread for isin, spread in day.spreads.items()}
    return found


def _row(scope: Scope, key: Key, tally: _Tally, spread: float | None) -> Row:
    day, market, isin = key
    costs = [
        ((trade.price - mid) * (100 if trade.aggressor == "buy" else -100), trade.size)
        for trade, mid in tally.priced
    ]
    return Row(
        day=day,
        market=market,
        description=scope.describe(isin),
        trades=len(tally.trades),
        average_price=_weighted([(trade.price, trade.size) for trade in tally.trades], 5),
        orders=len(tally.orders),
        filled_percent=percent(tally.filled, sum(tally.orders)),
        requests=tally.requests,
        traded_percent=percent(len(tally.waits_s), tally.requests),
        median_seconds=rounded(median(tally.waits_s), 1) if tally.waits_s else None,
        cost_cents=_weighted(costs, 2),
        spread_cents=None if spread is None else rounded(spread * 100, 2),
        volume=sum(trade.size for trade in tally.trades),
        currency=scope.floor.bonds[isin].currency,
        isin=isin,
    )


def _weighted(values: list[tuple[Decimal, int]], places: int) -> Decimal | None:
    total = sum(size for _, size in values)
    return (
        rounded(sum((value * size for value, size in values), Decimal(0)) / total, places) if total else None
    )
