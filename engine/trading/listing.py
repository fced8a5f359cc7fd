"""One bond in one market, with the pre-trade controls on its sizes and prices."""

from datetime import date, datetime
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

from engine.bonds.bond import Bond
from engine.bonds.calendar import TARGET, add_months
from engine.bonds.valuation import NoSolution, Valuation
from engine.model.book import Resting
from engine.model.refusal import PROTOCOL, Citation, Refusal
from engine.model.supervision import Halt, SizesChanged
from engine.model.values import Side, rounded
from engine.model.wording import role_text
from engine.rulebooks.schema import Figure, MarketRules
from engine.rulebooks.spreads import max_spread
from engine.trading.book import Book
from engine.trading.sizes import Sizes

_OWN_SIZES = [Citation(rule="the bond's reference data", topic=topic) for topic in ("min_size", "increment")]
_NOTIFIED_SIZES = [Citation(rule="the operator's notice", topic=topic) for topic in ("min_size", "increment")]


class Listing:
    def __init__(self, market: str, rules: MarketRules, bond: Bond, today: date) -> None:
        terms = bond.instrument
        self.market = market
        self.rules = rules
        self.bond = bond
        self.isin = self.key = bond.isin
        self.name = bond.name
        self.contract = None
        self.halt: Halt | None = None
        self._dealers_mid: Decimal | None = None
        self._liquid = terms.liquid
        self.book = Book()
        self.segment = segment = rules.segments.get(terms.segment or "")
        self.currency = bond.currency
        self.in_euros = bond.currency == "EUR"
        sizes = Sizes.of(rules)
        if segment:
            least, step = segment.min_size or rules.min_size, segment.increment or rules.increment
            sizes = sizes.overridden(least.value, step.value, least, step)
        self.sizes = sizes.overridden(terms.min_size, terms.increment, *_OWN_SIZES)
        self._sized_on = date.min, 0
        self.reference_price = terms.reference_price
        self.start_day(today)

    def start_day(self, today: date) -> None:
        rules, self._today = self.rules, today
        self._max_spread: Decimal | None = None
        short = self.bond.maturity <= add_months(today, rules.short_tick_months.value)
        self._tick = rules.short_tick if short else rules.tick
        self.tick = self._tick.value
        segment = self.segment
        days = TARGET if rules.settles_on_target else None
        own_cycle = segment.settlement_days.value if segment and segment.settlement_days else None
        self.settlement = self.bond.settlement_date(
            today, rules.settlement_days.value, rules.settles_on_issue.value, days, own_cycle
        )
        self.holiday = segment is not None and not self.bond.convention.calendar.is_business_day(today)
        self.restricted = self.holiday or bool(segment and segment.hours)
        self.matured = self.settlement >= self.bond.maturity
        # By the price as text, which is several times quicker to hash than a new Decimal.
        self._checked: dict[str, tuple[Decimal, int]] = {}

    def assumed_terms(self) -> tuple[str, ...]:
        rules, issue = self.rules, self.bond.instrument.issue
        days = (self.segment and self.segment.settlement_days) or rules.settlement_days
        calendar = TARGET if rules.settles_on_target else self.bond.convention.calendar
        cycle: Citation = days
        if rules.settles_on_issue.value and issue and self._today < issue:
            cycle = rules.settles_on_issue
        elif self.settlement != calendar.following(calendar.add(self._today, days.value)):
            # It waits for the bond's issue, or keeps to the bond's own custom.
            cycle = days.as_assumption()
        sources = {
            "settlement": cycle,
            "tick": self._tick,
            "min_size": self.sizes.minimum_rule,
            "increment": self.sizes.increment_rule,
        }
        return tuple(name for name, rule in sources.items() if rule.assumed)

    def is_open(self, now: datetime) -> bool:
        """As far as its Segment goes."""
        hours = self.segment.hours if self.segment else None
        return not self.holiday and (hours is None or hours.value[0] <= now.time() < hours.value[1])

    def require_open(self, now: datetime) -> None:
        if self.segment and not self.is_open(now):
            name, hours = self.segment.name, self.segment.hours
            if self.holiday or hours is None:
                raise Refusal(
                    "phase",
                    self.segment.currency,
                    f"{name} is closed today for a holiday. Choose another bond.",
                )
            message = (
                f"{name} trades from {hours.value[0]:%H:%M} to {hours.value[1]:%H:%M}. Choose another bond."
            )
            raise Refusal("phase", hours, message)

    def require_role(self, role: str) -> None:
        if self.segment and (roles := self.segment.roles) and role not in roles.value:
            raise Refusal(
                "role", roles, f"{self.segment.name} has no {role_text(role)} role. Choose another bond."
            )

    def set_reference_price(self, price: Decimal) -> None:
        self.reference_price = price
        self._checked.clear()

    def set_sizes(self, change: SizesChanged) -> None:
        # A restored session may meet the changes in the order of their notices.
        if (change.on, change.id) >= self._sized_on:
            self._sized_on = change.on, change.id
            self.sizes = self.sizes.overridden(change.min_size, change.increment, *_NOTIFIED_SIZES)

    def set_liquid(self, liquid: bool) -> None:
        """For the table of maximum spreads, which goes by last months' spreads."""
        self._liquid, self._max_spread = liquid, None

    @property
    def max_spread(self) -> Decimal:
        if self._max_spread is None:
            self._max_spread = max_spread(self.rules, self.bond, self._today, self._liquid)
        return self._max_spread

    def is_market_making(self, bid: Resting, ask: Resting) -> bool:
        rules, larger = self.rules.commitments, max(bid.visible, ask.visible)
        comparable = (
            rules is not None
            and abs(bid.visible - ask.visible) * 100 <= larger * rules.size_gap_percent.value
        )
        return comparable and ask.price - bid.price <= self.max_spread

    def set_dealers_mids(self, mids: list[Decimal]) -> None:
        self._dealers_mid = mean_mid(mids)

    def mid(self, without: str | None = None) -> Decimal | None:
        """Of the book, leaving out one firm's quotes; or where there is no book, of the prices that dealers show."""
        return self.book.mid(without) or self._dealers_mid

    def check_level(self, price: Decimal) -> Decimal:
        return (self._checked.get(str(price)) or self.check_price(price))[0]

    @property
    def valuation(self) -> Valuation:
        return self.bond.valuation(self.settlement)

    def limit(self, side: Side, price: Decimal | None, yield_: Decimal | None) -> tuple[Decimal, int]:
        """The checked price, written to the tick, and its number of ticks."""
        if price is None or yield_ is not None:
            price = self._from_yield(side, price, yield_)
        return self._checked.get(str(price)) or self.check_price(price)

    def check_price(self, price: Decimal) -> tuple[Decimal, int]:
        on_tick = self.check_on_tick(price, self._tick)
        checked = self._checked[str(price)] = on_tick, int(on_tick / self.tick)
        return checked

    def check_on_tick(self, price: Decimal, rule: Figure[Decimal]) -> Decimal:
        band = self.rules.price_band_percent
        reach = self.reference_price * band.value / 100
        if price <= 0 or abs(price - self.reference_price) > reach:
            low = max(self._on_tick(self.reference_price - reach, ROUND_CEILING), self.tick)
            high = self._on_tick(self.reference_price + reach, ROUND_FLOOR)
            as_yield = " For a yield, type it with %." if abs(price) < 20 <= self.reference_price else ""
            raise Refusal(
                "price",
                band,
                f"{price:f} is more than {band.value}% from the reference price of {self.reference_price}. "
                f"Enter a price from {low} to {high}.{as_yield}",
            )
        tick = rule.value
        if (on_tick := int(price / tick) * tick) != price:
            message = f"{price:f} is not on this bond's tick of {tick}. Enter {on_tick} or {on_tick + tick}."
            raise Refusal("price", rule, message)
        return on_tick

    def _from_yield(self, side: Side, price: Decimal | None, yield_: Decimal | None) -> Decimal:
        if yield_ is None or price is not None:
            raise Refusal("malformed", PROTOCOL, 'Give either "price" or "yield".')
        try:
            # Nine places, so that float noise cannot push an exact price to the next tick.
            exact = Decimal(f"{self.valuation.price(float(yield_)):.9f}")
        except NoSolution:
            exact = Decimal(0)
        if not 0 < exact < 1_000_000:
            usual = self.valuation.yield_(self.reference_price)
            raise Refusal(
                "price",
                self.rules.yield_entry,
                f"A yield of {yield_:f}% gives no usable price. The reference yield is {usual:.3f}%.",
            )
        return self._on_tick(exact, ROUND_FLOOR if side == "buy" else ROUND_CEILING)

    def _on_tick(self, price: Decimal, rounding: str) -> Decimal:
        return int((price / self.tick).to_integral_value(rounding)) * self.tick


def mean_mid(mids: list[Decimal]) -> Decimal | None:
    return rounded(sum(mids) / Decimal(len(mids)), 6).normalize() + 0 if mids else None
