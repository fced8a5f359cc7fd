"""Sifts every quote and trade with a few lookups, and hands the rare one that matters to the detectors.

The sets that sift may hold more than they need to, and do so until a session is resumed. No alert depends on that,
since a detector looks at the books and the records for itself.
"""

from collections.abc import Callable, Mapping
from datetime import datetime, timedelta
from sys import maxsize
from typing import Any

from engine.model.book import Order, QuoteChanged
from engine.model.market import PhaseStarted
from engine.model.mid_price import EnterMidOrder, MidOrder
from engine.model.negotiation import Click, Indication, Register
from engine.model.refusal import Refusal
from engine.model.repo import RepoOrder
from engine.model.rfq import RequestQuotes
from engine.model.trades import RepoTrade, Trade
from engine.model.values import Side
from engine.model.wording import size_text
from engine.oversight.inquiries import Inquiries
from engine.oversight.surveillance.alerts import Alerts
from engine.oversight.surveillance.closing import Closing
from engine.oversight.surveillance.evidence import (
    ON_THE_BOOK,
    PULLED,
    AnyTrade,
    Evidence,
    Interest,
    trade_words,
)
from engine.oversight.surveillance.mid_moving import MidMoving
from engine.oversight.surveillance.pushes import Pushes
from engine.oversight.surveillance.spoofing import Spoofing
from engine.oversight.surveillance.wash import Wash
from engine.posttrade.positions import Holdings
from engine.posttrade.statistics import DailyStatistics
from engine.trading.contracts import Contracts, Subject
from engine.trading.floor import Floor
from engine.trading.indications import Indications
from engine.trading.listing import Listing
from engine.trading.market import Market
from engine.trading.mid_book import MidBook
from engine.trading.quote_register import QuoteRegister
from engine.trading.trade_register import TradeRegister

Handler = Callable[[Any], Any]
Holder = tuple[str, str]  # a firm, and an ISIN or a contract's key


