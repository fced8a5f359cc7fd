"""The desk's own quoting program. It sees and sends only what its firm could by hand."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import timedelta
from decimal import Decimal

from msgspec.structs import replace

from engine.model.base import Command
from engine.model.book import MAIN_REF, Level, Quote, QuoteChanged, Resting, Withdraw, WithdrawAll
from engine.model.desk import AutoQuote, AutoQuotes, AutoQuoteSet, QuoteControls, SteerQuotes
from engine.model.futures import FuturesAccount, FuturesOrder
from engine.model.market import PhaseStarted
from engine.model.membership import Algorithm, Standing
from engine.model.mid_price import EnterMidOrder, MidOrder
from engine.model.refusal import DESK_TOOL, Refusal
from engine.model.risk import Hedge
from engine.model.supervision import Halt
from engine.model.trades import Trade
from engine.model.values import Side
from engine.programs.licence import Licence
from engine.programs.net_risk import NetRisk
from engine.programs.pegging import Situation, pegged, step_of
from engine.programs.steering import steered
from engine.trading.book_access import admit
from engine.venue import Handlers, Venue

PAUSE_AFTER_FILL = timedelta(seconds=10)
_HEDGE_EVERY_S = 5
_NO_RISK = 0.00002  # the BPV of one nominal: 20 euros for a million
_MOST_LEAN, _MOST_WIDENING = 20, 20
_FILLED = ("traded", "remainder_withdrawn")


class AutoQuoter:
    def __init__(self, venue: Venue, near_news: Callable[[], bool]) -> None:
        self._near_news = near_news
        self._news = False
        self._risk = NetRisk(venue)
        self._net: dict[str, float] = {}  # by firm, for those that have controls
        self._traded: set[str] = set()
        self._venue = venue
        self._settings = venue.ledger.table(AutoQuoteSet)
        self._licence = Licence(venue, "Auto-quoter")
        self._on: dict[tuple[str, str], dict[str, AutoQuoteSet]] = {}  # by market and ISIN, then by firm
        self._woken: set[tuple[str, str]] = set()
        self._at_mid: dict[tuple[str, str], dict[int, Side]] = {}  # stored orders, by firm and ISIN
        self._check_licences = False
        self.handlers: Handlers = {AutoQuote: self._set, AutoQuotes: self._list, SteerQuotes: self._steer}
        venue.ledger.watch(AutoQuoteSet, self._follow)
        venue.ledger.watch(Trade, self._follow_trade)
        venue.ledger.watch(MidOrder, self._follow_mid_order)
        venue.ledger.watch(FuturesAccount, lambda _, account: self._traded.add(account.owner))
        venue.quotes.on_change.append(self._follow_quote)
        for kind in (PhaseStarted, Halt, Standing, Algorithm):
            venue.ledger.watch(kind, self._wake_all)

    @property
    def running(self) -> bool:
        return bool(self._on)

    def execute(self, command: Command) -> int | None:
        """Sends a person's command. Quoting or pulling by hand takes the bond away from the program."""
        overridden = [setting for setting in self._running(command) if _overrides(command, setting)]
        given_id = None
        if isinstance(command, EnterMidOrder):
            self._stand_back(command)
        try:
            given_id = self._venue.execute(command)
        except Refusal as refusal:
            # With the market closed there is nothing to pull, but the program must still stop.
            if not (overridden and isinstance(command, Withdraw) and refusal.code == "unknown"):
                raise
        for setting in overridden:
            self._venue.ledger.record(replace(setting, time=self._venue.now, on=False))
        return given_id

    def run(self) -> None:
        """Looks only at the bonds where something has changed, or where it could not do as it wanted."""
        if self._check_licences:
            self._check_licences = False
            self._licence.stop_lapsed([s for s in self._settings.values() if s.on], on=False)
        if self._net or self._traded:
            self._follow_risk()
        if not self._woken:
            return
        woken, self._woken = sorted(self._woken), set()
        for book in woken:
            firms, market = self._on.get(book, {}), self._venue.floor.markets[book[0]]
            if market.phase != "closed" and not market.halt_on(book[1]):
                settled = [self._follow_market(firms[firm]) for firm in sorted(firms)]
                if not all(settled):
                    self._woken.add(book)
                elif len(firms) == 1:
                    self._woken.discard(book)  # its own quote is no news to it

    def _stand_back(self, order: EnterMidOrder) -> None:
        """Before the order arrives, as it may cross at once."""
        for book in self._wake(order.isin):
            if setting := self._on[book].get(order.by):
                self._follow_market(setting, order.side)

    def _wake(self, isin: str) -> list[tuple[str, str]]:
        books = [(market, isin) for market in self._venue.floor.markets if (market, isin) in self._on]
        self._woken.update(books)
        return books

    def _follow_mid_order(self, _: MidOrder | None, order: MidOrder) -> None:
        sides = self._at_mid.setdefault((order.owner, order.isin), {})
        if order.status == "stored":
            sides[order.id] = order.side
        else:
            sides.pop(order.id, None)
        self._wake(order.isin)

    def _follow_risk(self) -> None:
        if self._net and self._near_news() != self._news:
            self._news = not self._news
            self._woken.update(self._on)
        traded, self._traded = self._traded, set()
        for firm in traded:
            self._recount(firm)
        if not self._venue.now.second % _HEDGE_EVERY_S:
            for firm in sorted(self._net):
                self._hedge(firm)

    def _recount(self, firm: str) -> None:
        controlled = self._controlled(firm)
        before = self._net.pop(firm, 0.0)
        if controlled:
            now = self._net[firm] = self._risk.of(firm)
            changed = {one for one in set(controlled.values()) if step_of(now, one) != step_of(before, one)}
            self._woken.update(book for book, controls in controlled.items() if controls in changed)

    def _controlled(self, firm: str) -> dict[tuple[str, str], QuoteControls]:
        settings = ((book, firms.get(firm)) for book, firms in self._on.items())
        return {book: setting.controls for book, setting in settings if setting and setting.controls}

    def _hedge(self, firm: str) -> None:
        if any(0 < one.hedge_bpv <= abs(self._net[firm]) for one in self._controlled(firm).values()):
            with suppress(Refusal):  # the exchange is closed
                for leg in self._venue.ask(Hedge(firm)).legs:
                    self._venue.execute(FuturesOrder(firm, leg.future, leg.side, leg.lots))
            self._recount(firm)

    def _follow_market(self, setting: AutoQuoteSet, *coming: Side) -> bool:
        if self._resting_after_fill(setting):
            return False
        try:
            self._peg(setting, self._net.get(setting.owner, 0), self._news, *coming)
        except Refusal:
            # The setting was good when it was made; a closed Segment or a matured bond is no news to the user.
            return False
        return not self._resting_after_fill(setting)

    def _running(self, command: Command) -> list[AutoQuoteSet]:
        if isinstance(command, Quote | Withdraw):
            return list(self._on.get((command.market, command.isin), {}).values())
        return [s for s in self._settings.values() if s.on] if isinstance(command, WithdrawAll) else []

    def _follow(self, _: AutoQuoteSet | None, setting: AutoQuoteSet) -> None:
        book = setting.market, setting.isin
        firms = self._on.setdefault(book, {})
        firms[setting.owner] = setting
        if not setting.on:
            del firms[setting.owner]
        if not firms:
            del self._on[book]
        self._woken.add(book)
        self._traded.add(setting.owner)
        self._check_licences = True

    def _follow_trade(self, _: Trade | None, trade: Trade) -> None:
        for listing in self._venue.floor.cash_listings[trade.isin] if self._on else ():
            if firms := self._on.get(book := (listing.market, trade.isin)):
                self._woken.update(book for firm in trade.parties if firm in firms)
        if self._net:
            self._traded.update(firm for firm in trade.parties if firm in self._net)

    def _follow_quote(self, quote: QuoteChanged) -> None:
        if (book := (quote.market, quote.isin)) in self._on:
            self._woken.add(book)

    def _wake_all(self, *_: object) -> None:
        self._woken.update(self._on)
        self._traded.update(self._net)  # a new day has new BPVs
        self._check_licences = True

    def _resting_after_fill(self, setting: AutoQuoteSet) -> bool:
        """Refilling at once would feed whoever has just found the price wrong."""
        own = self._venue.seat(setting.owner).quote(setting.market, setting.isin)
        return own is not None and own.status in _FILLED and self._venue.now - own.time < PAUSE_AFTER_FILL

    def _list(self, query: AutoQuotes) -> list[AutoQuoteSet]:
        return [s for s in self._settings.values() if (s.owner, s.market) == (query.by, query.market)]

    def _set(self, command: AutoQuote) -> None:
        market = self._venue.floor.market(command.market)
        tick = market.tradable(command.isin).tick
        admit(market, command.by, "two_sided")
        self._licence.check(command.by)
        if command.spread < tick or command.spread % tick:
            message = f"This bond's tick is {tick}. Enter a spread of one or more whole ticks."
            raise Refusal("price", DESK_TOOL, message)
        _check(command)
        setting = AutoQuoteSet(
            self._venue.now,
            command.by,
            market.code,
            command.isin,
            command.spread,
            command.size,
            command.skew,
            True,
            command.size_bpv,
            command.controls,
        )
        self._peg(setting, self._risk.of(command.by) if command.controls else 0, self._near_news())
        self._licence.take_out(command.by)
        self._venue.ledger.record(setting)

    def _steer(self, command: SteerQuotes) -> None:
        market = self._venue.floor.market(command.market)
        running = [one for one in self._list(AutoQuotes(command.by, market.code)) if one.on]
        if not (chosen := [one for one in running if command.isins is None or one.isin in command.isins]):
            raise Refusal(
                "state", DESK_TOOL, "The auto-quoter is running on none of these bonds. Start it first."
            )
        listings = [market.listings[one.isin] for one in chosen]
        changed = [
            steered(one, at, self._risk.bpv(at), command) for one, at in zip(chosen, listings, strict=True)
        ]
        net, news = self._risk.of(command.by), self._near_news()
        for setting in changed:
            self._venue.ledger.record(replace(setting, time=self._venue.now))
            with suppress(Refusal):  # it is tried again when the bond can trade
                if not self._resting_after_fill(setting):
                    self._peg(setting, net, news)

    def _peg(self, setting: AutoQuoteSet, net_bpv: float, news: bool, *coming: Side) -> None:
        """`coming` is the side of a Mid-Price order that is about to be sent."""
        seat, market, isin = self._venue.seat(setting.owner), setting.market, setting.isin
        listing = self._venue.floor.markets[market].listings[isin]
        own, depth = seat.quote(market, isin), seat.depth(market, isin)
        resting = (own.bid, own.ask) if own else (None, None)
        best = _best_of_others(depth.bids, resting[0]), _best_of_others(depth.asks, resting[1])
        bpv = self._risk.bpv(listing) if setting.size_bpv or setting.controls else 0
        # A bill or a floater adds next to nothing to the net BPV, so it need not step back for it.
        step = step_of(net_bpv, setting.controls) if listing.in_euros and bpv > _NO_RISK else 0
        at_mid = (*coming, *self._at_mid.get((setting.owner, isin), {}).values())
        wanted = pegged(setting, listing, Situation(*best, seat.position(isin), bpv, step, news, at_mid))
        if [side and (side.price, side.size) for side in resting] != [
            side and (side.price, side.size) for side in wanted
        ]:
            self._venue.execute(Quote(setting.owner, market, isin, *wanted))


