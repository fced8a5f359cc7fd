"""A firm's own trades and positions, and the market's anonymous statistics (EBM 6.1)."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime
from itertools import chain, islice, takewhile

from engine.bonds.calendar import TARGET
from engine.model.prime import Hour, Periods, PeriodStatistics
from engine.model.trades import (
    BondStatistics,
    Portfolio,
    Positions,
    Print,
    RepoTrade,
    Statistics,
    Tape,
    Trade,
    Trades,
)
from engine.model.values import OPERATOR
from engine.posttrade.positions import Holdings
from engine.posttrade.statistics import ALWAYS, DailyStatistics, TradeLog
from engine.trading.floor import Floor
from engine.views.events import own_trade


class OwnTrades:
    """One firm's trades as it may see them. Most firms never look, so they are only made ready when it does."""

    def __init__(self, firm: str) -> None:
        self.unread: dict[int, Trade | RepoTrade] = {}
        self._firm = firm
        self._all: dict[int, Trade | RepoTrade] = {}
        self._revised: dict[int, Trade | RepoTrade] = {}
        self._repos: dict[int, RepoTrade] = {}

    def newest_first(self, since: datetime | None) -> Iterable[Trade | RepoTrade]:
        self._read()
        if since is None:
            return reversed(self._all.values())
        revised = [t for t in self._revised.values() if t.time < since <= (t.revised or t.time)]
        made = takewhile(lambda trade: trade.time >= since, reversed(self._all.values()))
        return chain(made, sorted(revised, key=lambda trade: -trade.id))

    def repos(self) -> list[RepoTrade]:
        self._read()
        return list(self._repos.values())

    def _read(self) -> None:
        for trade in self.unread.values():
            seen = self._all[trade.id] = own_trade(self._firm, trade)
            if seen.revised:
                self._revised[seen.id] = seen
            if isinstance(seen, RepoTrade):
                self._repos[seen.id] = seen
        self.unread.clear()


class TradeViews:
    def __init__(self, floor: Floor, statistics: DailyStatistics, holdings: Holdings) -> None:
        self._floor = floor
        self._statistics = statistics
        self._holdings = holdings
        self._own: dict[str, OwnTrades] = {}
        floor.ledger.watch(Trade, self._follow)
        floor.ledger.watch(RepoTrade, self._follow)

    def trades(self, query: Trades) -> list[Trade | RepoTrade]:
        trades = self._of(query.by).newest_first(query.since)
        if query.market is not None:
            code = self._floor.market(query.market).code
            trades = (trade for trade in trades if trade.market == code)
        return list(islice(trades, query.limit))[::-1]

    def repo_trades(self, firm: str) -> list[RepoTrade]:
        return self._of(firm).repos()

    def positions(self, query: Positions) -> Portfolio:
        return self._holdings.portfolio(query.by, () if query.by == OPERATOR else self.repo_trades(query.by))

    def tape(self, query: Tape) -> list[Print]:
        market = self._floor.viewed(query.by, query.market)
        if query.isin is not None:
            market.listing(query.isin)
        log = self._statistics.log(self._floor.ledger.now.date(), market.code, query.isin)
        return [
            Print(t.id, t.time, t.isin, t.price, t.size, t.aggressor, t.origin)
            for t in log.latest(query.limit)
        ]

    def statistics(self, query: Statistics) -> list[BondStatistics]:
        market, today = self._floor.viewed(query.by, query.market), self._floor.ledger.now.date()
        days = today, TARGET.add(today, -1)
        return [
            BondStatistics(isin, *(self._statistics.log(day, market.code, isin).figures for day in days))
            for isin in market.listings
        ]

    def periods(self, query: PeriodStatistics) -> Periods:
        market = self._floor.viewed(query.by, query.market)
        if market.rules.prime is None:
            raise market.not_offered("A table of hourly and lifetime figures")
        isin, hours = market.listing(query.isin).isin, defaultdict[int, TradeLog](TradeLog)
        for trade in self._statistics.log(self._floor.ledger.now.date(), market.code, isin).all():
            hours[trade.time.hour].put(trade)
        lifetime = self._statistics.log(ALWAYS, market.code, isin).figures
        return Periods([Hour(hour, log.figures) for hour, log in hours.items() if log.figures], lifetime)

    def _of(self, firm: str) -> OwnTrades:
        return self._own.get(firm) or self._own.setdefault(firm, OwnTrades(firm))

    def _follow(self, _: object, trade: Trade | RepoTrade) -> None:
        for firm in (*trade.parties, OPERATOR):
            (self._own.get(firm) or self._of(firm)).unread[trade.id] = trade