class Monitor:
    def __init__(
        self,
        floor: Floor,
        register: TradeRegister,
        contracts: Contracts,
        quotes: QuoteRegister,
        indications: Indications,
        mid_book: MidBook,
        statistics: DailyStatistics,
        holdings: Holdings,
        inquiries: Inquiries,
    ) -> None:
        self._floor = floor
        self._ledger = ledger = floor.ledger
        self._contracts = contracts
        self.alerts = alerts = Alerts(floor, inquiries)
        self._evidence = evidence = Evidence(floor, quotes)
        pushes = Pushes(evidence, indications)
        self._spoofing = Spoofing(evidence, alerts)
        self._mid_moving = MidMoving(evidence, pushes, mid_book, alerts)
        self._closing = Closing(evidence, pushes, statistics, holdings, alerts)
        self._wash = Wash(evidence, quotes, alerts)

        self.changed: list[QuoteChanged | Indication] = []  # to examine once the command is done
        self._suspects = evidence.suspects
        self._bidding: set[Holder] = set()  # with an uneven quote or a page
        self._offering: set[Holder] = set()
        self._in_the_dark: dict[Holder, dict[int, MidOrder]] = {}
        self._last_mid_order: MidOrder | None = None
        self._late = datetime.max  # from when some market is about to close
        self._watched = {code: m.rules.conduct for code, m in floor.markets.items() if m.rules.conduct}
        self._large = {
            code: self._watched[code].large_size.value if code in self._watched else maxsize
            for code in floor.markets
        }
        if self._watched:
            quotes.on_change.append(self._follow_quote)
            register.on_deal.append(self._traded)
            ledger.watch(Trade, self._wash.follow_trade)
            ledger.watch(RepoTrade, self._wash.follow_repo)
            ledger.watch(Indication, self._follow_page)
            ledger.watch(MidOrder, self._follow_mid_order)
            ledger.watch(PhaseStarted, self._follow_phase)
            floor.on_phase.insert(0, self._close)

    def watching(self, commands: Mapping[Any, Handler]) -> dict[Any, Handler]:
        """The handlers of the commands that can show a wish to trade without making a trade."""
        if not self._watched:
            return {}
        return {
            **{kind: self._orders(commands[kind]) for kind in (Order, RepoOrder)},
            **{kind: self._requests(commands[kind]) for kind in (RequestQuotes, Click, Register)},
            EnterMidOrder: self._mid_orders(commands[EnterMidOrder]),
        }

    def examine(self) -> None:
        changed, self.changed = self.changed, []
        for one in changed:
            listing = self._evidence.listing(one.market, one.isin or "")
            # What a deadline changed is nobody's doing.
            if listing is None or one.market not in self._watched or one.time != self._ledger.now:
                continue
            if isinstance(one, QuoteChanged):
                self._spoofing.quoted(listing, one)
                firm, by_choice = one.owner, one.status in PULLED
            else:
                firm, by_choice = one.dealer, not _halted(listing)
            if isinstance(listing, Listing) and self._floor.markets[one.market].phase == "open":
                self._mid_moving.changed(firm, listing, by_choice)
                if one.time >= self._late and isinstance(one, QuoteChanged):
                    self._closing.quoted(firm, listing)

    def _follow_quote(self, quote: QuoteChanged) -> None:
        bid, ask = quote.bid, quote.ask
        if bid is None:
            holder = quote.owner, quote.isin
            if ask is not None:
                self._offering.add(holder)
                if (
                    ask.visible >= self._large[quote.market]
                    or holder in self._bidding
                    or quote.time >= self._late
                ):
                    self.changed.append(quote)
                    return
        elif ask is None:
            self._bidding.add(holder := (quote.owner, quote.isin))
            if (
                bid.visible >= self._large[quote.market]
                or holder in self._offering
                or quote.time >= self._late
            ):
                self.changed.append(quote)
                return
        elif bid.visible != ask.visible:
            (self._bidding if bid.visible > ask.visible else self._offering).add((quote.owner, quote.isin))
            self.changed.append(quote)
            return
        if self._suspects or self._in_the_dark:
            holder = quote.owner, quote.isin
            if holder in self._suspects or holder in self._in_the_dark:
                self.changed.append(quote)

    def _follow_page(self, _: Indication | None, shown: Indication) -> None:
        if shown.isin:
            self._bidding.add(holder := (shown.dealer, shown.isin))
            self._offering.add(holder)
            if holder in self._suspects or holder in self._in_the_dark:
                self.changed.append(shown)

    def _follow_mid_order(self, _: MidOrder | None, order: MidOrder) -> None:
        self._last_mid_order = order
        orders = self._in_the_dark.setdefault(holder := (order.owner, order.isin), {})
        orders[order.id] = order
        if order.status != "stored":
            del orders[order.id]
        if not orders:
            del self._in_the_dark[holder]

    def _follow_phase(self, *_: PhaseStarted | None) -> None:
        markets = ((self._floor.markets[code], rules) for code, rules in self._watched.items())
        self._late = min(
            (
                market.until - timedelta(seconds=max(rules.closing_s.value, rules.final_s.value))
                for market, rules in markets
                if market.phase == "open" and not market.rules.repo
            ),
            default=datetime.max,
        )

    def _traded(self, listing: Subject, trade: AnyTrade, buyer: str, seller: str) -> None:
        key, firms = listing.key, self._floor.participants
        if listing.market not in self._watched:
            return
        if trade.origin not in ON_THE_BOOK:
            self._dealt(listing, trade, buyer, "buy")
            self._dealt(listing, trade, seller, "sell")
        else:
            if (buyer, key) in self._offering:
                self._dealt(listing, trade, buyer, "buy")
            if (seller, key) in self._bidding:
                self._dealt(listing, trade, seller, "sell")
            if trade.time >= self._late and isinstance(listing, Listing) and isinstance(trade, Trade):
                self._closing.traded(listing, trade)
        if (buyer, seller, key, trade.size) in self._wash.sales:
            self._wash.reversed(listing, trade)
        if firms[buyer].same_firm_as or firms[seller].same_firm_as:
            self._wash.with_itself(listing, trade)

    def _dealt(self, listing: Subject, trade: AnyTrade, firm: str, side: Side) -> None:
        interest = Interest(firm, listing, side, trade.size, trade_words(listing, trade, side), trade)
        self._spoofing.wants(interest)
        if trade.origin != "mid":
            self._mid_moving.wants(interest)
            return
        for order in list(self._in_the_dark.get((firm, listing.key), {}).values()):
            if (order.market, order.side) == (listing.market, side):
                self._mid_moving.ordered(order, interest)

    def _tried(self, firm: str, listing: Subject | None, side: Side, size: int, how: str) -> None:
        if listing and (firm, listing.key) in (self._offering if side == "buy" else self._bidding):
            words = f"{how} {side} {size_text(size)} on {listing.rules.name}."
            interest = Interest(firm, listing, side, size, words)
            self._spoofing.wants(interest)
            self._mid_moving.wants(interest)

    def _orders(self, handler: Handler) -> Handler:
        def send(order: Order | RepoOrder) -> Any:
            if type(order) is Order and order.size < self._large.get(order.market, 0):
                holder = order.by, order.isin
                if holder not in (self._offering if order.side == "buy" else self._bidding):
                    return handler(order)
            listing, number = self._named(order), self._ledger.next_id(Trade)
            awaited = listing and self._wash.awaited(listing, order.by, order.side, order.size)
            given_id = handler(order)
            if self._ledger.next_id(Trade) == number:
                self._tried(order.by, listing, order.side, order.size, "Sends an order to")
            elif listing and awaited:
                self._wash.matched(listing, order.by, order.side, awaited)
            return given_id

        return send

    def _requests(self, handler: Handler) -> Handler:
        def send(request: RequestQuotes | Click | Register) -> Any:
            given_id = handler(request)
            for leg in request.legs if isinstance(request, RequestQuotes) else [request]:
                if leg.isin and request.market in self._watched:
                    listing = self._evidence.listing(request.market, leg.isin)
                    self._tried(request.by, listing, leg.side, leg.size, "Asks to")
            return given_id

        return send

    def _mid_orders(self, handler: Handler) -> Handler:
        def send(command: EnterMidOrder) -> None:
            number = self._ledger.next_id(Trade)
            handler(command)
            if command.market not in self._watched or (order := self._last_mid_order) is None:
                return
            listing = self._floor.markets[command.market].listings[command.isin]
            made = [self._ledger.table(Trade)[one] for one in range(number, self._ledger.next_id(Trade))]
            for trade in made:
                words = trade_words(listing, trade, order.side)
                self._mid_moving.ordered(
                    order, Interest(order.owner, listing, order.side, trade.size, words, trade)
                )
            if not made:
                words = f"Sends a Mid-Price order to {order.side} {size_text(order.size)}."
                self._spoofing.wants(Interest(order.owner, listing, order.side, order.size, words))
                self._mid_moving.ordered(order)

        return send

    def _named(self, order: Order | RepoOrder) -> Subject | None:
        """None where the order will be refused, or is not watched."""
        if order.market not in self._watched:
            return None
        if isinstance(order, Order):
            return self._evidence.listing(order.market, order.isin)
        market = self._floor.markets[order.market]
        try:
            return market.contracts.get(self._contracts.resolve(market, order.contract).key)
        except Refusal:
            return None

    def _close(self, market: Market) -> None:
        if not (market.just_closed and market.code in self._watched):
            return
        if not market.rules.repo:
            self._closing.close(market)
        for suspicions in [list(self._suspects[holder].values()) for holder in sorted(self._suspects)]:
            for one in sorted(suspicions, key=lambda one: str(one.key)):
                if one.market == market.code:
                    self._evidence.drop(one)


def _halted(listing: Subject) -> bool:
    return isinstance(listing, Listing) and listing.halt is not None
