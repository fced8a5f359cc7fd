"""What the detectors look at, and how they word it. All of it can be had again from a stored session."""

from collections.abc import Hashable, Iterator
from datetime import datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

from msgspec.structs import replace

from engine.model.book import QuoteChanged, Resting
from engine.model.conduct import Abuse, Step, Suspicion
from engine.model.market import Notice
from engine.model.trades import RepoTrade, Trade
from engine.model.values import Side
from engine.model.wording import size_text
from engine.oversight.corrections import STANDING
from engine.rulebooks.schema import ConductRules, Figure
from engine.trading.book import Ladder
from engine.trading.contracts import Subject
from engine.trading.floor import Floor
from engine.trading.quote_register import QuoteRegister

AnyTrade = Trade | RepoTrade
SIDES: tuple[Side, Side] = "buy", "sell"
QUOTED: dict[Side, str] = {"buy": "bid", "sell": "offer"}
ON_THE_BOOK = "order", "quote"
PULLED = "entered", "withdrawn", "self_match"  # what a quote's state is after its owner has acted
_WAYS = {"mid": " at the mid", "rfq": " by RFQ", "click": " by a click", "registration": " by registration"}


class Interest(NamedTuple):
    """A firm has traded, or tried to."""

    firm: str
    listing: Subject
    side: Side
    size: int
    words: str
    trade: AnyTrade | None = None

    @property
    def trades(self) -> tuple[int, ...]:
        return (self.trade.id,) if self.trade else ()


class Evidence:
    def __init__(self, floor: Floor, quotes: QuoteRegister) -> None:
        self.floor = floor
        self._ledger = floor.ledger
        self._quotes = quotes
        self._news = datetime.min
        self.suspects: dict[tuple[str, str], dict[Hashable, Suspicion]] = {}  # open, by firm and subject
        floor.ledger.watch(Suspicion, self._follow)
        floor.ledger.watch(Notice, self._follow_news)

    @property
    def now(self) -> datetime:
        return self._ledger.now

    def ago(self, seconds: Figure[int]) -> datetime:
        return self._ledger.now - timedelta(seconds=seconds.value)

    def listing(self, market: str, subject: str) -> Subject | None:
        found = self.floor.markets[market]
        return (found.contracts if found.rules.repo else found.listings).get(subject)

    def listings(self, subject: str) -> list[Subject]:
        """A bond's or a contract's, on every market that is watched."""
        found = (self.listing(code, subject) for code in self.floor.markets)
        return [listing for listing in found if listing and listing.rules.conduct]

    def quote(self, listing: Subject, side: Resting) -> QuoteChanged | None:
        return self._quotes.of(listing.market, side.owner).get((listing.key, side.ref))

    def shown(self, firm: str, listing: Subject, side: Side) -> int:
        """As last published. In the middle of a sweep the book has already lost what is yet to be traded."""
        quotes = (one for one in self._quotes.of(listing.market, firm).values() if one.isin == listing.key)
        return sum(own.visible for one in quotes if (own := one.bid if side == "buy" else one.ask))

    def entered(self, listing: Subject, side: Resting) -> datetime:
        """When the quote last changed."""
        quote = self.quote(listing, side)
        return quote.time if quote else self.now

    def trades(self, listing: Subject, since: datetime) -> Iterator[AnyTrade]:
        """Those that stand in the subject on any market, newest first."""
        cash, repo = self._ledger.table(Trade).values(), self._ledger.table(RepoTrade).values()
        newest: Iterator[AnyTrade] = reversed(repo) if listing.contract else reversed(cash)
        for trade in newest:
            if trade.time < since:
                return
            if subject_of(trade) == listing.key and trade.status in STANDING:
                yield trade

    def dealt(self, firm: str, listing: Subject, side: Side, since: datetime) -> int:
        return sum(trade.size for trade in self.trades(listing, since) if party(trade, side) == firm)

    def filled(self, firm: str, listing: Subject, side: Side, since: datetime) -> int:
        """How much others have taken from the firm's quotes on one side of one book."""
        return sum(
            trade.size
            for trade in self.trades(listing, since)
            if (party(trade, side), trade.market) == (firm, listing.market)
            if trade.origin == "opening" or (trade.origin in ON_THE_BOOK and trade.aggressor != side)
        )

    def excused(self, suspicion: Suspicion) -> bool:
        """News is a reason to pull any price, and a barred firm's are pulled for it."""
        return self._news >= suspicion.since or suspicion.firm in self.floor.barred

    def step(self, words: str) -> Step:
        return self._ledger.now, words

    def suspicion(self, kind: Abuse, firm: str, listing: Subject, side: Side) -> Suspicion:
        """The latest of its kind, open or not."""
        blank = Suspicion(self.now, kind, firm, listing.market, listing.key, side, False, self.now)
        return self._ledger.table(Suspicion).get(blank.key, blank)

    def open_on(self, firm: str, subject: str, *kinds: Abuse) -> list[Suspicion]:
        found = self.suspects.get((firm, subject), {}).values()
        return sorted((one for one in found if one.kind in kinds), key=lambda one: str(one.key))

    def keep(self, suspicion: Suspicion, **changes: object) -> None:
        self._ledger.record(replace(suspicion, time=self.now, **changes))

    def drop(self, suspicion: Suspicion, earlier: tuple[Step, ...] = ()) -> None:
        self.keep(suspicion, open=False, evidence=(), trades=(), motive=False, earlier=earlier)

    def _follow(self, _: Suspicion | None, suspicion: Suspicion) -> None:
        about = suspicion.firm, suspicion.subject
        found = self.suspects.setdefault(about, {})
        found[suspicion.key] = suspicion
        if not suspicion.open:
            del found[suspicion.key]
        if not found:
            del self.suspects[about]

    def _follow_news(self, _: Notice | None, notice: Notice) -> None:
        if notice.kind == "news":
            self._news = max(self._news, notice.time)


