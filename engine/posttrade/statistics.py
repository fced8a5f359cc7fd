"""Each bond's trades by day, and its low, high, average and volume (EBM 6.1)."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from itertools import islice

from engine.model.trades import DayFigures, Deal, RepoTrade, Trade
from engine.model.values import OPERATOR, rounded
from engine.trading.ledger import Ledger


class TradeLog:
    """Trades in the order they were made. The figures are worked out when asked for."""

    __slots__ = ("_figures", "_trades", "volume")

    def __init__(self) -> None:
        self._trades: dict[int, Trade] = {}
        self._figures: DayFigures | None = None
        self.volume = 0

    def put(self, trade: Trade) -> None:
        self._figures = None
        if old := self._trades.get(trade.id):
            self.volume -= old.size
        if trade.status == "active":
            self._trades[trade.id] = trade
            self.volume += trade.size
        elif old:
            del self._trades[trade.id]

    def __len__(self) -> int:
        return len(self._trades)

    def __reversed__(self) -> Iterator[Trade]:
        return reversed(self._trades.values())

    def all(self) -> list[Trade]:
        return list(self._trades.values())

    def latest(self, count: int) -> list[Trade]:
        """Oldest first."""
        return list(islice(reversed(self._trades.values()), max(count, 0)))[::-1]

    def before_last(self) -> Trade:
        """The only trade, if there is just one."""
        latest = reversed(self._trades.values())
        last = next(latest)
        return next(latest, last)

    @property
    def figures(self) -> DayFigures | None:
        if self._figures is None and self._trades:
            prices = [trade.price for trade in self._trades.values()]
            turnover = sum((trade.price * trade.size for trade in self._trades.values()), Decimal(0))
            average = rounded(turnover / self.volume, 5)
            self._figures = DayFigures(
                min(prices), max(prices), average, prices[-1], self.volume, len(prices)
            )
        return self._figures


_NO_TRADES = TradeLog()
ALWAYS = date.min  # the day under which a bond's whole life is logged

Turnover = dict[str, list[int]]  # in one currency: a count and a volume, by firm


class DailyStatistics:
    def __init__(self, ledger: Ledger) -> None:
        self._logs: defaultdict[tuple[date, str, str | None], TradeLog] = defaultdict(TradeLog)
        self._turnover: defaultdict[tuple[date, str], dict[str, Turnover]] = defaultdict(dict)
        ledger.watch(Trade, self._follow)
        ledger.watch(Trade, self._count)
        ledger.watch(RepoTrade, self._count)

    def turnover(self, day: date, market: str, firm: str) -> tuple[int, int]:
        """A firm's count of trades and their volume in euros; for the operator, the whole market's."""
        currencies = self._turnover.get((day, market), {}).values()
        return sum(one[firm][0] for one in currencies if firm in one), self.volume(day, market, firm, "EUR")

    def volume(self, day: date, market: str, firm: str, currency: str) -> int:
        return self._turnover.get((day, market), {}).get(currency, {}).get(firm, [0, 0])[1]

    def _count(self, old: Deal | None, trade: Deal) -> None:
        change = (trade.status == "active") - (old is not None and old.status == "active")
        currencies, volume = self._turnover[trade.time.date(), trade.market], change * trade.size
        turnover = currencies.get(trade.currency) or currencies.setdefault(trade.currency, {})
        for firm in (trade.buyer, trade.seller, OPERATOR):
            tally = turnover.get(firm) or turnover.setdefault(firm, [0, 0])
            tally[0] += change
            tally[1] += volume

    def log(self, day: date, market: str, isin: str | None) -> TradeLog:
        """With no ISIN, the whole market's."""
        return self._logs.get((day, market, isin), _NO_TRADES)

    def _follow(self, _: Trade | None, trade: Trade) -> None:
        day = trade.time.date()
        self._logs[day, trade.market, trade.isin].put(trade)
        self._logs[day, trade.market, None].put(trade)
        self._logs[ALWAYS, trade.market, trade.isin].put(trade)
