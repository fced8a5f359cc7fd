"""One market: its members, its bonds and its phase."""

from collections.abc import Callable, Collection, Mapping
from datetime import date, datetime, time

from engine.bonds.bond import Bond
from engine.bonds.calendar import TARGET
from engine.model.prime import CLIENT
from engine.model.reference import Universe
from engine.model.refusal import ASSUMPTION, PROTOCOL, Citation, Refusal
from engine.model.supervision import Halt, HoursChanged
from engine.model.values import OPERATOR, Phase
from engine.model.wording import listed, role_text
from engine.rulebooks.hours import phase_at
from engine.rulebooks.schema import MarketRules
from engine.trading.listing import Listing
from engine.trading.repo_listing import RepoListing

TRADING: tuple[Phase, ...] = ("offer", "open")

Tallies = dict[str, list[int]]  # a count and a volume, by currency


def count(tally: list[int], entries: int, volume: int) -> None:
    """For the order-to-trade ratio."""
    tally[0] += entries
    tally[1] += volume


class Market:
    def __init__(
        self,
        code: str,
        rules: MarketRules,
        universe: Universe,
        bonds: Mapping[str, Bond],
        clock: Callable[[], datetime],
    ) -> None:
        now, self.clock = clock(), clock
        self.code = code
        self.rules = rules
        self.name = rules.name
        self.roles = {firm.code: firm.roles[code] for firm in universe.participants if code in firm.roles}
        self.listings = {
            isin: Listing(code, rules, bond, now.date())
            for isin, bond in bonds.items()
            if code in bond.instrument.markets
        }
        self.contracts: dict[str, RepoListing] = {}  # those named today
        self.halts: dict[str, Halt] = {}  # by ISIN or class; "" is the whole market
        self.entries: dict[str, Tallies] = {}  # of the sides entered today, by firm
        self._changed_hours: HoursChanged | None = None
        self.phase, self.until = self.phase_at(now)
        self.start_day(now.date())

    def start_day(self, today: date) -> None:
        hours = self.hours_on(today)
        self.trading_hours = datetime.combine(today, hours.get("offer", hours["open"])), self.close_on(today)

    def hours_on(self, day: date) -> Mapping[Phase, time]:
        changed = self._changed_hours
        return changed.hours if changed and changed.time.date() == day else self.rules.hours.value

    def close_on(self, day: date) -> datetime:
        hours = self.hours_on(day)
        return datetime.combine(day, hours.get("split_definition", hours["closed"]))

    def phase_at(self, moment: datetime) -> tuple[Phase, datetime]:
        return phase_at(self.hours_on, moment)

    def count_entry(self, firm: str, listing: Listing | RepoListing, entries: int, volume: int) -> None:
        tallies = self.entries.get(firm) or self.entries.setdefault(firm, {})
        tally = tallies.get(listing.currency) or tallies.setdefault(listing.currency, [0, 0])
        tally[0] += entries
        tally[1] += volume

    def restore_entries(self, saved: Mapping[str, Tallies | list[int]]) -> None:
        self.entries = {}
        for key, tallies in saved.items():
            # Older files have one tally a firm, in euros, and may count other entries under its code and a tab.
            firm = key.removesuffix("\t")
            by_currency = tallies if isinstance(tallies, dict) else {"EUR": tallies}
            for currency, (entries, volume) in by_currency.items():
                tally = self.entries.setdefault(firm, {}).setdefault(currency, [0, 0])
                count(tally, entries, volume if firm == key else 0)

    def classes(self) -> dict[str, list[str]]:
        """The bonds that still trade, by country."""
        classes: dict[str, list[str]] = {}
        for listing in self.listings.values():
            if not listing.matured:
                classes.setdefault(listing.bond.instrument.country, []).append(listing.isin)
        return classes

    def follow_hours(self, changed: HoursChanged) -> None:
        self._changed_hours = changed
        self.start_day(max(changed.time.date(), self.trading_hours[0].date()))

    def follow_halt(self, halt: Halt) -> None:
        target = halt.isin or halt.bond_class or ""
        if halt.active:
            # In an order that a resumed session arrives at too.
            self.halts = dict(
                sorted((self.halts | {target: halt}).items(), key=lambda one: (one[1].time, one[0]))
            )
        else:
            self.halts.pop(target, None)
        for listing in self.listings.values():
            listing.halt = self.halt_on(listing.isin)

    def halt_on(self, subject: str) -> Halt | None:
        """For an ISIN, or for a basket's code, which only the whole market's halt covers."""
        halts, listing = self.halts, self.listings.get(subject)
        return halts.get("") or (
            halts.get(subject) or halts.get(listing.bond.instrument.country) if listing else None
        )

    def require_no_halt(self, subject: str) -> None:
        if halt := self.halt_on(subject):
            name = self.listings[subject].name if halt.isin or halt.bond_class else self.name
            if halt.cause == "auction withdrawn":
                message = f"The auction of {self.listings[subject].name} was withdrawn. Choose another bond."
                raise Refusal("halted", halt.citation, message)
            until = (
                f"until about {halt.expected_end:%H:%M}"
                if halt.expected_end and halt.expected_end > self.clock()
                else "until the operator readmits it"
            )
            raise Refusal("halted", halt.citation, f"{name} is halted ({halt.cause}). Wait {until}.")

    @property
    def just_closed(self) -> bool:
        """Whether this is the phase that follows Open."""
        return self.phase == (
            "split_definition" if "split_definition" in self.rules.hours.value else "closed"
        )

    def role_of(self, by: str) -> str:
        if role := self.roles.get(by):
            return role
        if by == OPERATOR:
            raise Refusal("role", PROTOCOL, "The operator does not trade. Send this as a participant.")
        raise Refusal(
            "role",
            self.rules.roles,
            f"{by} is not a member of {self.name}. Use a market where it has a role.",
        )

    def require_role(self, by: str, roles: Collection[str], citation: Citation, action: str) -> None:
        if (role := self.role_of(by)) not in roles:
            allowed = listed(map(role_text, roles))
            message = (
                f"On {self.name} the {role_text(role)} role cannot {action}. That takes the {allowed} role."
            )
            raise Refusal("role", citation, message)

    def as_it_binds(self, firm: str, rule: Citation) -> Citation:
        """For an article on Participants, which a Third Party Client is not (Prime 1)."""
        return rule.as_assumption() if self.roles.get(firm) == CLIENT else rule.plain()

    def listing(self, isin: str) -> Listing:
        if listing := self.listings.get(isin):
            return listing
        message = f'"{isin}" is not listed on {self.name}. Choose a bond from its directory.'
        raise Refusal("unknown", self.rules.listing, message)

    def tradable(self, isin: str) -> Listing:
        listing = self.listings.get(isin) or self.listing(isin)
        if listing.halt:
            self.require_no_halt(isin)
        if listing.restricted:
            listing.require_open(self.clock())
        if listing.matured:
            bond = listing.bond
            raise Refusal(
                "state",
                self.rules.last_trading_day,
                f"{bond.name} matures on {bond.maturity:%d %b %Y}, too soon to settle. Choose another bond.",
            )
        return listing

    def require_phase(self, phases: tuple[Phase, ...], what: str, citation: Citation | None = None) -> None:
        """`what` is a plural, as in "Orders". `citation` is for what the article on hours does not settle."""
        if self.phase in phases:
            return
        start = self.until
        while (following := self.phase_at(start))[0] not in phases:
            start = following[1]
        now = "closed" if self.phase == "closed" else f"in its {self.rules.phase_name(self.phase)} phase"
        message = f"{self.name} is {now}. {what} are taken from {start:%H:%M on %a %d %b}."
        if "offer" in self.rules.hours.value and "offer" not in phases:
            # The articles on the Offer phase speak only of orders and quotes.
            if self.phase == "offer":
                raise Refusal("phase", self.rules.hours.as_assumption(), message)
            message += f" That they wait out the Offer phase is a {ASSUMPTION}."
        days = None if TARGET.is_business_day(self.clock().date()) else self.rules.trading_days
        raise Refusal("phase", citation or days or self.rules.hours, message)

    def not_offered(self, what: str, citation: Citation | None = None) -> Refusal:
        """With no citation, the rulebook is silent and the simulator leaves it out."""
        message = f"{what} is not available on {self.name}. Use another market."
        return Refusal("role", citation or self.rules.services, message)

    def not_traded_by(self, what: str) -> Refusal:
        """For a way of trading, where most rulebooks list those that there are."""
        return self.not_offered(what, self.rules.ways_to_trade)
