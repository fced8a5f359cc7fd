"""The bots of the cash order books on one day, and when each of them acts."""

from collections.abc import Container, Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from math import inf
from random import Random

from engine.model.book import QuoteChanged, Withdraw
from engine.model.economy import Economy
from engine.model.supervision import Halt
from engine.simulation.bots.book_terms import BookTerms
from engine.simulation.bots.controls import Send
from engine.simulation.bots.fat_fingers import FatFingers
from engine.simulation.bots.makers import Quoter
from engine.simulation.bots.orders import Orders
from engine.simulation.bots.risk_books import RiskBooks
from engine.simulation.bots.takers import StaleQuotes, Taker
from engine.simulation.bots.timetable import Timetable
from engine.simulation.bots.watchlist import Watchlist
from engine.simulation.chance import dice
from engine.simulation.clock import moment_of, second_of
from engine.simulation.prices.fair_prices import Prices
from engine.trading.book_access import book_rules
from engine.trading.market import Market
from engine.venue import Venue

_REFRESHES = 20  # a quote's sizes and lean are refreshed every so many of its firm's `review_s`
_OTHER_BONDS_SLOWER = 3
_COME_BACK_S = 16
_STRESS = 4  # a widening. Quotes that wide are seldom reached, so their makers look at them by the clock
_FOLLOWING_STRESS = 0.08
_SKETCHED_TRADES = 150  # over the day so far, and as many again in its last minutes
_LAST_MINUTES = 20
_UNRELIABLE = 0.25  # a maker that is away this much quotes only what it owes, and is not counted on
_QUICK_S = 3  # a maker with no more lag than this moves on news before the informed takers
_PICKED_ON_NEWS = 10  # books, in the first instant
_WORK_OFF_EVERY_S = 5
_WORK_OFF_PATIENCE = 0.2
_SECOND = timedelta(seconds=1)


@dataclass(frozen=True, slots=True)
class BookBots:
    """The bots around one book."""

    terms: BookTerms
    quoters: dict[str, Quoter]  # the tightest first
    ordinary: list[Taker]
    street: list[Taker]  # the informed first
    stale: StaleQuotes | None

    def requote(self, second: int) -> None:
        for quoter in self.quoters.values():
            quoter.requote(second)


