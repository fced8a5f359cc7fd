"""What every trading module shares: the ledger, the markets, the firms."""

from collections import defaultdict
from collections.abc import Callable
from datetime import datetime, time

from engine.bonds.bond import Bond
from engine.model.market import DayStarted, PhaseStarted
from engine.model.membership import Admitted, Standing
from engine.model.prime import CLIENT
from engine.model.reference import Instrument, Participant, Universe
from engine.model.refusal import PROTOCOL, Citation, Refusal
from engine.model.rfq import Leg
from engine.model.supervision import OwnHours
from engine.model.values import OPERATOR
from engine.model.wording import did_you_mean, listed
from engine.rulebooks.schema import Rulebook
from engine.rulebooks.segmenting import in_its_segment
from engine.trading.ledger import Ledger
from engine.trading.listing import Listing
from engine.trading.market import Market


class Floor:
    def __init__(
        self,
        universe: Universe,
        rulebook: Rulebook,
        now: datetime,
        barred_under: Callable[[str, Market], Citation],
    ) -> None:
        self.universe = universe
        self.ledger = Ledger(now)
        self.participants = {firm.code: firm for firm in universe.participants}
        self.bonds = {
            terms.isin: Bond(in_its_segment(terms, rulebook), universe.indices, universe.date)
            for terms in universe.instruments
        }
        self.markets = {
            code: Market(code, rules, universe, self.bonds, lambda: self.ledger.now)
            for code, rules in rulebook.items()
        }
        self.cash_listings: defaultdict[str, list[Listing]] = defaultdict(list)  # by ISIN, home market first
        for market in self.markets.values():
            for listing in () if market.rules.repo else market.listings.values():
                self.cash_listings[listing.isin].append(listing)
        self.barred: set[str] = set()  # suspended, excluded or resigned
        # The article to give another firm that would deal with a barred one. Oversight knows the causes.
        self.barred_under = barred_under
        self.on_day: list[Callable[[], None]] = []
        self.on_phase: list[Callable[[Market], None]] = []
        self.ledger.watch(DayStarted, self._follow_day)
        self.ledger.watch(PhaseStarted, self._follow_phase)
        self.ledger.when_due(DayStarted, lambda _: self._start_day())
        self.ledger.when_due(PhaseStarted, lambda ended: self._start_phase(self.markets[ended.market]))

    def start(self) -> None:
        """Sets a new session's clock going."""
        self._start_day()
        for market in self.markets.values():
            self._start_phase(market)

    def participant(self, code: str) -> Participant:
        if firm := self.participants.get(code):
            return firm
        hint = did_you_mean(code, self.participants) or " Use a code from the participant directory."
        raise Refusal("unknown", PROTOCOL, f'There is no participant "{code}".{hint}')

    def market(self, code: str) -> Market:
        if market := self.markets.get(code):
            return market
        raise Refusal("unknown", PROTOCOL, f'There is no market "{code}". Use {listed(self.markets)}.')

    def bond(self, isin: str) -> Bond:
        if bond := self.bonds.get(isin):
            return bond
        raise Refusal("unknown", PROTOCOL, f'There is no bond "{isin}". Use an ISIN from the directory.')

    def segmented(self, segment: str) -> Market:
        """The market that has this Segment."""
        known = {name: market for market in self.markets.values() for name in market.rules.segments}
        if segment not in known:
            raise Refusal("unknown", PROTOCOL, f'There is no segment "{segment}". Use {listed(known)}.')
        return known[segment]

    def viewed(self, by: str, code: str) -> Market:
        """A market that `by` may look at: a member may, and so may the operator."""
        market = self.market(code)
        if by != OPERATOR:
            market.role_of(by)
        return market

    def codes_of(self, firm: str) -> list[str]:
        """All that one institution trades under, this one first (Prime 3)."""
        first, firms = self.participants[firm].same_firm_as or firm, self.participants.values()
        return [
            firm,
            *(one.code for one in firms if first in (one.code, one.same_firm_as) and one.code != firm),
        ]

    def with_clients(self, market: Market, firm: str) -> list[str]:
        """The firm, and all who trade in its name on this market (Prime 3)."""
        clients = (code for code, role in market.roles.items() if role == CLIENT)
        return [firm, *(code for code in clients if self.participants[code].prime == firm)]

    def confidants(self, client: str) -> list[str]:
        """Who may know that a firm is a Third Party Client: it is in no table of Participants (Prime 21, 23)."""
        return [client, *filter(None, [self.participants[client].prime]), OPERATOR]

    def roles_of(self, firm: str) -> dict[str, str]:
        """As they are today, in the markets that it has not left or been excluded from."""
        standing = self.ledger.table(Standing).get(firm)
        if standing and standing.status in ("excluded", "resigned"):
            return {}
        left = standing.left_markets if standing else ()
        return {
            code: self.markets[code].roles[firm] for code in self.participant(firm).roles if code not in left
        }

    def barred_on(self, market: str) -> set[str]:
        """With the firms that have resigned from this market alone."""
        standings = self.ledger.table(Standing).values()
        return self.barred | {one.firm for one in standings if market in one.left_markets}

    def has_left(self, firm: str, listing: Listing) -> bool:
        """Whether the firm is out of this bond's Segment."""
        standing = self.ledger.table(Standing).get(firm)
        day = standing.leaves_segments.get(listing.bond.instrument.segment or "") if standing else None
        return bool(listing.segment and day and day <= self.ledger.now.date())

    def never_joined(self, firm: str, segment: str) -> bool:
        """A firm admitted to one Segment is out of the others from that same day."""
        standing = self.ledger.table(Standing).get(firm)
        admitted = self.ledger.table(Admitted).get(firm)
        return bool(standing and admitted and standing.leaves_segments.get(segment) == admitted.time.date())

    def own_hours(self, market: Market, subject: str, term: str | None) -> list[tuple[time, time]]:
        """Those that the operator has given a bond or a basket, and a repo's term."""
        given = (self.ledger.table(OwnHours).get((market.code, name)) for name in (subject, term))
        return [own.hours for own in given if own and own.hours]

    def in_own_hours(self, market: Market, leg: Leg) -> bool:
        hours = self.own_hours(market, leg.subject, leg.contract.term if leg.contract else None)
        return all(start <= self.ledger.now.time() < end for start, end in hours)

    def add_participant(self, firm: Participant) -> None:
        self.participants[firm.code] = firm
        for code, role in firm.roles.items():
            self.markets[code].roles[firm.code] = role

    def add_bond(self, terms: Instrument) -> None:
        today = next(iter(self.markets.values())).trading_hours[0].date()
        terms = in_its_segment(terms, {code: market.rules for code, market in self.markets.items()})
        bond = self.bonds[terms.isin] = Bond(terms, self.universe.indices, today)
        for market in (market for market in self.markets.values() if market.code in terms.markets):
            listing = market.listings[terms.isin] = Listing(market.code, market.rules, bond, today)
            listing.halt = market.halt_on(terms.isin)
            if not market.rules.repo:
                self.cash_listings[terms.isin].append(listing)

    def _start_day(self) -> None:
        self.ledger.record(DayStarted(self.ledger.now))
        for act in self.on_day:
            act()

    def _start_phase(self, market: Market) -> None:
        now = self.ledger.now
        self.ledger.record(PhaseStarted(now, market.code, *market.phase_at(now)))
        for act in self.on_phase:
            act(market)

    def _follow_phase(self, _: PhaseStarted | None, started: PhaseStarted) -> None:
        market = self.markets[started.market]
        market.phase, market.until = started.phase, started.until

    def _follow_day(self, _: DayStarted | None, day: DayStarted) -> None:
        for market in self.markets.values():
            market.contracts.clear()
            market.entries.clear()
            market.start_day(day.time.date())
            for listing in market.listings.values():
                listing.start_day(day.time.date())
