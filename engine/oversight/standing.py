"""Suspension, exclusion, capital and resignation. A firm's standing holds in all its markets."""

from datetime import date

from msgspec.structs import replace

from engine.bonds.calendar import TARGET, add_months
from engine.model.base import Command
from engine.model.book import Order
from engine.model.membership import (
    Exclude,
    FirmStatus,
    RecordResignation,
    Reinstate,
    ReportCapital,
    Standing,
    Suspend,
)
from engine.model.refusal import PROTOCOL, Refusal
from engine.posttrade.positions import Holdings
from engine.rulebooks.schema import MembershipRules
from engine.trading.floor import Floor
from engine.trading.kill_switch import KillSwitch


class Standings:
    def __init__(self, floor: Floor, kill_switch: KillSwitch, holdings: Holdings) -> None:
        self._floor = floor
        self._ledger = floor.ledger
        self._kill_switch = kill_switch
        self._holdings = holdings
        floor.ledger.watch(Standing, self._follow)
        floor.ledger.when_due(Standing, self._on_due)

    def of(self, firm: str) -> Standing:
        now = self._ledger.now
        return self._ledger.table(Standing).get(self._floor.participant(firm).code) or Standing(
            now, firm, "active", now
        )

    def check(self, command: Command) -> None:
        """For a sender that is barred."""
        standing, market = self.of(command.by), self._floor.markets.get(getattr(command, "market", ""))
        rules = (market.rules.membership if market else None) or self._rules(command.by)
        closing = standing.closing_only and rules.closing_positions is not None
        if closing and isinstance(command, Order):
            held = self._holdings.nominal(command.by, command.isin)
            if 0 < command.size <= (held if command.side == "sell" else -held):
                return
        if command.trading:
            instead = (
                "Only orders that close a position are taken."
                if closing
                else "Its trades stand; ask the operator about the rest."
            )
            raise Refusal(
                "suspended",
                rules.suspension,
                f"{command.by} is {standing.status} and can enter nothing. {instead}",
            )

    def suspend(self, command: Suspend) -> None:
        standing, rules = self.of(command.participant), self._rules(command.participant)
        if standing.status != "active":
            raise Refusal(
                "state",
                rules.suspension,
                f"{standing.firm} is already {standing.status}. Nothing more is needed.",
            )
        if command.closing_only and not any(one.closing_positions for one in self._all_rules(standing.firm)):
            raise Refusal(
                "role", rules.suspension, "None of this firm's markets lets a suspended firm close positions."
            )
        limits = [
            one.precautionary_days.value for one in self._all_rules(standing.firm) if one.precautionary_days
        ]
        review_on = TARGET.add(self._ledger.now.date(), min(limits)) if limits else None
        self.change(standing.firm, "suspended", command.closing_only, review_on)

    def reinstate(self, command: Reinstate) -> None:
        standing, rules = self.of(command.participant), self._rules(command.participant)
        if standing.status in ("active", "resigned"):
            raise Refusal(
                "state",
                rules.suspension,
                f"{standing.firm} is {standing.status}, so there is no suspension to lift.",
            )
        if standing.status == "excluded":
            wait = max(
                (one.reapply_months for one in self._all_rules(standing.firm)),
                key=lambda figure: figure.value,
                default=rules.reapply_months,
            )
            if self._ledger.now.date() < (earliest := add_months(standing.since.date(), wait.value)):
                raise Refusal(
                    "state",
                    wait,
                    f"{standing.firm} was excluded. It may apply again from {earliest:%d %b %Y}.",
                )
        self.change(standing.firm, "active")

    def exclude(self, command: Exclude) -> None:
        standing, months = self.of(command.participant), self._rules(command.participant).exclusion_months
        earliest = add_months(standing.since.date(), months.value)
        if standing.status != "suspended" or self._ledger.now.date() < earliest:
            when = (
                f"That is from {earliest:%d %b %Y}"
                if standing.status == "suspended"
                else f"{standing.firm} is {standing.status}"
            )
            message = (
                f"Exclusion follows {months.value} months of suspension. {when}; "
                "the other way is a sanction case."
            )
            raise Refusal("state", months, message)
        self.change(standing.firm, "excluded")

    def report_capital(self, command: ReportCapital) -> None:
        standing, now = self.of(command.participant), self._ledger.now
        short = [
            rules for rules in self._all_rules(standing.firm) if command.capital < rules.min_capital.value
        ]
        due = (standing.capital_due or add_months(now.date(), short[0].cure_months.value)) if short else None
        self._ledger.record(replace(standing, time=now, capital_due=due))
        if due and not standing.capital_due:
            message = (
                f"Your capital is below {short[0].min_capital.value:,}. Restore it by {due:%d %b %Y}, "
                "or you will be suspended."
            )
            self._ledger.notify(standing.firm, message, short[0].cure_months)

    def record_resignation(self, command: RecordResignation) -> None:
        standing, notice = self.of(command.participant), self._rules(command.participant).resignation_months
        earliest = add_months(self._ledger.now.date(), notice.value)
        if standing.resigns_on or standing.status in ("excluded", "resigned"):
            raise Refusal("state", notice, f"{standing.firm} has already left or given notice.")
        if (command.on or earliest) < earliest:
            raise Refusal(
                "terms",
                notice,
                f"Resigning takes {notice.value} months' notice. Give {earliest:%d %b %Y} or later.",
            )
        self._ledger.record(replace(standing, time=self._ledger.now, resigns_on=command.on or earliest))

    def change(
        self, firm: str, status: FirmStatus, closing_only: bool = False, review_on: date | None = None
    ) -> None:
        now, standing = self._ledger.now, self.of(firm)
        self._ledger.record(
            replace(
                standing,
                time=now,
                status=status,
                since=standing.since if status == standing.status else now,
                closing_only=closing_only,
                review_on=review_on,
            )
        )
        if status != "active":
            self._kill_switch.clear_firm(firm)
        news = {"active": "is reinstated", "resigned": "has resigned"}.get(status, f"is {status}")
        self._ledger.notify(None, f"{firm} {news}. Its trades stand.", self._rules(firm).suspension)

    def _all_rules(self, firm: str) -> list[MembershipRules]:
        return [
            market.rules.membership
            for market in self._floor.markets.values()
            if firm in market.roles and market.rules.membership
        ]

    def _rules(self, firm: str) -> MembershipRules:
        """Of the firm's first market whose rulebook we have on this point."""
        found = self._all_rules(firm) or [
            m.rules.membership for m in self._floor.markets.values() if m.rules.membership
        ]
        if not found:
            raise Refusal("role", PROTOCOL, "This session's rules say nothing of membership.")
        return min(found, key=lambda rules: rules.suspension.assumed)

    def _on_due(self, standing: Standing) -> None:
        today = self._ledger.now.date()
        if standing.resigns_on and standing.resigns_on <= today:
            self._ledger.record(replace(standing, resigns_on=None, capital_due=None))
            self.change(standing.firm, "resigned")
            return
        # A suspension that was only a precaution now has a cause, and no longer ends with a sanction case.
        self._ledger.record(replace(standing, capital_due=None, review_on=None))
        if standing.status == "active":
            self.change(standing.firm, "suspended")

    def _follow(self, _: Standing | None, standing: Standing) -> None:
        (self._floor.barred.discard if standing.status == "active" else self._floor.barred.add)(standing.firm)
