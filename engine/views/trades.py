"""A firm's own trades and positions, and the market's anonymous statistics (EBM 6.1)."""

from collections import defaultdict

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


class TradeViews:
    def __init__(self, floor: Floor, statistics: DailyStatistics, holdings: Holdings) -> None:
        self._floor = floor
        self._statistics = statistics
        self._holdings = holdings
        self._by_firm: defaultdict[str, dict[int, Trade | RepoTrade]] = defaultdict(dict)
        self._repos: defaultdict[str, dict[int, RepoTrade]] = defaultdict(dict)
        floor.ledger.watch(Trade, self._follow)
        floor.ledger.watch(RepoTrade, self._follow)

    def trades(self, query: Trades) -> list[Trade | RepoTrade]:
        trades = self._by_firm[query.by].values()
        if query.market is None:
            return list(trades)
        market = self._floor.market(query.market)
        return [trade for trade in trades if trade.market == market.code]

    def repo_trades(self, firm: str) -> list[RepoTrade]:
        return list(self._repos[firm].values())

    def positions(self, query: Positions) -> Portfolio:
        return self._holdings.portfolio(
            query.by, () if query.by == OPERATOR else self._repos[query.by].values()
        )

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

    def _follow(self, _: object, trade: Trade | RepoTrade) -> None:
        for firm in (*trade.parties, OPERATOR):
            seen = self._by_firm[firm][trade.id] = own_trade(firm, trade)
            if isinstance(seen, RepoTrade):
                self._repos[firm][trade.id] = seen
