"""The bots of the cash order books on one day, and when each of them acts."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import date, datetime, time, timedelta
from itertools import accumulate
from random import Random

from engine.model.book import Withdraw
from engine.model.economy import Economy
from engine.simulation.chance import dice, share
from engine.simulation.curve import FairValue
from engine.simulation.factors import STEP_S, News
from engine.simulation.makers import Quoter, Send
from engine.simulation.pitch import Pitch
from engine.simulation.takers import SCAN_S, Taker
from engine.simulation.timetable import BEATS_PER_S, Timetable
from engine.trading.market import Market
from engine.venue import Venue

_OTHER_BONDS_SLOWER = 3
_SKETCHED_TRADES = 240  # over the day so far, and as many again in its last minutes
_LAST_MINUTES = 20


class BookCrowd:
    def __init__(
        self,
        venue: Venue,
        economy: Economy,
        day: date,
        fair: Mapping[str, FairValue],
        news: list[News],
        send: Send,
    ) -> None:
        self._venue = venue
        self._economy = economy
        self._day = day
        self._news = news
        self._send = send
        self._reviews = Timetable[Quoter]()
        self._scans = Timetable[tuple[Taker, Pitch]]()
        self._by_lag: defaultdict[int, list[Quoter]] = defaultdict(list)
        self._pitches: list[tuple[Pitch, list[tuple[str, Quoter]], list[Taker]]] = []
        self._markets = [
            market for market in venue.floor.markets.values() if market.rules.book and not market.rules.repo
        ]
        for market in self._markets:
            self._gather(market, fair)
        flow = economy.flow
        waits_s = [flow.liquid_wait_s if pitch.liquid else flow.other_wait_s for pitch, *_ in self._pitches]
        self._rates = list(accumulate(1 / wait_s for wait_s in waits_s))
        self._reactions = {
            (item.second + lag_s + STEP_S - 1) * BEATS_PER_S: lag_s for item in news for lag_s in self._by_lag
        }

    def beat(self, beat: int) -> None:
        second, seed = beat / BEATS_PER_S, self._economy.seed
        for quoter in self._reviews.due(beat):
            quoter.review(second)
        if beat in self._reactions:
            for quoter in self._by_lag[self._reactions[beat]]:
                quoter.review(second)
        luck = share(seed, self._day, beat)
        for taker, pitch in self._scans.due(beat):
            if pitch.takes_orders:
                taker.scan(pitch, pitch.fair.at(second), luck * 7_919 % 1)
        if self._rates and luck < self._rates[-1] / BEATS_PER_S:
            draw = dice(seed, self._day, beat)
            pitch, _, takers = self._pick(draw)
            if pitch.takes_orders and takers:
                draw.choice(takers).trade(pitch, pitch.fair.at(second), draw)

    def sketch(self, until: datetime) -> None:
        """A thin version of the day so far, in real trades, at a fixed cost however late the start."""
        midnight = datetime.combine(self._day, time())
        hours = [market.rules.hours.value for market in self._markets]
        first = max(datetime.combine(self._day, starts["open"]) for starts in hours)
        last = min([until, *(datetime.combine(self._day, starts["closed"]) for starts in hours)])
        seconds = range((first - midnight).seconds, (last - midnight).seconds, 3)
        draw = dice(self._economy.seed, self._day, "sketch")
        spans = (seconds, seconds[-_LAST_MINUTES * 20 :]) if self._rates else ()
        for second in sorted(
            {at for span in spans for at in draw.sample(span, min(_SKETCHED_TRADES, len(span)))}
        ):
            pitch, quoters, takers = self._pick(draw)
            self._venue.advance(midnight + timedelta(seconds=second))
            if quoters and takers:
                (firm, quoter), fair = draw.choice(quoters[:3]), pitch.fair.roughly_at(second)
                quoter.quote(*quoter.target(fair, second))
                draw.choice(takers).trade(pitch, fair, draw)
                self._send(Withdraw(firm, pitch.market, pitch.isin))

    def fill_books(self, second: float) -> None:
        for quoters in self._by_lag.values():
            for quoter in quoters:
                quoter.review(second)

    def _pick(self, draw: Random) -> tuple[Pitch, list[tuple[str, Quoter]], list[Taker]]:
        return draw.choices(self._pitches, cum_weights=self._rates)[0]

    def _gather(self, market: Market, fair: Mapping[str, FairValue]) -> None:
        economy, seat = self._economy, self._venue.seat
        bots = {code: bot for code, bot in economy.bots.items() if code in market.roles}
        makers = [(seat(code), bot.maker) for code, bot in bots.items() if bot.maker]
        makers.sort(key=lambda maker: maker[1].width)
        takers = [
            (Taker(seat(code), bot.taker, self._send), bot.taker) for code, bot in bots.items() if bot.taker
        ]
        informed = [taker for taker, habits in takers if habits.informed]
        ordinary = [taker for taker, habits in takers if not habits.informed]
        for listing in market.listings.values():
            if listing.matured or listing.isin not in fair:
                continue
            pitch = Pitch(market, listing, fair[listing.isin])
            draw = dice(economy.seed, market.code, listing.isin)
            count = economy.flow.liquid_makers if pitch.liquid else economy.flow.other_makers
            quoters = []
            for index in sorted(draw.sample(range(len(makers)), min(count, len(makers)))):
                maker, habits = makers[index]
                quoter = Quoter(maker, habits, pitch, self._news, draw.random(), self._send)
                self._reviews.add(
                    quoter, habits.review_s * (1 if pitch.liquid else _OTHER_BONDS_SLOWER), draw.random()
                )
                self._by_lag[habits.lag_s].append(quoter)
                quoters.append((maker.code, quoter))
            if informed:
                self._scans.add((draw.choice(informed), pitch), SCAN_S, draw.random())
            self._pitches.append((pitch, quoters, ordinary))
