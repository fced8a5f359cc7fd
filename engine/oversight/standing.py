"""Suspension, exclusion, capital and resignation. A firm's standing holds in all its markets."""

from datetime import date, timedelta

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
from engine.model.prime import CLIENT
from engine.model.refusal import PROTOCOL, Citation, Refusal
from engine.oversight.duties import MAKER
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
        standing, rules = self.of(command.by), self.rules(command.by, getattr(command, "market", None))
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
                standing.citation or rules.suspension,
                f"{command.by} is {standing.status} and can enter nothing. {instead}",
            )

    def suspend(self, command: Suspend) -> None:
        standing, rules = self.of(command.participant), self._rules_under(command.participant, command.market)
        role = command.market and self._floor.markets[command.market].roles[standing.firm]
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
        rule = (rules.client_suspension if role == CLIENT else None) or rules.suspension
        under = self._all_rules(standing.firm) if command.market is None else [rules]
        limits = [one.precautionary_days.value for one in under if one.precautionary_days]
        self.change(
            standing.firm,
            "suspended",
            rule if command.market else None,
            closing_only=command.closing_only,
            provisional=True,
            review_on=TARGET.add(self._ledger.now.date(), min(limits)) if limits else None,
            ends_on=self.longest_suspension(standing.firm, command.market),
        )

    def longest_suspension(self, firm: str, market: str | None) -> date | None:
        """When a Market Maker must be let back, if it is suspended now under this market's rules."""
        cap, standing = self.rules(firm, market).maker_suspension_months, self.of(firm)
        if market is None or cap is None or self._floor.markets[market].roles[firm] != MAKER:
            return None
        if standing.status == "suspended" and not standing.precaution:
            # One that has another cause, such as a lack of capital, is not cut short by a sanction.
            return standing.ends_on
        today = self._ledger.now.date()
        since = standing.since.date() if standing.status == "suspended" else today
        return max(add_months(since, cap.value), today + timedelta(days=1))

    def reinstate(self, command: Reinstate) -> None:
        standing = self._barred(command.participant)
        if standing.status == "excluded":
            self._require_waited(standing)
        self.change(standing.firm, "active", standing.citation)

    def require_may_apply(self, firm: str) -> None:
        """For readmission. The operator may lift a suspension sooner, but the firm cannot ask for that."""
        standing = self._barred(firm)
        if standing.status == "suspended" and not any(
            one.reapply_from_suspension for one in self._all_rules(firm)
        ):
            message = "A suspension here ends when the operator sees that its cause has gone. Ask it."
            raise Refusal("state", standing.citation or self.rules(firm).suspension, message)
        self._require_waited(standing)

    def exclude(self, command: Exclude) -> None:
        standing, months = (
            self.of(command.participant),
            self._rules_under(command.participant, command.market).exclusion_months,
        )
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
        self.change(standing.firm, "excluded", months)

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
        standing, segment = self.of(command.participant), command.segment
        market = command.market if segment is None else self._floor.segmented(segment).code
        notice = self._rules_under(standing.firm, market).resignation_months
        earliest = add_months(self._ledger.now.date(), notice.value)
        if (
            standing.resigns_on
            or standing.status in ("excluded", "resigned")
            or segment in standing.leaves_segments
        ):
            raise Refusal("state", notice, f"{standing.firm} has already left or given notice.")
        if (on := command.on or earliest) < earliest:
            raise Refusal(
                "terms",
                notice,
                f"Resigning takes {notice.value} months' notice. Give {earliest:%d %b %Y} or later.",
            )
        if market and segment:
            self.leave_segments(standing.firm, [segment], on)
            name = self._floor.markets[market].rules.segments[segment].name
            self._ledger.notify(
                standing.firm, f"You leave {name} on {on:%d %b %Y}. Your trades stand.", notice
            )
        else:
            self._ledger.record(replace(standing, time=self._ledger.now, resigns_on=on))

    def leave_segments(self, firm: str, segments: list[str], on: date) -> None:
        standing = self.of(firm)
        leaves = standing.leaves_segments | dict.fromkeys(segments, on)
        self._ledger.record(replace(standing, time=self._ledger.now, leaves_segments=leaves))

    def change(
        self,
        firm: str,
        status: FirmStatus,
        rule: Citation | None,
        *,
        closing_only: bool = False,
        provisional: bool = False,
        review_on: date | None = None,
        ends_on: date | None = None,
    ) -> None:
        """Reaches every code that the firm trades under, but a firm may resign one role and keep the others."""
        now = self._ledger.now
        for code in [firm] if status == "resigned" else self._floor.codes_of(firm):
            standing = self.of(code)
            if standing.status == "resigned":
                continue
            since = standing.since if status == standing.status else now
            suspended_on = {"suspended": since.date(), "active": None}.get(status, standing.suspended_on)
            self._ledger.record(
                replace(
                    standing,
                    time=now,
                    status=status,
                    since=since,
                    closing_only=closing_only,
                    review_on=review_on,
                    citation=rule.plain() if rule and status != "active" else None,
                    provisional=provisional,
                    ends_on=ends_on if code == firm else None,
                    suspended_on=suspended_on,
                )
            )
            if status != "active":
                self._kill_switch.clear_firm(code)
            news = {"active": "is reinstated", "resigned": "has resigned"}.get(status, f"is {status}")
            until = f" until {ends_on:%d %b %Y} at the latest" if ends_on else ""
            self._ledger.notify(
                None, f"{code} {news}{until}. Its trades stand.", rule or self.rules(firm).suspension
            )

    def _barred(self, firm: str) -> Standing:
        if (standing := self.of(firm)).status in ("active", "resigned"):
            message = f"{firm} is {standing.status}, so there is no suspension to lift."
            raise Refusal("state", self.rules(firm).suspension, message)
        return standing

    def _require_waited(self, standing: Standing) -> None:
        def earliest(rules: MembershipRules) -> date:
            since = standing.suspended_on if rules.reapply_from_suspension else None
            return add_months(since or standing.since.date(), rules.reapply_months.value)

        strictest = max(self._all_rules(standing.firm) or [self.rules(standing.firm)], key=earliest)
        if self._ledger.now.date() < (day := earliest(strictest)):
            message = f"{standing.firm} was {standing.status}. It may apply again from {day:%d %b %Y}."
            raise Refusal("state", strictest.reapply_months, message)

    def _rules_under(self, firm: str, market: str | None) -> MembershipRules:
        if market is not None:
            self._floor.market(market).role_of(firm)
        return self.rules(firm, market)

    def _all_rules(self, firm: str) -> list[MembershipRules]:
        return [
            market.rules.membership
            for market in self._floor.markets.values()
            if firm in market.roles and market.rules.membership
        ]

    def rules(self, firm: str, market: str | None = None) -> MembershipRules:
        """Of the market, or else of the firm's first whose rulebook we have on this point."""
        if (named := self._floor.markets.get(market or "")) and named.rules.membership:
            return named.rules.membership
        found = self._all_rules(firm) or [
            m.rules.membership for m in self._floor.markets.values() if m.rules.membership
        ]
        if not found:
            raise Refusal("role", PROTOCOL, "This session's rules say nothing of membership.")
        return min(found, key=lambda rules: rules.suspension.assumed)

    def _on_due(self, standing: Standing) -> None:
        today, firm, rules = self._ledger.now.date(), standing.firm, self.rules(standing.firm)
        if standing.resigns_on and standing.resigns_on <= today:
            self._ledger.record(replace(standing, resigns_on=None, capital_due=None))
            self.change(firm, "resigned", rules.resignation_months)
        elif standing.capital_due and standing.capital_due < today:
            # A suspension that was only a precaution now has a cause, and no longer ends by itself.
            self._ledger.record(
                replace(standing, capital_due=None, review_on=None, provisional=False, ends_on=None)
            )
            if standing.status == "active":
                cures = (one.cure_months for one in self._all_rules(firm) if one.min_capital.value)
                self.change(
                    firm, "suspended", min(cures, key=lambda rule: rule.assumed, default=rules.suspension)
                )
        else:
            caps = (one.maker_suspension_months for one in self._all_rules(firm))
            self.change(firm, "active", next(filter(None, caps), rules.suspension))

    def _follow(self, _: Standing | None, standing: Standing) -> None:
        (self._floor.barred.discard if standing.status == "active" else self._floor.barred.add)(standing.firm)
