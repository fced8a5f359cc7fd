"""A firm's own trades and positions, and the market's anonymous statistics (EBM 6.1)."""

from collections import defaultdict

from engine.bonds.calendar import TARGET
from engine.model.trades import BondStatistics, Portfolio, Positions, Print, Statistics, Tape, Trade, Trades
from engine.model.values import OPERATOR
from engine.posttrade.positions import Holdings
from engine.posttrade.statistics import DailyStatistics
from engine.trading.floor import Floor
from engine.views.events import own_trade


class TradeViews:
    def __init__(self, floor: Floor, statistics: DailyStatistics, holdings: Holdings) -> None:
        self._floor = floor
        self._statistics = statistics
        self._holdings = holdings
        self._by_firm: defaultdict[str, dict[int, Trade]] = defaultdict(dict)
        floor.ledger.watch(Trade, self._follow)

    def trades(self, query: Trades) -> list[Trade]:
        register = self._floor.ledger.table(Trade) if query.by == OPERATOR else self._by_firm[query.by]
        if query.market is None:
            return list(register.values())
        market = self._floor.market(query.market)
        return [trade for trade in register.values() if trade.market == market.code]

    def positions(self, query: Positions) -> Portfolio:
        return self._holdings.portfolio(query.by)

    def tape(self, query: Tape) -> list[Print]:
        market = self._floor.viewed(query.by, query.market)
        if query.isin is not None:
            market.listing(query.isin)
        log = self._statistics.log(self._floor.ledger.now.date(), market.code, query.isin)
        return [Print(t.id, t.time, t.isin, t.price, t.size, t.aggressor) for t in log.latest(query.limit)]

    def statistics(self, query: Statistics) -> list[BondStatistics]:
        market, today = self._floor.viewed(query.by, query.market), self._floor.ledger.now.date()
        days = today, TARGET.add(today, -1)
        return [
            BondStatistics(isin, *(self._statistics.log(day, market.code, isin).figures for day in days))
            for isin in market.listings
        ]

    def _follow(self, _: Trade | None, trade: Trade) -> None:
        for firm in (trade.buyer, trade.seller):
            self._by_firm[firm][trade.id] = own_trade(firm, trade)