def _check(command: AutoQuote) -> None:
    if command.size and command.size_bpv:
        raise Refusal("malformed", DESK_TOOL, 'Give either "size" or "size_bpv".')
    controls = command.controls
    if controls and not (controls.lean.is_finite() and 0 <= controls.lean <= _MOST_LEAN):
        raise Refusal("terms", DESK_TOOL, f"Give a lean from 0 to {_MOST_LEAN} spreads.")
    if controls and not (controls.widen.is_finite() and 0 <= controls.widen <= _MOST_WIDENING):
        raise Refusal("terms", DESK_TOOL, f"Give a widening of up to {_MOST_WIDENING} times. 1 means none.")
    if controls and 0 < controls.max_position < command.size:
        raise Refusal(
            "size", DESK_TOOL, "One fill would pass the position cap. Give a smaller size, or raise the cap."
        )


def _best_of_others(levels: Iterable[Level], own: Resting | None) -> Decimal | None:
    return next(
        (price for price, size in levels if not own or (price, size) != (own.price, own.visible)), None
    )


def _overrides(command: Command, setting: AutoQuoteSet) -> bool:
    if command.by != setting.owner:
        return False
    if isinstance(command, WithdrawAll):
        return command.market in (None, setting.market)
    return isinstance(command, Quote | Withdraw) and (command.market, command.isin, command.ref) == (
        setting.market,
        setting.isin,
        MAIN_REF,
    )