def conduct_rules(listing: Subject) -> ConductRules:
    assert listing.rules.conduct
    return listing.rules.conduct


def ladder(listing: Subject, side: Side) -> Ladder:
    return listing.book.bids if side == "buy" else listing.book.asks


def own_sides(listing: Subject, firm: str, side: Side) -> list[Resting]:
    """Best first."""
    return [resting for resting in ladder(listing, side) if resting.owner == firm]


def best_of_others(listing: Subject, firm: str, side: Side) -> Resting | None:
    return ladder(listing, side).first(lambda resting: resting.owner != firm)


def way(side: Side) -> int:
    """Which way a firm pushes a price from this side."""
    return 1 if side == "buy" else -1


def party(trade: AnyTrade, side: Side) -> str:
    """Whose decision it was: a Third Party Client's, and not its Prime's."""
    if isinstance(trade, Trade) and (client := trade.buyer_client if side == "buy" else trade.seller_client):
        return client
    return trade.buyer if side == "buy" else trade.seller


def subject_of(trade: AnyTrade) -> str:
    return trade.isin if isinstance(trade, Trade) else trade.contract.key


def level_of(trade: AnyTrade) -> Decimal:
    return trade.price if isinstance(trade, Trade) else trade.rate


def trade_words(listing: Subject, trade: AnyTrade, side: Side) -> str:
    verb, how = "Buys" if side == "buy" else "Sells", _WAYS.get(trade.origin, "")
    terms = f"{size_text(trade.size)} at {level_of(trade)}"
    return f"{verb} {terms}{how} on {listing.rules.name} (trade {trade.id})."


def span_words(since: datetime, until: datetime) -> str:
    minutes, seconds = divmod(int((until - since).total_seconds()), 60)
    return f"{minutes} min {seconds} s" if minutes else f"{seconds} s"
