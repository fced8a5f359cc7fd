"""Circuit breakers (Italy 3). They read the trade log, so a cancelled trade stops being a reference."""

from datetime import datetime, time, timedelta
from decimal import Decimal
from typing import NamedTuple

from engine.model.refusal import Citation, Refusal
from engine.model.supervision import HaltCause, SetThresholds, ThresholdsSet
from engine.model.trades import Trade
from engine.model.values import rounded
from engine.oversight.halts import Halts
from engine.posttrade.statistics import DailyStatistics
from engine.rulebooks.schema import BreakerRules
from engine.rulebooks.spreads import maturity_bucket
from engine.trading.floor import Floor
from engine.trading.listing import Listing
from engine.trading.trade_register import TradeRegister

_HOUR = timedelta(hours=1)


class _Limits(NamedTuple):
    """Good until the next renewal or midnight, unless a trade or a threshold is changed."""

    until: datetime
    static: Decimal
    dynamic: Decimal
    average: Decimal | None  # of the last hour before a renewal that had trades


class Breakers:
    def __init__(
        self, floor: Floor, register: TradeRegister, statistics: DailyStatistics, halts: Halts
    ) -> None:
        self._floor = floor
        self._statistics = statistics
        self._halts = halts
        self._set = floor.ledger.table(ThresholdsSet)
        self._limits: dict[Listing, _Limits] = {}
        # A command's fills all stand, so the halt waits until it has finished.
        self.tripped: dict[Listing, tuple[HaltCause, Citation, str]] = {}
        register.on_trade.append(self._check)
        floor.on_phase.append(lambda _: self.halt_tripped())
        floor.ledger.watch(Trade, lambda old, _: self._limits.clear() if old else None)
        floor.ledger.watch(ThresholdsSet, lambda *_: self._limits.clear())

    def set_thresholds(self, command: SetThresholds) -> None:
        market = self._floor.market(command.market)
        if (rules := market.rules.breakers) is None:
            raise market.not_offered("A circuit breaker")
        if command.isin is not None:
            market.listing(command.isin)
        if not (0 < command.static <= 100 and 0 < command.dynamic <= 100):
            raise Refusal(
                "terms", rules.static_percent, "Give both thresholds in percent, above 0 and up to 100."
            )
        now, isins = self._floor.ledger.now, [command.isin]
        if command.isin is None:
            # A bond's own thresholds come first, so those set earlier today must change too.
            today = (one for one in self._set.values() if one.time.date() == now.date())
            isins += sorted(one.isin for one in today if one.isin and one.market == market.code)
        for isin in isins:
            self._floor.ledger.record(ThresholdsSet(now, market.code, isin, command.static, command.dynamic))

    def thresholds(self, listing: Listing, rules: BreakerRules) -> tuple[Decimal, Decimal]:
        """Static and dynamic, in percent."""
        limits = self._limits_of(listing, rules)
        return limits.static, limits.dynamic

    def static_reference(self, listing: Listing, rules: BreakerRules) -> Decimal:
        return self._limits_of(listing, rules).average or listing.reference_price

    def halt_tripped(self) -> None:
        for listing, (cause, citation, why) in list(self.tripped.items()):
            market, rules = self._floor.markets[listing.market], listing.rules.breakers
            assert rules
            self._halts.impose(
                market, listing.isin, None, cause, timedelta(seconds=rules.halt_s.value), citation, why
            )
        self.tripped.clear()

    def _limits_of(self, listing: Listing, rules: BreakerRules) -> _Limits:
        limits, now = self._limits.get(listing), self._floor.ledger.now
        if limits is None or limits.until <= now:
            renewals = [datetime.combine(now, at) for at in sorted(rules.renewals.value)]
            midnight = datetime.combine(now, time()) + timedelta(days=1)
            limits = self._limits[listing] = _Limits(
                next((renewal for renewal in renewals if renewal > now), midnight),
                *self._todays_thresholds(listing, rules),
                self._average(listing, [renewal for renewal in renewals if renewal <= now]),
            )
        return limits

    def _todays_thresholds(self, listing: Listing, rules: BreakerRules) -> tuple[Decimal, Decimal]:
        today = self._floor.ledger.now.date()
        for target in (listing.isin, "") if self._set else ():
            if (changed := self._set.get((listing.market, target))) and changed.time.date() == today:
                return changed.static, changed.dynamic
        bucket = maturity_bucket(listing.bond, today)
        return rules.static_percent.value[bucket], rules.dynamic_percent.value[bucket]

    def _average(self, listing: Listing, renewals: list[datetime]) -> Decimal | None:
        trades = self._spot_trades(listing)
        for renewal in reversed(renewals):
            if hour := [trade for trade in trades if renewal - _HOUR <= trade.time < renewal]:
                return rounded(sum(t.price * t.size for t in hour) / Decimal(sum(t.size for t in hour)), 5)
        return None

    def _spot_trades(self, listing: Listing) -> list[Trade]:
        log = self._statistics.log(self._floor.ledger.now.date(), listing.market, listing.isin)
        return [trade for trade in log.all() if trade.settlement_date == listing.settlement]

    def _check(self, listing: Listing, trade: Trade) -> None:
        rules = listing.rules.breakers
        # A forward price differs from the spot price by its carry, and is no move of the market.
        if rules is None or trade.settlement_date != listing.settlement or listing in self.tripped:
            return
        _, static, dynamic, average = self._limits_of(listing, rules)
        reference = average or listing.reference_price
        if abs(trade.price - reference) * 100 > static * reference:
            why = f"A trade at {trade.price} was more than {static}% from the reference of {reference}."
            self.tripped[listing] = "static breaker", rules.static_percent, why
            return
        before = self._statistics.log(trade.time.date(), listing.market, listing.isin).before_last()
        if before.settlement_date != listing.settlement:
            before = self._spot_trades(listing)[-2:][0]
        if trade.price == before.price:
            return
        recent = (trade.time - before.time).total_seconds() <= rules.dynamic_s.value
        if recent and abs(trade.price - before.price) * 100 > dynamic * before.price:
            why = f"A trade at {trade.price} was more than {dynamic}% from the one before, at {before.price}."
            self.tripped[listing] = "dynamic breaker", rules.dynamic_percent, why
