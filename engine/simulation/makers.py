"""Market Maker bots: they quote around a late and noisy idea of fair value."""

from collections.abc import Callable, Sequence
from math import ceil, floor, sin, tanh, tau

from engine.model.base import Command
from engine.model.book import Quote, QuoteSide, Withdraw
from engine.model.economy import MakerHabits
from engine.simulation.factors import News
from engine.simulation.outlook import slip
from engine.simulation.pitch import Pitch
from engine.views.seat import Seat

Send = Callable[[Command], bool]

NERVOUS_S = 180  # how long quotes stay wide after news
_NOISE = 0.035  # these four are shares of the pitch's scale
_MAX_SKEW = 0.10
_LEAST_MOVE = 0.04
_MOVE_PER_WIDTH = 0.16
_NOISE_PERIOD_S = 1_900
_FULL_INVENTORY = 40_000_000
_HIDING_SHARE = 0.2
_BREAK_EVERY_S = 2_700
_MISTYPED_SIZE = 250_000_000  # enough to clear the book, so that the rest stands at the wrong price


class Quoter:
    """One bot's quote on one pitch."""

    __slots__ = (
        "_calm_ticks",
        "_habits",
        "_news",
        "_phase",
        "_seat",
        "_send",
        "_show",
        "_size",
        "_slack_ticks",
        "away",
        "firm",
        "pitch",
    )

    def __init__(
        self, seat: Seat, habits: MakerHabits, pitch: Pitch, news: Sequence[News], luck: float, send: Send
    ) -> None:
        self.pitch = pitch
        self.firm = seat.code
        self.away = min(habits.away * (0.5 + luck * 101 % 1), 1.0)
        self._seat = seat
        self._habits = habits
        self._news = news
        self._send = send
        self._phase = luck * tau
        self._calm_ticks = self._ticks(habits.width * pitch.scale)
        self._slack_ticks = max(habits.width * _MOVE_PER_WIDTH, _LEAST_MOVE) * pitch.scale / pitch.tick
        # Long bonds carry more risk for their size, so they are quoted smaller.
        shown = pitch.usual_size(habits.size * min(1.5, (0.07 / pitch.fair.bpv) ** 0.5))
        hides = pitch.hides and luck * 997 % 1 < _HIDING_SHARE
        self._size = pitch.size(3 * shown) if hides else shown
        self._show = shown if hides else None

    @property
    def usual_spread(self) -> float:
        return self._calm_ticks * self.pitch.tick

    def review(self, second: float) -> None:
        pitch, habits = self.pitch, self._habits
        if not pitch.takes_quotes:
            return
        own = self._seat.quote(pitch.market, pitch.isin)
        if self.away and (second / _BREAK_EVERY_S + self._phase) % 1 < self.away:
            if own and (own.bid or own.ask):
                self._send(Withdraw(self.firm, pitch.market, pitch.isin))
            return
        bid, ask = self.target(pitch.fair.at(second - habits.lag_s), second)
        if own and own.bid and own.ask and (own.market_making or not pitch.counts_quotes):
            slack = self._slack_ticks
            if abs(bid - pitch.ticks(own.bid.price)) <= slack >= abs(ask - pitch.ticks(own.ask.price)):
                return
        # Makers stay passive: taking a stale price is left to the informed takers.
        best_bid, best_ask = self._seat.touch(pitch.market, pitch.isin)
        if best_ask and not (own and own.ask and own.ask.price == best_ask):
            bid = min(bid, pitch.ticks(best_ask) - 1)
        if best_bid and not (own and own.bid and own.bid.price == best_bid):
            ask = max(ask, pitch.ticks(best_bid) + 1)
        self.quote(bid, ask)

    def target(self, fair: float, second: float) -> tuple[int, int]:
        """The bid and ask that the bot would like, in ticks."""
        pitch, habits = self.pitch, self._habits
        lean = _NOISE * sin(second * tau / _NOISE_PERIOD_S + self._phase)
        if held := self._seat.position(pitch.isin):
            lean -= _MAX_SKEW * tanh(habits.skew * held / _FULL_INVENTORY)
        ticks, heard = self._calm_ticks, second - habits.lag_s
        for news in self._news:
            if news.second <= heard < news.second + NERVOUS_S:
                ticks = self._ticks(2 * habits.width * pitch.scale)
        centre = (fair + lean * pitch.scale) / pitch.tick
        bid = round(centre - ticks / 2)
        return bid, bid + ticks

    def quote(self, bid: int, ask: int) -> bool:
        return self._enter(bid, ask, self._size, self._show)

    def mistype(self, second: float, way: int) -> bool:
        """Quotes a wrong size at a wrong price: too high if `way` is 1, and too low if -1."""
        pitch = self.pitch
        bid, ask = self.target(pitch.fair.at(second) + way * slip(pitch.scale), second)
        return self._enter(bid, ask, pitch.size(_MISTYPED_SIZE), None)

    def _ticks(self, width: float) -> int:
        pitch = self.pitch
        return max(min(ceil(width / pitch.tick), floor(pitch.max_spread / pitch.tick + 1e-9)), 1)

    def _enter(self, bid: int, ask: int, size: int, show: int | None) -> bool:
        pitch = self.pitch
        sides = QuoteSide(size, pitch.price(bid), show), QuoteSide(size, pitch.price(ask), show)
        return self._send(Quote(self.firm, pitch.market, pitch.isin, *sides))
