"""As much of the past as delayed publication needs. None of it is saved: the journal already has it."""

from collections import defaultdict, deque
from collections.abc import Callable, Iterable
from datetime import datetime, timedelta
from itertools import chain
from operator import attrgetter

from engine.model.base import Event
from engine.model.book import BookDepth, Level, QuoteChanged, Resting
from engine.model.negotiation import Proposal
from engine.model.rfq import Rfq
from engine.model.trades import Trade
from engine.posttrade.statistics import ALWAYS, DailyStatistics
from engine.rulebooks.schema import MarketRules
from engine.trading.book import Ladder
from engine.trading.floor import Floor
from engine.trading.quote_register import QuoteRegister

Talk = Rfq | Proposal

_LISTED_FOR = timedelta(minutes=15)  # after an item has reached the delayed copy
_BATCH = 1_024  # quote changes to let pile up, so that the matching path only appends


def delay(rules: MarketRules) -> timedelta:
    return timedelta(seconds=rules.publication.delay_s.value)


def listed_for(rules: MarketRules) -> timedelta:
    return delay(rules) + _LISTED_FOR


def _kept_for(rules: MarketRules) -> timedelta:
    """A request's quotes can only be told from its whole history, so that is kept from its start."""
    if rules.publication.shows.value != "quotes" or rules.rfq is None:
        return delay(rules)
    return listed_for(rules) + timedelta(
        seconds=max(rules.rfq.life_s.value.values()) + rules.rfq.extension_s.value
    )


class DelayedBooks:
    """One market's books, running behind the real ones."""

    def __init__(self, rules: MarketRules) -> None:
        self._delay = delay(rules)
        self._levels = rules.publication.levels.value if rules.publication.levels else 0
        self.coming = deque[QuoteChanged]()
        self._quotes: defaultdict[str, dict[tuple[str, str], QuoteChanged]] = defaultdict(dict)
        self._depths: dict[str, BookDepth] = {}

    def depth(self, isin: str, now: datetime) -> BookDepth:
        self.catch_up(now)
        if isin not in self._depths:
            quotes = self._quotes[isin].values()
            self._depths[isin] = BookDepth(
                self._best(q.bid for q in quotes), self._best(q.ask for q in quotes)
            )
        return self._depths[isin]

    def catch_up(self, now: datetime) -> None:
        coming, quotes, as_of = self.coming, self._quotes, now - self._delay
        while coming and coming[0].time <= as_of:
            state = coming.popleft()
            if state.bid or state.ask:
                quotes[state.isin][state.owner, state.ref] = state
            else:
                quotes[state.isin].pop((state.owner, state.ref), None)
            self._depths.pop(state.isin, None)

    def _best(self, sides: Iterable[Resting | None]) -> list[Level]:
        ladder = Ladder()
        for side in filter(None, sides):
            ladder.add(side)
        return ladder.levels(self._levels)


class RecentPast:
    def __init__(self, floor: Floor, quotes: QuoteRegister, statistics: DailyStatistics) -> None:
        self._floor = floor
        self._statistics = statistics
        self._ledger = ledger = floor.ledger
        self._journal: Callable[[datetime], Iterable[Event]] | None = None
        self._room = _BATCH
        self._forget()
        quotes.on_change.append(self._follow_quote)
        ledger.watch(Rfq, self._follow_talk)
        ledger.watch(Proposal, self._follow_talk)

    def resume_from(self, journal: Callable[[datetime], Iterable[Event]]) -> None:
        """`journal` gives the books at some earlier moment and all since. It is read when first needed."""
        self._journal = journal

    def depth(self, market: str, isin: str) -> BookDepth:
        self._recall()
        return self._books[market].depth(isin, self._ledger.now)

    def talks(self, market: str) -> Iterable[Talk]:
        """Every recent state of the market's requests and proposals, oldest first."""
        self._recall()
        return self._talks[market]

    def trades(self, market: str, isin: str) -> Iterable[Trade]:
        """Those that stand, newest first."""
        return reversed(self._statistics.log(ALWAYS, market, isin))

    def _forget(self) -> None:
        regimes = [
            (code, m.rules, m.rules.publication.shows.value) for code, m in self._floor.markets.items()
        ]
        self._books = {code: DelayedBooks(rules) for code, rules, shows in regimes if shows == "book"}
        self._talks = {code: deque[Talk]() for code, _, shows in regimes if shows == "quotes"}
        self._kept_for = {code: _kept_for(rules) for code, rules, _ in regimes}

    def _recall(self) -> None:
        if self._journal is None:
            return
        saved = self._journal(self._ledger.now - max(self._kept_for.values()))
        self._journal = None
        self._forget()
        # A snapshot lists its quotes by firm, but they must come out of the delay in order of time.
        for event in sorted(chain(saved, self._ledger.events), key=attrgetter("time")):
            if isinstance(event, QuoteChanged):
                self._follow_quote(event)
            elif isinstance(event, Talk):
                self._follow_talk(None, event)

    def _follow_quote(self, state: QuoteChanged) -> None:
        if books := self._books.get(state.market):
            books.coming.append(state)
            self._room -= 1
            if not self._room:
                self._room = _BATCH
                for delayed in self._books.values():
                    delayed.catch_up(state.time)

    def _follow_talk(self, _: object, talk: Talk) -> None:
        if (talks := self._talks.get(talk.market)) is not None:
            talks.append(talk)
            while talks[0].time < talk.time - self._kept_for[talk.market]:
                talks.popleft()
