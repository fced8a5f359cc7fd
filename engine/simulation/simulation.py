"""Moves the venue's clock a beat at a time and lets everyone act."""

from collections import Counter
from collections.abc import Callable
from datetime import date, datetime, time, timedelta

from engine.bonds.calendar import TARGET
from engine.model.base import Command
from engine.model.desk import History
from engine.model.economy import Economy
from engine.model.refusal import Refusal
from engine.simulation.auto_quoter import AutoQuoter
from engine.simulation.book_crowd import BookCrowd
from engine.simulation.curve import Curve, FairValue
from engine.simulation.timetable import BEATS_PER_S
from engine.venue import Venue

_BEAT = timedelta(seconds=1 / BEATS_PER_S)
_HISTORY_FROM_S = 7 * 3600
_HISTORY_STEP_S = 60


class Day:
    """The prices and the bots of one trading day."""

    def __init__(self, venue: Venue, economy: Economy, curve: Curve, send: Callable[[Command], bool]) -> None:
        self.date = day = venue.now.date()
        news = curve.factors.day(day).news
        self.headlines = {item.second * BEATS_PER_S: item.headline for item in news}
        self.fair: dict[str, FairValue] = {
            isin: curve.fair_value(bond, day)
            for isin, bond in venue.floor.bonds.items()
            if bond.settlement_date(day) < bond.maturity
        }
        self.books = BookCrowd(venue, economy, day, self.fair, news, send)


class Simulation:
    """With no economy there are no bots, and only the auto-quoter acts."""

    def __init__(self, venue: Venue, economy: Economy | None) -> None:
        self.auto_quoter = AutoQuoter(venue)
        self.refusals = Counter[str]()
        self._venue = venue
        self._economy = economy
        universe = venue.floor.universe
        self._curve = economy and Curve(economy.curve, universe.indices, economy.seed, universe.date)
        self._today: Day | None = None
        venue.queries[History] = self._history

    def warm_up(self) -> None:
        """Brings a new session to its start time with trades behind it and full books."""
        if not self._economy:
            return
        start = self._economy.start
        if day := self._day():
            day.books.sketch(start)
        self._venue.advance(start)
        if day:
            day.books.fill_books(_second(start))

    def advance(self, to: datetime, keep_going: Callable[[], bool] | None = None) -> None:
        """Stops early, on a whole beat, once `keep_going` says no."""
        venue = self._venue
        while self._economy or self.auto_quoter.running:
            moment = self._next_beat()
            if moment > to:
                break
            venue.advance(moment)
            self._beat(round(_second(moment) * BEATS_PER_S))
            if keep_going and not keep_going():
                return
        venue.advance(to)

    def _next_beat(self) -> datetime:
        now, markets = self._venue.now, self._venue.floor.markets.values()
        for market in markets:
            if market.phase != "closed":
                return now + _BEAT - timedelta(microseconds=now.microsecond) % _BEAT
        return min(market.until for market in markets)

    def _beat(self, beat: int) -> None:
        if not beat % BEATS_PER_S:
            self.auto_quoter.run()
        if day := self._day():
            if beat in day.headlines:
                self._venue.ledger.notify(None, day.headlines[beat], kind="news")
            day.books.beat(beat)

    def _day(self) -> Day | None:
        today: date = self._venue.now.date()
        if self._today is None or self._today.date != today:
            if not (self._economy and self._curve and TARGET.is_business_day(today)):
                return None
            self._today = Day(self._venue, self._economy, self._curve, self._send)
        return self._today

    def _send(self, command: Command) -> bool:
        try:
            self._venue.execute(command)
        except Refusal as refusal:
            self.refusals[refusal.code] += 1
            return False
        return True

    def _history(self, query: History) -> list[tuple[datetime, float]]:
        self._venue.floor.bond(query.isin)
        day = self._day()
        if day is None or query.isin not in day.fair:
            return []
        # It stops a step short of now, so that it tells nobody more than the book does.
        fair, last = day.fair[query.isin], int(_second(self._venue.now)) - _HISTORY_STEP_S
        midnight = datetime.combine(day.date, time())
        seconds = range(_HISTORY_FROM_S, last + 1, _HISTORY_STEP_S)
        return [
            (midnight + timedelta(seconds=second), round(fair.roughly_at(second), 4)) for second in seconds
        ]


def _second(moment: datetime) -> float:
    return moment.hour * 3600 + moment.minute * 60 + moment.second + moment.microsecond / 1e6
