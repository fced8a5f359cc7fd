"""A bond's coupons, accrued interest and settlement date."""

from collections.abc import Callable
from datetime import date
from decimal import Decimal
from functools import cached_property, lru_cache

from engine.bonds.calendar import Calendar
from engine.bonds.conventions import convention_of
from engine.bonds.day_counts import counts_actual_days, year_fraction
from engine.bonds.indexation import index_ratio, reference_index
from engine.bonds.schedule import Schedule
from engine.bonds.valuation import Flow, Valuation
from engine.model.reference import Indices, Instrument
from engine.model.values import rounded

_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_ITALIAN_NAMES = {"btp": "BTP", "btpei": "BTPei", "cct": "CCTeu", "bot": "BOT", "ctz": "CTZ"}
_COUNTRY_NAMES = {
    "AT": "RAGB",
    "BE": "OLO",
    "CZ": "CZGB",
    "DE": "Bund",
    "ES": "Bono",
    "FI": "RFGB",
    "FR": "OAT",
    "GB": "Gilt",
    "GR": "GGB",
    "HU": "HGB",
    "IE": "IGB",
    "IL": "ILGB",
    "NL": "DSL",
    "PT": "OT",
    "SI": "SLO",
}


class Bond:
    def __init__(self, instrument: Instrument, indices: Indices, today: date | None = None) -> None:
        """A floater's given coupon is that of the period running `today`."""
        self.instrument = instrument
        self.isin = instrument.isin
        self.maturity = instrument.maturity
        self.convention = convention_of(instrument)
        self.currency = instrument.currency or self.convention.currency
        self._indices = indices
        self._today = today
        self.valuation = lru_cache(maxsize=8)(self._valuation)

    @cached_property
    def name(self) -> str:
        """As traders say it: "BTP 3.85 Jul34". A star marks a fictional bond."""
        terms = self.instrument
        if terms.name:
            return terms.name
        family = _ITALIAN_NAMES.get(terms.kind) or _COUNTRY_NAMES.get(terms.country, terms.country)
        month = f"{_MONTHS[self.maturity.month - 1]}{self.maturity.year % 100:02}"
        if not self.convention.frequency:
            return f"{family} {self.maturity.day:02} {month}"
        if self.convention.floating:
            return f"{family} {month}"
        family += "*" * ("isin" in terms.simulated)
        return f"{family} {self._rate:.3f}".removesuffix("0") + f" {month}"

    @cached_property
    def schedule(self) -> Schedule:
        terms = self.instrument
        frequency = self.convention.frequency or 1
        return Schedule(self.maturity, frequency, terms.issue, terms.first_coupon, terms.end_of_month)

    def years_left(self, day: date) -> float:
        return (self.maturity - day).days / 365.25

    def settlement_date(
        self,
        trade_date: date,
        market_days: int = 2,
        on_issue: bool = True,
        calendar: Calendar | None = None,
        segment_days: int | None = None,
    ) -> date:
        """A grey-market bond never settles before it is issued, and with `on_issue` exactly then (EBM 5.1)."""
        calendar, issue = calendar or self.convention.calendar, self.instrument.issue
        if on_issue and issue and trade_date < issue:
            return calendar.following(issue)
        # A Segment's own cycle comes before the bond's custom, and that before the market's (Domestic 5.1).
        days = (self.convention.settlement_days or market_days) if segment_days is None else segment_days
        spot = calendar.add(trade_date, days)
        return calendar.following(max(spot, issue or spot))

    def next_coupon(self, day: date) -> date | None:
        if not self.convention.frequency or day >= self.maturity:
            return None
        return self.schedule.date_at(self.schedule.next_coupon(day))

    def coupon(self, index: int) -> Decimal:
        """What the schedule's date `index` pays per 100, before any index ratio."""
        schedule = self.schedule
        if self.convention.floating:
            return rounded(self._interest(schedule.accrual_start(index), schedule.date_at(index)), 3)
        day_count = self.convention.day_count
        if schedule.is_odd(index) or (day_count and counts_actual_days(day_count)):
            return self._interest(schedule.accrual_start(index), schedule.date_at(index))
        return self._rate / schedule.frequency

    def coupons_between(self, start: date, end: date) -> list[tuple[date, Decimal]]:
        """The coupons owed to whoever holds the bond from `start` to `end`: when each is paid, and how much."""
        if not self.convention.frequency:
            return []
        first, last = (
            index - self._ex_dividend(day, index)
            for day in (start, end)
            for index in [self.schedule.next_coupon(day)]
        )
        dues = [(self.schedule.date_at(index), self.coupon(index)) for index in range(first, last, -1)]
        return [
            (self.convention.calendar.following(due), amount * self.index_ratio(due)) for due, amount in dues
        ]

    def accrued(self, day: date) -> Decimal:
        """Per 100, before any index ratio. Negative while a gilt is ex-dividend."""
        if not self.convention.frequency:
            return Decimal(0)
        index = self.schedule.next_coupon(day)
        if self._ex_dividend(day, index):
            return -self._interest(day, self.schedule.date_at(index))
        accrued = self._interest(min(self.schedule.accrual_start(index), day), day)
        places = self.convention.accrued_places
        return rounded(accrued, places) if places else accrued

    def rate_bpv(self, settlement: date, price: Decimal) -> float:
        """The BPV that a position is managed by. A floater's rate risk ends at its next reset."""
        valuation, reset = self.valuation(settlement), self.next_coupon(settlement)
        if self.convention.floating and reset:
            return float(price + valuation.accrued) * (reset - settlement).days / 36_000
        return valuation.bpv(price)

    def index_ratio(self, day: date) -> Decimal:
        terms = self.instrument
        if not self.convention.indexed:
            return Decimal(1)
        base = terms.base_index or reference_index(self._indices, terms.issue or day)
        return index_ratio(self._indices, day, base)

    @cached_property
    def _rate(self) -> Decimal:
        if self.instrument.coupon is not None:
            return self.instrument.coupon
        return self._floating_rate if self.convention.floating else Decimal(0)

    @property
    def _floating_rate(self) -> Decimal:
        return max(self._indices.euribor_6m + (self.instrument.spread or 0), Decimal(0))

    def _interest(self, start: date, end: date) -> Decimal:
        if self.convention.floating:
            spread, running = self.instrument.spread, self._today and self.next_coupon(self._today)
            has_reset = spread is not None and running and start >= running
            return (self._floating_rate if has_reset else self._rate) * (end - start).days / 360
        if day_count := self.convention.day_count:
            years = year_fraction(day_count, start, end)
        else:
            years = self.schedule.periods(start, end) / self.schedule.frequency
        return self._rate * years.numerator / years.denominator

    def _ex_dividend(self, day: date, index: int) -> bool:
        days = self.convention.ex_dividend_days
        return bool(days) and day > self.convention.calendar.add(self.schedule.date_at(index), -days)

    def _valuation(self, settlement: date) -> Valuation:
        convention = self.convention
        per_year = {"simple": 0, "annual": 1, "per_coupon": convention.frequency}[convention.compounding]
        in_last_period = convention.simple_last_period and self.schedule.next_coupon(settlement) == 0
        if in_last_period or self._in_money_market(settlement):
            per_year = 0
        accrued, ratio = self.accrued(settlement), self.index_ratio(settlement)
        return Valuation(settlement, accrued, ratio, per_year, lambda: self._flows(settlement))

    def _in_money_market(self, settlement: date) -> bool:
        convention = self.convention
        return (
            convention.simple_last_year
            and (convention.calendar.following(self.maturity) - settlement).days <= 365
        )

    def _flows(self, settlement: date) -> list[Flow]:
        convention, schedule = self.convention, self.schedule
        if convention.year_days:
            return [((self.maturity - settlement).days / convention.year_days, 100.0)]
        first = schedule.next_coupon(settlement)
        years_to = self._timing(settlement)
        flows = []
        for index in range(first, -1, -1):
            withheld = index == first and self._ex_dividend(settlement, index)
            amount = (0.0 if withheld else float(self.coupon(index))) + (0 if index else 100)
            flows.append((years_to(index), amount))
        return flows

    def _timing(self, settlement: date) -> Callable[[int], float]:
        """The years from `settlement` to each of the schedule's dates, as the yield counts them."""
        schedule, day_count = self.schedule, self.convention.day_count
        if self._in_money_market(settlement):
            paid = self.convention.calendar.following
            return lambda index: (paid(schedule.date_at(index)) - settlement).days / 365
        if day_count is None:
            to_maturity = float(schedule.periods(settlement, self.maturity))
            return lambda index: (to_maturity - index + self._delay(index)) / schedule.frequency
        if counts_actual_days(day_count):
            return lambda index: float(year_fraction(day_count, settlement, schedule.date_at(index)))
        first = schedule.next_coupon(settlement)
        start, due = schedule.accrual_start(first), schedule.date_at(first)
        left = year_fraction(day_count, start, due) - year_fraction(day_count, start, settlement)
        # The 30th and the 31st count as one day, but a yield needs some time to earn in.
        return lambda index: max(float(left) + (first - index) / schedule.frequency, 1 / 360)

    def _delay(self, index: int) -> float:
        """How much of a period a payment waits for the next business day."""
        if not self.convention.payments_rolled:
            return 0.0
        due = self.schedule.date_at(index)
        days = (self.convention.calendar.following(due) - due).days
        return days and days / (self.schedule.date_at(index - 1) - due).days
