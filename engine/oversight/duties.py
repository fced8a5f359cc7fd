"""What each Market Maker owes today: which bonds, for how long, and when it is excused."""

from datetime import date, datetime, timedelta

from engine.bonds.calendar import add_months, bank_holiday
from engine.model.commitments import Allocated, SpreadsOfDay
from engine.model.membership import BondListed, Standing
from engine.model.refusal import Refusal
from engine.model.supervision import DeclareExceptional, ExceptionalPeriods
from engine.oversight.halts import withdrawn
from engine.oversight.monthly_bonds import allocate, liquid_bonds
from engine.oversight.scoring import average
from engine.rulebooks.schema import CommitmentRules
from engine.trading.floor import Floor
from engine.trading.market import Market

MAKER = "market_maker"


def commitment_rules(market: Market) -> CommitmentRules:
    if market.rules.commitments is None:
        raise market.not_offered("Market making with commitments")
    return market.rules.commitments


def makers(market: Market) -> list[str]:
    return [firm for firm, role in market.roles.items() if role == MAKER]


def bond_classes(market: Market) -> dict[str, list[str]]:
    """Without the bonds that were never issued."""
    return {
        name: issued
        for name, isins in market.classes().items()
        if (issued := [isin for isin in isins if not withdrawn(market, isin)])
    }


class Duties:
    def __init__(self, floor: Floor) -> None:
        self._floor = floor
        self._ledger = floor.ledger
        self._allocations = floor.ledger.table(Allocated)
        self._exceptional = floor.ledger.table(ExceptionalPeriods)
        floor.ledger.watch(Allocated, self._mark_liquid)
        floor.ledger.watch(BondListed, self._mark_liquid)
        floor.on_day.append(self._allocate)

    def makers(self, market: Market) -> list[str]:
        """Those that have not left the market."""
        standings = self._ledger.table(Standing).values()
        gone = {
            standing.firm
            for standing in standings
            if standing.status in ("excluded", "resigned") or market.code in standing.left_markets
        }
        return [firm for firm in makers(market) if firm not in gone]

    def classes(self, market: Market, firm: str) -> dict[str, int]:
        """The classes that a firm is a Market Maker in, and how many bonds each asks for."""
        rules, chosen = commitment_rules(market), self._floor.participants[firm].classes
        if rules.min_bonds is None or market.roles.get(firm) != MAKER or self._has_resigned(market, firm):
            return {}
        return {
            name: min(rules.min_bonds.value, len(isins))
            for name, isins in bond_classes(market).items()
            if not chosen or name in chosen
            if not self._floor.has_left(firm, market.listings[isins[0]])
        }

    def _has_resigned(self, market: Market, firm: str) -> bool:
        standing = self._ledger.table(Standing).get(firm)
        return standing is not None and market.code in standing.left_markets

    def owed(self, market: Market, firm: str) -> set[str]:
        """The bonds that count towards the commitment."""
        if self._has_resigned(market, firm):
            return set()
        if commitment_rules(market).allocation:
            allocated = self._allocations.get(market.code)
            bonds = allocated.bonds.get(firm, ()) if allocated and market.roles.get(firm) == MAKER else ()
            return {isin for isin in bonds if not market.listings[isin].matured}
        classes = self.classes(market, firm)
        isins = (isin for name, own in bond_classes(market).items() if name in classes for isin in own)
        return {isin for isin in isins if not market.listings[isin].holiday}

    def to_quote(self, market: Market, firm: str) -> list[str]:
        """The least that meets the commitment."""
        if commitment_rules(market).allocation:
            owed = self.owed(market, firm)
            return [isin for isin in market.listings if isin in owed]
        by_class = bond_classes(market)
        return [
            isin
            for name, count in self.classes(market, firm).items()
            for isin in sorted(
                by_class[name], key=lambda isin: not market.listings[isin].bond.instrument.liquid
            )[:count]
        ]

    def needed_s(self, market: Market) -> float:
        """Today's requirement, less its share of any exceptional circumstances."""
        rules, (start, end) = commitment_rules(market), market.trading_hours
        whole_s = (end - start).total_seconds()
        left_s = whole_s - self.exceptional_s(market, start, end)
        needed_s = (
            rules.allocation.time_s.value
            if rules.allocation
            else whole_s * (rules.time_percent.value if rules.time_percent else 0) / 100
        )
        return needed_s * left_s / whole_s

    def exceptional_s(self, market: Market, start: datetime, end: datetime) -> float:
        """How much of this stretch has so far passed in exceptional circumstances."""
        declared, now = self._exceptional.get(market.code), self._ledger.now
        overlaps = (
            min(until or now, end) - max(since, start)
            for since, until in (declared.periods if declared else ())
        )
        return sum(max(overlap, timedelta(0)).total_seconds() for overlap in overlaps)

    def exceptional(self, market: Market) -> bool:
        declared = self._exceptional.get(market.code)
        return declared is not None and declared.on

    def holiday(self, firm: str, day: date) -> str | None:
        country = self._floor.participants[firm].country
        return bank_holiday(country, day) if country else None

    def declare_exceptional(self, command: DeclareExceptional) -> None:
        market, now = self._floor.market(command.market), self._ledger.now
        rule, declared = commitment_rules(market).exemptions, self._exceptional.get(market.code)
        if self.exceptional(market) == command.on:
            raise Refusal(
                "state",
                rule,
                f"Exceptional circumstances are {'already' if command.on else 'not'} in force on {market.name}.",
            )
        earlier: tuple[tuple[datetime, datetime | None], ...] = declared.periods if declared else ()
        periods = (*earlier, (now, None)) if command.on else (*earlier[:-1], (earlier[-1][0], now))
        self._ledger.record(ExceptionalPeriods(now, market.code, periods))
        change = (
            "are declared: Market Makers need not quote"
            if command.on
            else "are over: commitments apply again"
        )
        self._ledger.notify_market(market.code, f"Exceptional circumstances on {market.name} {change}.", rule)

    def _allocate(self) -> None:
        month = self._ledger.now.date().replace(day=1)
        for market in self._floor.markets.values():
            rules = market.rules.commitments.allocation if market.rules.commitments else None
            last = self._allocations.get(market.code)
            if rules is None or (last and last.month == month):
                continue
            since = add_months(month, -rules.liquid_months.value)
            days = [
                d.spreads
                for d in self._ledger.table(SpreadsOfDay).values()
                if d.market == market.code and d.time.date() >= since
            ]
            spreads = {
                isin: spread
                for isin in market.listings
                if (spread := average(day.get(isin) for day in days)) is not None
            }
            bonds = [market.listings[isin].bond for isins in bond_classes(market).values() for isin in isins]
            liquid = liquid_bonds(bonds, spreads)
            baskets = allocate(
                rules, month, bonds, set(liquid), self.makers(market), last.bonds if last else {}
            )
            self._ledger.record(Allocated(self._ledger.now, market.code, month, baskets, tuple(liquid)))

    def _mark_liquid(self, *_: object) -> None:
        for allocated in self._allocations.values():
            for listing in self._floor.markets[allocated.market].listings.values():
                listing.set_liquid(listing.isin in allocated.liquid)
