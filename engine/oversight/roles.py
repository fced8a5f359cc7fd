"""A member's role changes: by demotion, at the end of its notice, or on its application."""

from datetime import date

from engine.model.commitments import Demote, RoleChanged
from engine.model.refusal import Citation, Refusal
from engine.model.wording import listed, role_text
from engine.rulebooks.schema import Figure
from engine.trading.floor import Floor
from engine.trading.kill_switch import KillSwitch
from engine.trading.market import Market


class Roles:
    def __init__(self, floor: Floor, kill_switch: KillSwitch) -> None:
        self._floor = floor
        self._ledger = floor.ledger
        self._kill_switch = kill_switch
        floor.ledger.watch(RoleChanged, self._follow)
        floor.ledger.when_due(RoleChanged, self._on_due)

    def change(self, market: Market, firm: str, role: str, rule: Citation, grounds: str = "") -> None:
        self._ledger.record(RoleChanged(self._ledger.now, market.code, firm, role, grounds=grounds))
        self._kill_switch.clear_role(market, firm)
        self._ledger.notify(None, f"{firm} now has the {role_text(role)} role on {market.name}.", rule)

    def schedule(self, market: Market, firm: str, role: str, on: date, grounds: str = "") -> None:
        now, held = self._ledger.now, market.roles[firm]
        self._ledger.record(RoleChanged(now, market.code, firm, role, on, grounds, meanwhile=held))

    def revoke(self, command: Demote, market: Market, falls_to: Figure[dict[str, str]]) -> None:
        """Takes a role away at the operator's discretion, for good or for a time (BondVision 3.5)."""
        firm = command.participant
        if (held := market.role_of(firm)) not in falls_to.value:
            roles = listed(map(role_text, falls_to.value))
            raise Refusal(
                "role", falls_to, f"Only the {roles} role can be taken away, and {firm} does not have it."
            )
        if not command.reason.strip():
            raise Refusal("terms", falls_to, "The firm must be told why. Give a reason.")
        if command.until and command.until <= self._ledger.now.date():
            raise Refusal("terms", falls_to, "The role can only come back on a later day. Give one, or none.")
        # The article does not say which role the firm is left with.
        self.change(market, firm, falls_to.value[held], falls_to.as_assumption(), command.reason)
        if command.until:
            self.schedule(market, firm, held, command.until, command.reason)
        how = f"suspended until {command.until:%d %b %Y}" if command.until else "revoked"
        self._ledger.notify(firm, f"Your {role_text(held)} role is {how}: {command.reason}", falls_to)

    def _on_due(self, change: RoleChanged) -> None:
        market = self._floor.markets[change.market]
        notice = market.rules.commitments and market.rules.commitments.notice_days
        revocable = market.rules.membership and market.rules.membership.revocable_roles
        # The articles on giving notice do not say which role the firm is left with.
        rule = notice.as_assumption() if notice else revocable or market.rules.roles
        self.change(market, change.firm, change.role, rule)

    def _follow(self, _: RoleChanged | None, change: RoleChanged) -> None:
        if role := change.meanwhile if change.pending_until else change.role:
            self._floor.markets[change.market].roles[change.firm] = role
