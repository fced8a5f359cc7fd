"""Price-time priority with hidden size (EBM 4.5, 4.6). It knows ranks and sizes, not bonds or phases."""

from bisect import insort
from collections.abc import Callable, Iterator
from decimal import Decimal
from itertools import takewhile
from operator import attrgetter

from msgspec import Struct
from msgspec.structs import replace
from sortedcontainers import SortedList

from engine.model.book import Level, Resting

Reach = Callable[[Resting], bool]

_PLACE = attrgetter("place")


class Match(Struct, frozen=True, gc=False):
    """What happened to one resting side. A size of 0 means that it met its own owner and was withdrawn."""

    resting: Resting
    size: int
    left: Resting | None


class Ladder:
    """One side of a book: a queue at each price, best price first."""

    __slots__ = ("best_rank", "by_quote", "queues", "ranks", "strikers")

    def __init__(self) -> None:
        # Not one SortedDict, whose lookups are slower than a plain dict's.
        self.ranks: SortedList[int] = SortedList()
        self.queues: dict[int, list[Resting]] = {}
        self.best_rank: int | None = None  # asked for on every entry, so it is kept at hand
        self.by_quote: dict[tuple[str, str], Resting] = {}
        self.strikers: dict[tuple[str, str], Resting] = {}

    def __iter__(self) -> Iterator[Resting]:
        for rank in self.ranks:
            yield from self.queues[rank]

    def best(self) -> Resting | None:
        return None if self.best_rank is None else self.queues[self.best_rank][0]

    def is_at_best(self, owner: str) -> bool:
        return self.best_rank is not None and any(side.owner == owner for side in self.queues[self.best_rank])

    def first(self, reach: Reach | None) -> Resting | None:
        if reach:
            return next(filter(reach, self), None)
        return None if self.best_rank is None else self.queues[self.best_rank][0]

    def levels(self, count: int, owner: str | None = None) -> list[Level]:
        """Visible size by price. With an `owner`, only that firm's."""
        levels = []
        for rank in self.ranks:
            queue = self.queues[rank]
            if size := sum([side.visible for side in queue if owner is None or side.owner == owner]):
                levels.append((queue[0].price, size))
                if len(levels) == count:
                    break
        return levels

    def add(self, side: Resting) -> None:
        self.by_quote[side.owner, side.ref] = side
        if side.striker:
            self.strikers[side.owner, side.ref] = side
        queue = self.queues.get(side.rank)
        if queue is None:
            self.queues[side.rank] = [side]
            self.ranks.add(side.rank)
            if self.best_rank is None or side.rank < self.best_rank:
                self.best_rank = side.rank
        elif side.place > queue[-1].place:
            queue.append(side)
        else:
            insort(queue, side, key=_PLACE)

    def remove(self, side: Resting) -> None:
        del self.by_quote[side.owner, side.ref]
        if side.striker:
            del self.strikers[side.owner, side.ref]
        queue = self.queues[side.rank]
        if len(queue) > 1:
            queue.remove(side)
        else:
            del self.queues[side.rank]
            self.ranks.remove(side.rank)
            if side.rank == self.best_rank:
                self.best_rank = next(iter(self.ranks), None)

    def change(self, old: Resting, new: Resting) -> None:
        """For a side that keeps its price and its place."""
        key, queue = (old.owner, old.ref), self.queues[old.rank]
        self.by_quote[key] = queue[queue.index(old)] = new
        if new.striker:
            self.strikers[key] = new
        elif old.striker:
            del self.strikers[key]


class Book:
    """Two ranks cross when they add up to zero or less, whichever is the bid."""

    __slots__ = ("asks", "bids", "places")

    def __init__(self) -> None:
        self.bids = Ladder()
        self.asks = Ladder()
        self.places = 0

    def take(
        self,
        ladder: Ladder,
        owner: str,
        rank: int,
        size: int,
        min_fill: int,
        reach: Reach | None,
        sweep: bool = True,
    ) -> list[Match]:
        """Matches an incoming side against `ladder` until its limit, or until less than `min_fill` is left."""
        matches = []
        while size >= min_fill and (resting := ladder.first(reach)) and resting.rank + rank <= 0:
            match = self.fill(ladder, resting, 0 if resting.owner == owner else min(size, resting.visible))
            matches.append(match)
            size -= match.size
            if match.size and not sweep:
                break
        return matches

    def would_fill(
        self,
        ladder: Ladder,
        owner: str,
        rank: int,
        size: int,
        min_fill: int,
        reach: Reach | None,
        sweep: bool,
    ) -> int:
        """How much `take` would trade. It runs on a copy, so the two cannot disagree."""
        trial = Book()
        trial.places = self.places
        for side in takewhile(lambda side: side.rank + rank <= 0, ladder):
            trial.bids.add(side)
        return sum(match.size for match in trial.take(trial.bids, owner, rank, size, min_fill, reach, sweep))

    def fill(self, ladder: Ladder, resting: Resting, size: int, whole: bool = False) -> Match:
        """With `whole`, the side is still coming in, and the fill is not taken from what it shows."""
        remaining = resting.size - size
        visible = min(resting.visible, remaining) if whole else resting.visible - size
        if not size or remaining < resting.minimum:
            ladder.remove(resting)
            return Match(resting, size, None)
        if visible >= resting.minimum:
            left = replace(resting, size=remaining, visible=visible)
            ladder.change(resting, left)
        else:
            self.places += 1
            left = replace(resting, place=self.places, size=remaining, visible=min(resting.show, remaining))
            ladder.remove(resting)
            ladder.add(left)
        return Match(resting, size, left)

    def crossed(self, reach_of: Callable[[Resting], Reach | None]) -> tuple[Resting, Resting] | None:
        """The best bid that crosses an ask within its reach, and that ask."""
        for bid in self.bids:
            if self.asks.best_rank is None or bid.rank + self.asks.best_rank > 0:
                break
            if (ask := self.asks.first(reach_of(bid))) and bid.rank + ask.rank <= 0:
                return bid, ask
        return None

    def mid(self, without: str | None = None) -> Decimal | None:
        others = (lambda side: side.owner != without) if without else None
        bid, ask = self.bids.first(others), self.asks.first(others)
        return (bid.price + ask.price) / 2 if bid and ask else None
