"""Commands in, events out. The venue routes; the modules below it decide."""

from collections.abc import Callable, Iterable, Mapping
from datetime import datetime, time
from typing import Any, TypeVar

from engine.model import book, market, trades
from engine.model.base import Command, Event, Query, Record, Sent, Value
from engine.model.reference import Universe
from engine.model.refusal import PROTOCOL, Refusal
from engine.model.values import OPERATOR
from engine.oversight.throttle import Throttle
from engine.posttrade.marks import Marks
from engine.posttrade.positions import Holdings
from engine.posttrade.statistics import DailyStatistics
from engine.rulebooks.schema import Rulebook
from engine.trading.floor import Floor
from engine.trading.order_books import OrderBooks
from engine.views.books import BookViews
from engine.views.directory import Directory
from engine.views.seat import Seat
from engine.views.trades import TradeViews

T = TypeVar("T")

FIRST_MOMENT = time(6)


class Head(Value, frozen=True):
    """The little state that no event carries."""

    now: datetime
    throttle: dict[str, int]


class Venue:
    """Deterministic: no wall clock, no randomness, no I/O. Call `start` or `restore` first."""

    def __init__(self, universe: Universe, rulebook: Rulebook, explanations: Mapping[str, str]) -> None:
        self.floor = floor = Floor(universe, rulebook, datetime.combine(universe.date, FIRST_MOMENT))
        self.ledger = floor.ledger
        books = OrderBooks(floor)
        self._quotes = books.quotes
        self._accepted: list[Sent] = []
        self._throttle = Throttle()
        self._strictest = min(
            (rules.messages_per_second for rules in rulebook.values()), key=lambda f: f.value
        )
        statistics = DailyStatistics(floor.ledger)
        marks = Marks(floor, statistics)
        self._holdings = Holdings(floor, marks)
        self._book_views = BookViews(floor, books.quotes, statistics, marks)
        trade_views = TradeViews(floor, statistics, self._holdings)
        directory = Directory(floor, explanations)

        self.commands: dict[type[Command], Callable[[Any], int | None]] = {
            book.Quote: books.quote,
            book.Withdraw: books.withdraw,
            book.WithdrawAll: books.withdraw_all,
            book.Order: books.order,
        }
        self.queries: dict[type[Query[Any]], Callable[[Any], Any]] = {
            book.Depth: self._book_views.depth,
            book.Best: self._book_views.best,
            book.Quotes: self._book_views.quotes,
            trades.Trades: trade_views.trades,
            trades.Tape: trade_views.tape,
            trades.Statistics: trade_views.statistics,
            trades.Positions: trade_views.positions,
            market.Status: directory.status,
            market.Notices: directory.notices,
            market.Instruments: directory.instruments,
            market.Participants: directory.participants,
            market.Parameters: directory.parameters,
            market.Calculate: directory.calculate,
        }

    @property
    def now(self) -> datetime:
        return self.ledger.now

    def start(self) -> None:
        self.floor.start()

    def execute(self, command: Command) -> int | None:
        """Carries out a command, or raises `Refusal` with nothing changed. Returns the id it gave, if any."""
        by, counts = command.by, self._throttle.counts
        if by not in self.floor.participants and by != OPERATOR:
            self.floor.participant(by)
        sent = counts.get(by, 0)
        if sent >= self._strictest.value and command.throttled:
            self._check_throttle(command, sent)
        given_id = self.commands[type(command)](command)
        counts[by] = sent + 1
        self._accepted.append((self.ledger.now, command))
        return given_id

    def ask(self, query: Query[T]) -> T:
        if (by := getattr(query, "by", None)) not in (None, OPERATOR):
            self.floor.participant(str(by))
        answer: T = self.queries[type(query)](query)
        return answer

    def seat(self, code: str) -> Seat:
        return Seat(code, self._book_views, self._quotes, self._holdings)

    def advance(self, to: datetime) -> None:
        if to < self.now:
            message = f"The clock is at {self.now:%Y-%m-%d %H:%M:%S} and cannot go back. Give a later time."
            raise Refusal("state", PROTOCOL, message)
        self._throttle.move(self.now, to)
        self.ledger.advance(to)

    def pending(self) -> tuple[list[Sent], list[Event]]:
        """The accepted commands and the events that have not been saved."""
        return self._accepted, self.ledger.events

    def forget_pending(self) -> None:
        self._accepted, self.ledger.events = [], []

    def head(self) -> Head:
        return Head(self.now, dict(self._throttle.counts))

    def snapshot(self) -> list[Event]:
        """The live state that is not a record."""
        return list(self._quotes)

    def restore(self, events: Iterable[Event], head: Head) -> None:
        for event in events:
            if isinstance(event, Record):
                self.ledger.restore(event)
            elif isinstance(event, book.QuoteChanged):
                self._quotes.restore(event)
        self.ledger.now = head.now
        self._throttle.counts = dict(head.throttle)

    def _check_throttle(self, command: Command, sent: int) -> None:
        named = self.floor.markets.get(getattr(command, "market", ""))
        limit = named.rules.messages_per_second if named else self._strictest
        if sent >= limit.value:
            raise self._throttle.refusal(limit)
