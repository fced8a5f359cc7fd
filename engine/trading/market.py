"""One market: its members, its bonds and its phase."""

from collections.abc import Collection, Mapping
from datetime import datetime

from engine.bonds.bond import Bond
from engine.model.reference import Universe
from engine.model.refusal import Citation, Refusal
from engine.model.values import OPERATOR, Phase
from engine.model.wording import listed, role_text
from engine.rulebooks.hours import phase_at
from engine.rulebooks.schema import MarketRules
from engine.trading.listing import Listing
from engine.trading.repo_listing import RepoListing


class Market:
    def __init__(
        self, code: str, rules: MarketRules, universe: Universe, bonds: Mapping[str, Bond], now: datetime
    ) -> None:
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
        self.phase, self.until = phase_at(rules, now)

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
            raise Refusal(
                "role", self.rules.roles, "The operator does not trade. Send this as a participant."
            )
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

    def listing(self, isin: str) -> Listing:
        if listing := self.listings.get(isin):
            return listing
        message = f'"{isin}" is not listed on {self.name}. Choose a bond from its directory.'
        raise Refusal("unknown", self.rules.listing, message)

    def tradable(self, isin: str) -> Listing:
        listing = self.listings.get(isin) or self.listing(isin)
        if listing.matured:
            bond = listing.bond
            raise Refusal(
                "state",
                self.rules.last_trading_day,
                f"{bond.name} matures on {bond.maturity:%d %b %Y}, too soon to settle. Choose another bond.",
            )
        return listing

    def require_phase(self, phases: tuple[Phase, ...], what: str) -> None:
        """`what` is a plural, as in "Orders"."""
        if self.phase in phases:
            return
        start = self.until
        while (following := phase_at(self.rules, start))[0] not in phases:
            start = following[1]
        now = "closed" if self.phase == "closed" else f"in its {self.rules.phase_name(self.phase)} phase"
        message = f"{self.name} is {now}. {what} are taken from {start:%H:%M on %a %d %b}."
        raise Refusal("phase", self.rules.hours, message)

    def not_offered(self, what: str) -> Refusal:
        return Refusal(
            "role", self.rules.roles, f"{what} is not available on {self.name}. Use another market."
        )