class CashBots:
    def __init__(
        self,
        venue: Venue,
        economy: Economy,
        prices: Prices,
        risk: RiskBooks,
        quotes: Watchlist,
        unwatched: Container[str],
        send: Send,
    ) -> None:
        self._venue = venue
        self._economy = economy
        self._prices = prices
        self._risk = risk
        self._send = send
        self._quotes = quotes
        self._unwatched = unwatched
        self._crowded_out: list[Quoter] = []
        self._stale = Watchlist(prices.fair)
        self._refreshes, self._returns = Timetable[Quoter](), Timetable[Quoter]()
        self._fat_fingers = FatFingers(venue, economy, prices.day)
        self._halts = venue.ledger.table(Halt)
        self._markets = [
            market for market in venue.floor.markets.values() if market.rules.book and not market.rules.repo
        ]
        self.books = {
            (market.code, bots.terms.isin): bots for market in self._markets for bots in self._gather(market)
        }
        self._quoters = [quoter for bots in self.books.values() for quoter in bots.quoters.values()]
        self._orders = Orders(
            economy, prices.day, [(bots.terms, bots.ordinary) for bots in self.books.values()]
        )
        self._street = sorted({taker.seat.code for bots in self.books.values() for taker in bots.street})
        prices.on_widening.append(self._wake_country)

    def follow(self, quote: QuoteChanged) -> None:
        if bots := self.books.get((quote.market, quote.isin)):
            if quote.owner not in self._economy.bots:
                if bots.stale:
                    bots.stale.wake()
            elif quote.status != "entered" and (quoter := bots.quoters.get(quote.owner)):
                quoter.changed()

    def race(self, second: int) -> None:
        """News has just moved prices. The quick makers move, and the informed takers hit some of the rest."""
        for quoter in self._quoters:
            if quoter.habits.lag_s <= _QUICK_S:
                quoter.review(second)
        liquid = [
            bots.stale
            for bots in self.books.values()
            if bots.terms.liquid and bots.stale and not bots.terms.unwatched
        ]
        picked = 0
        for stale in dice(self._economy.seed, self._prices.day, second, "race").sample(liquid, len(liquid)):
            picked += stale.take(firms=2)
            if picked == _PICKED_ON_NEWS:
                break

    def close_ranks(self, second: int) -> None:
        """After a jump, the first makers to move had to give way to the others' old prices."""
        for quoter in self._crowded_out[:]:
            quoter.improve(second)
        self._crowded_out.clear()

    def catch_up(self, second: int) -> None:
        for quoter in self._quoters:
            quoter.catch_up(second)
        self.close_ranks(second)

    def uncross(self, market: str, isin: str, second: int) -> None:
        """Crossed quotes all match at the open, before anyone could react, so makers step back beforehand."""
        if (bots := self.books.get((market, isin))) and self._venue.floor.markets[market].phase == "offer":
            bots.requote(second)

    def second(self, second: int, now: datetime) -> None:
        if all(market.phase == "closed" for market in self._markets):
            return
        if not self._prices.jolted(second):  # that second's takers were those of the `race`
            self._stale.check(second)
        for quoter in self._refreshes.due(second):
            quoter.refresh(second)
        stress = not second // _COME_BACK_S % 2 and max(self._prices.widening.values(), default=1) > _STRESS
        for quoter in self._returns.due(second):
            if quoter.absent:
                quoter.come_back(second)
            elif stress and quoter.book.widening > _STRESS:
                quoter.requote(second, _FOLLOWING_STRESS)
        for piece in self._orders.due(second):
            self._before_dealing(piece.book, second)
            piece.send(piece.book.fair.now)
        if self._street and not second % _WORK_OFF_EVERY_S:
            self._work_off(self._street[second // _WORK_OFF_EVERY_S % len(self._street)], second)
        if draw := self._fat_fingers.due(second, now):
            self._mistype(second, draw)

    def readmit(self, second: int, now: datetime) -> None:
        for halt in self._halts.values():
            if not halt.active and now - _SECOND <= halt.time < now:
                for (market, isin), bots in self.books.items():
                    if market == halt.market and isin.startswith(halt.isin or halt.bond_class or ""):
                        bots.requote(second)

    def sketch(self, until: datetime) -> None:
        """A thin version of the day so far, in real trades, at a fixed cost however late the start."""
        hours = [market.rules.hours.value for market in self._markets]
        first = max(second_of(starts["open"]) for starts in hours)
        seconds = range(first, min([second_of(until), *(second_of(starts["closed"]) for starts in hours)]), 3)
        draw = dice(self._economy.seed, self._prices.day, "sketch")
        spans = (seconds, seconds[-_LAST_MINUTES * 20 :]) if self._orders else ()
        for second in sorted(
            {at for span in spans for at in draw.sample(span, min(_SKETCHED_TRADES, len(span)))}
        ):
            piece = self._orders.any_piece(draw)
            book = piece.book
            self._venue.advance(moment_of(self._prices.day, second))
            if quoters := list(self.books[book.market, book.isin].quoters.values()):
                quoter, fair = draw.choice(quoters[:3]), book.fair.roughly_at(second)
                if quoter.quote(*quoter.target(fair)):
                    piece.send(fair)
                    self._send(Withdraw(quoter.firm, book.market, book.isin))

    def fill_books(self, second: int) -> None:
        for quoter in self._quoters:
            quoter.requote(second)

    def mistype_in(self, market: str, isin: str, now: datetime) -> bool:
        """False if no bot could."""
        bots = self.books.get((market, isin))
        if bots is None or not (bots.terms.takes_orders and bots.quoters):
            return False
        self._slip(bots, second_of(now), dice(self._economy.seed, "cue", second_of(now)))
        return True

    def _before_dealing(self, book: BookTerms, second: int) -> None:
        if book.unwatched:
            for quoter in self.books[book.market, book.isin].quoters.values():
                quoter.catch_up(second)
            self.close_ranks(second)

    def _mistype(self, second: int, draw: Random) -> None:
        """Only on a thin book where no person waits for it, or waiting for mistakes would be a living."""
        bots = self._economy.bots
        thin: dict[str, list[BookBots]] = {}
        for (market, isin), one in self.books.items():
            book = self._venue.floor.markets[market].listings[isin].book
            only_bots = all(side.owner in bots for side in (*book.bids, *book.asks))
            if (
                one.terms.takes_orders
                and not one.terms.liquid
                and one.quoters
                and only_bots
                and not one.terms.unwatched
            ):
                thin.setdefault(market, []).append(one)
        if thin:
            self._slip(draw.choice(draw.choice(list(thin.values()))), second, draw)

    def _slip(self, bots: BookBots, second: int, draw: Random) -> None:
        """The wrong quote clears the book and is pounced on. Then everyone puts their prices back."""
        culprit = draw.choice(list(bots.quoters.values()))
        if culprit.mistype(draw.choice((1, -1))):
            if bots.stale:
                bots.stale.take(firms=2)
            culprit.requote(second)
            bots.requote(second)

    def _work_off(self, firm: str, second: int) -> None:
        """A firm that is too full pays the spread to get out of some of its largest position."""
        risk, fair = self._risk[firm], self._prices.fair
        full = [
            (abs(nominal) * fair[isin].risk, isin)
            for isin, nominal in risk.nominal.items()
            if nominal and risk.load(isin) * (1 if nominal > 0 else -1) > self._economy.risk.work_off
        ]
        if not full:
            return
        _, isin = dice(self._economy.seed, second, firm).choice(sorted(full)[-3:])
        held = risk.nominal[isin]
        for listing in self._venue.floor.cash_listings[isin]:
            bots = self.books.get((listing.market, isin))
            taker = bots and next((one for one in bots.street if one.seat.code == firm), None)
            if bots and taker and bots.terms.takes_orders:
                self._before_dealing(bots.terms, second)
                size, way = min(abs(held), taker.size), -1 if held > 0 else 1
                taker.deal(bots.terms, way, size, fair[isin].now, _WORK_OFF_PATIENCE)
                return

    def _wake_country(self, country: str) -> None:
        for quoter in self._quoters:
            if quoter.book.country == country:
                quoter.wake()

    def _gather(self, market: Market) -> Iterator[BookBots]:
        economy, seat, send = self._economy, self._venue.seat, self._send
        bots = {code: bot for code, bot in economy.bots.items() if code in market.roles}
        makers = [(seat(code), bot.maker) for code, bot in bots.items() if bot.maker]
        makers.sort(key=lambda maker: maker[1].width)
        takers = [
            (Taker(seat(code), self._risk[code], bot.taker.size, send), bot.taker.informed)
            for code, bot in bots.items()
            if bot.taker
        ]
        ordinary = [taker for taker, informed in takers if not informed]
        street = [taker for taker, informed in takers if informed]
        street += [Taker(maker, self._risk[maker.code], habits.size, send) for maker, habits in makers]
        # For every day, and so also the bonds whose Segment has a holiday today.
        to_quote = self._venue.supervision.duties.to_quote
        duties = {
            maker.code: set(to_quote(market, maker.code) if market.rules.commitments else ())
            for maker, _ in makers
        }
        rights = book_rules(market).rights.value
        steady = {index for index, (_, habits) in enumerate(makers) if habits.away < _UNRELIABLE}
        for isin, listing in market.listings.items():
            if listing.matured or isin not in self._prices.fair:
                continue
            terms = BookTerms(
                market, listing, self._prices, self._unwatched, economy.flow.size_shares.get(market.code, 1.0)
            )
            draw, quoters = dice(economy.seed, market.code, isin), {}
            # Every maker has its luck drawn, so that one firm's demotion changes nothing for the rest.
            luck = [(draw.random(), draw.random(), draw.random()) for _ in makers]
            owing = {index for index, (maker, _) in enumerate(makers) if isin in duties[maker.code]}
            volunteers = sorted(steady - owing, key=luck.__getitem__)
            count = economy.flow.liquid_makers if terms.liquid else economy.flow.other_makers
            for index in sorted([*owing, *volunteers[: max(count - len(owing & steady), 0)]]):
                (maker, habits), (_, style, offset) = makers[index], luck[index]
                if "two_sided" in rights.get(market.roles[maker.code], ()):
                    quoter = Quoter(
                        maker,
                        habits,
                        self._risk[maker.code],
                        terms,
                        self._quotes.bonds[isin],
                        style,
                        self._crowded_out,
                        send,
                    )
                    every_s = _REFRESHES * habits.review_s * (1 if terms.liquid else _OTHER_BONDS_SLOWER)
                    self._refreshes.add(quoter, every_s, offset)
                    self._returns.add(quoter, _COME_BACK_S, offset)
                    quoters[maker.code] = quoter
            for quoter in [one for one in quoters.values() if not one.away][-2:]:
                quoter.nerve = inf  # the widest two stay, whatever happens
            stale = StaleQuotes(terms, self._stale.bonds[isin], street) if street else None
            yield BookBots(terms, quoters, ordinary, street, stale)
