"""Business days."""

from calendar import monthrange
from collections.abc import Callable, Container
from datetime import date, timedelta
from functools import cache, cached_property, partial

from engine.bonds.market_holidays import Yearly, budapest, tel_aviv

DAY = timedelta(days=1)


class Calendar:
    def __init__(self, load_holidays: Callable[[], Container[date]]) -> None:
        self._load_holidays = load_holidays
        self.is_business_day = cache(self._is_business_day)

    @cached_property
    def _holidays(self) -> Container[date]:
        return self._load_holidays()

    def _is_business_day(self, day: date) -> bool:
        return day.weekday() < 5 and day not in self._holidays

    def following(self, day: date) -> date:
        while not self.is_business_day(day):
            day += DAY
        return day

    def modified_following(self, day: date) -> date:
        following = self.following(day)
        return following if following.month == day.month else self.add(day, -1)

    def add(self, day: date, business_days: int) -> date:
        step = DAY if business_days > 0 else -DAY
        for _ in range(abs(business_days)):
            day += step
            while not self.is_business_day(day):
                day += step
        return day


def _target_holidays() -> Container[date]:
    import holidays

    return holidays.financial_holidays("XECB")


def _national_holidays(country: str, part: str | None = None) -> Container[date]:
    import holidays

    return holidays.country_holidays(country, subdiv=part)


TARGET = Calendar(_target_holidays)
LONDON = Calendar(partial(_national_holidays, "GB", "ENG"))
BY_CURRENCY = {
    "GBP": LONDON,
    "CZK": Calendar(partial(_national_holidays, "CZ")),
    "HUF": Calendar(partial(Yearly, budapest)),
    "ILS": Calendar(partial(Yearly, tel_aviv)),
}


def has_bank_holidays(country: str) -> bool:
    """Whether they are known."""
    import holidays

    return country in holidays.list_supported_countries()


@cache
def bank_holiday(country: str, day: date) -> str | None:
    """Its name. A country that the library does not know has none."""
    import holidays

    # The United Kingdom has no summer bank holiday in common, so take London's.
    part = "ENG" if country in ("GB", "UK") else None
    days = partial(holidays.country_holidays, country, part, day.year, language="en_US")
    try:
        public = days()
    except NotImplementedError:
        return None
    name: str | None = public.get(day)
    if name is None and "bank" in public.supported_categories:
        # An early closing has its hours in brackets, and is no holiday.
        name = next((one for one in days(categories="bank").get_list(day) if "(" not in one), None)
    return name


def add_months(day: date, months: int) -> date:
    """The same day of the month, or the month's last if it is shorter."""
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    if day.day <= 28:
        return date(year, month + 1, day.day)
    return date(year, month + 1, min(day.day, monthrange(year, month + 1)[1]))


def month_end(day: date) -> date:
    return day.replace(day=monthrange(day.year, day.month)[1])
