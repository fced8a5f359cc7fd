"""Suspension, exclusion and capital. A firm's standing holds in all its markets."""

from collections.abc import Callable, Iterable
from datetime import date, timedelta

from msgspec.structs import replace

from engine.bonds.calendar import TARGET, add_months
from engine.model.base import Command
from engine.model.membership import (
    Cause,
    Exclude,
    FirmStatus,
    Reinstate,
    ReportCapital,
    Standing,
    Suspend,
)
from engine.model.negotiation import Proposal
from engine.model.prime import CLIENT
from engine.model.refusal import PROTOCOL, Citation, Refusal
from engine.model.rfq import Rfq
from engine.model.trades import Trade
from engine.model.values import Side
from engine.model.wording import listed
from engine.oversight.closing_out import CLOSING_WAYS, closes_out, left_to_close
from engine.oversight.duties import MAKER
from engine.oversight.entry_criteria import has_capital
from engine.posttrade.positions import Holdings
from engine.rulebooks.parameters import OVERRIDE, citations
from engine.rulebooks.schema import MembershipRules
from engine.trading.floor import Floor
from engine.trading.kill_switch import KillSwitch
from engine.trading.market import Market

_CLIENTS_RULE = "membership.client_suspension"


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
        if not command.trading:
            return
        standing, market = self.of(command.by), self._market_of(command)
        rule = self._barred_under(standing, market)
        if not (market and standing.closing_only and self.rules(command.by, market.code).closing_positions):
            message = "can enter nothing. Its trades stand; ask the operator about the rest."
        elif closes_out(command, market, self._ledger, self._holdings):
            return
        else:
            rule = rule if isinstance(command, CLOSING_WAYS) else rule.as_assumption()
            message = (
                "may only close positions, by an order or a single-sided quote. With what it has waiting, "
                "that may not exceed its traded position, in which opening holdings do not count."
            )
        raise Refusal("suspended", rule, f"{command.by} is {standing.status} and {message}")

    def keep_to_closing(self, cancelled: Trade) -> None:
        """A cancellation can take away the position that a sanctioned firm's quotes were to close."""
        exits: dict[str, Side] = {cancelled.buyer: "sell", cancelled.seller: "buy"}
        for firm, side in exits.items():
            for listing in self._floor.cash_listings[cancelled.isin] if firm in self._floor.barred else ():
                market = self._floor.markets[listing.market]
                rule = self.rules(firm, market.code).closing_positions
                if rule and left_to_close(firm, listing, side, self._ledger, self._holdings) < 0:
                    self._kill_switch.clear_market(market, firm)
                    message = (
                        f"With trade {cancelled.id} cancelled you have less {listing.name} to close, so your "
                        f"quotes and Mid-Price orders on {market.name} are pulled. Enter them again."
                    )
                    self._ledger.notify(firm, message, rule.as_assumption())

    def cited_to_others(self, firm: str, market: Market) -> Citation:
        """They may not learn that it is a Third Party Client."""
        rule = self._barred_under(self.of(firm), market)
        return self.rules(firm, market.code).suspension.as_assumption() if _as_client(rule) else rule

    def _market_of(self, command: Command) -> Market | None:
        """An answer names only what it answers."""
        number = getattr(command, "rfq", None) or getattr(command, "id", None)
        rfq, put = self._ledger.table(Rfq).get(number), self._ledger.table(Proposal).get((number, 0))
        if rfq and command.by in (rfq.requester, *rfq.dealers):
            return self._floor.markets[rfq.market]
        if put and command.by in (put.sender, put.receiver):
            return self._floor.markets[put.market]
        return self._floor.markets.get(getattr(command, "market", ""))

    def _barred_under(self, standing: Standing, market: Market | None) -> Citation:
        """That one rulebook's suspension holds on another's market is an assumption."""
        rules = self.rules(standing.firm, market.code if market else None)
        if (rule := standing.citation) is None or market is None:
            return rule or self._unnamed_rule(standing, market)
        own = next((one for one in citations(market.rules) if one.topic == rule.topic), None)
        cause = next((one for one in standing.all_causes if one.citation == rule), None)
        if cause and cause.kind == "capital":
            stated = own and rules.min_capital.value
            return market.as_it_binds(standing.firm, own) if own and stated else rule.as_assumption()
        if own and rule.assumed and own.rule == rule.rule:
            return rule
        everywhere = cause is None or cause.market is None
        return own if own and (everywhere or own.rule == rule.rule) else rule.as_assumption()

    def _unnamed_rule(self, standing: Standing, market: Market | None = None) -> Citation:
        """For a suspension that was imposed under no one market's rules."""
        rules = self.rules(standing.firm, market.code if market else None)
        if market and market.roles.get(standing.firm) == CLIENT and rules.client_suspension:
            return rules.client_suspension
        return (rules.precaution if standing.provisional else None) or rules.suspension

    def suspend(self, command: Suspend, inquiry: int | None = None) -> None:
        firm, market = (
            self.of(command.participant).firm,
            command.market or self._only_as_client(command.participant),
        )
        standing, rules = self.of(firm), self._rules_under(firm, market)
        as_client = market is not None and self._floor.markets[market].roles[firm] == CLIENT
        special = rules.client_suspension if as_client else rules.precaution if command.precaution else None
        rule = special or rules.suspension
        cause = Cause("operator", rule.plain() if market else None, inquiry, market)
        if command.precaution:
            under = [] if as_client else self._all_rules(firm) if market is None else [rules]
            limits = [one.precautionary_days.value for one in under if one.precautionary_days]
            cause = replace(
                cause,
                kind="precaution",
                review_on=TARGET.add(self._ledger.now.date(), min(limits)) if limits else None,
                ends_on=self.longest_suspension(firm, market),
            )
        repeated = any((one.kind, one.number) == (cause.kind, inquiry) for one in standing.all_causes)
        if repeated or standing.status in ("excluded", "resigned"):
            message = f"{firm} is already {standing.status}. Nothing more is needed."
            raise Refusal("state", PROTOCOL, message)
        self.bar(firm, cause)
        if command.closing_only:
            why = (
                "only a sanction leaves that right"
                if rules.closing_positions
                else "these rules give no such right"
            )
            message = f"{firm} may not close positions: {why}."
            self._ledger.notify(command.by, message, rules.suspension)

    def _only_as_client(self, firm: str) -> str | None:
        """The market of a firm that is a Third Party Client and nothing else."""
        roles = self._floor.participant(firm).roles
        alone = len(self._floor.codes_of(firm)) == 1 and list(roles.values()) == [CLIENT]
        return next(iter(roles)) if alone else None

    def longest_suspension(self, firm: str, market: str | None) -> date | None:
        """When a Market Maker's sanction or precaution must end, if it begins now under this market's rules."""
        if market is None and len(markets := self.markets_of(firm)) == 1:
            market = markets[0].code
        cap, standing = self.rules(firm, market).maker_suspension_months, self.of(firm)
        if market is None or cap is None or self._floor.markets[market].roles[firm] != MAKER:
            return None
        today = self._ledger.now.date()
        since = standing.since.date() if standing.precaution else today
        return max(add_months(since, cap.value), today + timedelta(days=1))

    def reinstate(self, command: Reinstate) -> None:
        """The operator is satisfied of every cause, but capital must be proved."""
        standing = self._barred(command.participant)
        firm, rule = standing.firm, standing.citation or self._unnamed_rule(standing)
        ending = self._revoked_under(standing)
        if standing.status == "excluded":
            wait = self._require_waited(standing)
            ending = ending if _as_client(rule) else wait
        if all(cause.kind == "capital" for cause in standing.all_causes):
            raise Refusal("state", rule, f"{firm}'s capital is still short. Record its new capital first.")
        if not _as_client(standing.citation):
            self.lift(firm, lambda cause: cause.kind != "capital" and not _as_client(cause.citation), ending)
            return
        for other in map(self.of, self._floor.codes_of(firm)[1:]):
            if other.status in ("suspended", "excluded"):
                message = f"The same firm is {other.status} as {other.firm}. Reinstate that code first."
                raise Refusal("state", other.citation or self.rules(other.firm).suspension, message)
        self._record(standing, [cause for cause in standing.all_causes if cause.kind == "capital"], ending)

    def require_may_apply(self, firm: str) -> None:
        """For readmission. The operator may lift a suspension sooner, but the firm cannot ask for that."""
        standing = self._barred(firm)
        may_ask = any(one.reapply_from_suspension for one in self._barring_rules(standing))
        if standing.status == "suspended" and not (may_ask and _suspended_for_breach(standing)):
            message = "A suspension here ends when the operator sees that its cause has gone. Ask it."
            raise Refusal("state", self._revoked_under(standing), message)
        self._require_waited(standing)

    def _revoked_under(self, standing: Standing) -> Citation:
        """The article that imposes a suspension does not always say how it ends."""
        cause = next((one for one in standing.all_causes if one.citation == standing.citation), None)
        rules = self.rules(standing.firm, cause.market if cause else None)
        rule = standing.citation or self._unnamed_rule(standing)
        sanction = cause is not None and cause.kind == "sanction"
        if _as_client(rule):
            return rule.as_assumption()
        if rules.revocation and (sanction or rules.revocation.value == "any"):
            return rules.revocation
        if rule.topic == rules.cure_months.topic:
            return rules.suspension
        return rule.as_assumption() if sanction else rule

    def exclude(self, command: Exclude) -> None:
        standing = self.of(command.participant)
        # Unless the operator says otherwise, under the rulebook that suspended it.
        under = {cause.market for cause in standing.all_causes if cause.market not in standing.left_markets}
        market = (
            command.market
            or self._only_as_client(standing.firm)
            or (under.pop() if len(under) == 1 else None)
        )
        rules = self._rules_under(standing.firm, market)
        months, roles = rules.exclusion_months, self._floor.participants[standing.firm].roles
        is_client = roles.get(market or "") == CLIENT
        if is_client and rules.client_suspension and standing.status in ("active", "suspended"):
            self.bar(
                standing.firm,
                Cause("operator", rules.client_suspension.plain(), market=market, excludes=True),
            )
            return
        resolution = rules.exclusion_resolution
        if command.resolved and resolution and standing.status in ("active", "suspended"):
            self.bar(standing.firm, Cause("operator", resolution, market=market, excludes=True))
            return
        if not months.value and months.rule != OVERRIDE:
            message = f"Only a sanction can exclude a firm here. Open a case against {standing.firm}."
            raise Refusal("state", months, message)
        earliest = add_months(standing.since.date(), months.value)
        if standing.status != "suspended" or self._ledger.now.date() < earliest:
            when = (
                f"That is from {earliest:%d %b %Y}"
                if standing.status == "suspended"
                else f"{standing.firm} is {standing.status}"
            )
            others = "ways are a resolution and" if resolution else "way is"
            has_cases = any(one.rules.sanctions for one in self.markets_of(standing.firm))
            instead = f"; the other {others} a sanction case" * has_cases
            message = f"Exclusion follows {months.value} months of suspension. {when}{instead}."
            raise Refusal("state", months, message)
        self.bar(standing.firm, Cause("operator", months.plain(), market=market, excludes=True))

    def report_capital(self, command: ReportCapital) -> None:
        standing, now = self.of(command.participant), self._ledger.now
        short = [rules for rules in self._all_rules(standing.firm) if not has_capital(rules, command)]
        due = (standing.capital_due or add_months(now.date(), short[0].cure_months.value)) if short else None
        self._ledger.record(replace(standing, time=now, capital_due=due))
        for held in () if short else map(self.of, self._floor.codes_of(standing.firm)):
            # Restored capital leaves the operator free to reinstate it.
            causes = tuple(replace(c, kind="operator") if c.kind == "capital" else c for c in held.causes)
            if causes != held.causes:
                self._ledger.record(replace(held, time=now, causes=causes))
        if due and not standing.capital_due:
            message = (
                f"Your capital is below {short[0].min_capital.value:,}. Restore it by {due:%d %b %Y}, "
                "or you will be suspended."
            )
            self._ledger.notify(standing.firm, message, short[0].cure_months)

    def bar(self, firm: str, cause: Cause, replaces: Callable[[Cause], bool] = lambda _: False) -> None:
        """Reaches every code that the firm trades under, unless it is barred only as a client."""
        for standing in map(self.of, [firm] if _as_client(cause.citation) else self._floor.codes_of(firm)):
            if standing.status != "resigned" and cause not in standing.all_causes:
                kept = [one for one in standing.all_causes if not replaces(one)]
                self._record(standing, [*kept, cause], cause.citation)

    def lift(self, firm: str, has_gone: Callable[[Cause], bool], rule: Citation) -> None:
        """The firm stays barred for as long as it has any other cause."""
        for standing in map(self.of, self._floor.codes_of(firm)):
            left = [cause for cause in standing.all_causes if not has_gone(cause)]
            if len(left) < len(standing.all_causes):
                self._record(standing, left, rule)

    def _record(self, standing: Standing, causes: list[Cause], rule: Citation | None) -> None:
        now, firm = self._ledger.now, standing.firm
        gravest = max(
            causes, key=lambda one: (_as_client(one.citation), one.excludes, not one.may_close), default=None
        )
        status: FirmStatus = "suspended" if causes else "active"
        if any(cause.excludes for cause in causes):
            status = "excluded"
        since = standing.since if status == standing.status else now
        ends = [cause.ends_on for cause in causes if cause.ends_on]
        ends_on = max(ends) if ends and len(ends) == len(causes) else None
        self._ledger.record(
            replace(
                standing,
                time=now,
                status=status,
                since=since,
                causes=tuple(causes),
                closing_only=bool(causes) and all(cause.may_close for cause in causes),
                review_on=min((cause.review_on for cause in causes if cause.review_on), default=None),
                citation=gravest.citation if gravest else None,
                provisional=bool(causes) and all(cause.kind == "precaution" for cause in causes),
                ends_on=ends_on,
                suspended_on={"suspended": since.date(), "active": None}.get(status, standing.suspended_on),
            )
        )
        if causes:
            self._kill_switch.clear_firm(firm)
        news = f"is {status}" if causes else "is reinstated"
        if causes and len(causes) < len(standing.all_causes):
            news = f"stays {status} for another cause"
        # The article that suspends the firm is not the one that limits the length.
        until = f" until {ends_on:%d %b %Y} at the latest ({self._cap(firm).source})" if ends_on else ""
        self._announce(firm, news + until, rule)

    def _announce(self, firm: str, news: str, rule: Citation | None) -> None:
        as_client = _as_client(rule) or set(self._floor.participants[firm].roles.values()) == {CLIENT}
        self._tell(firm, news, rule or self._unnamed_rule(self.of(firm)), as_client)

    def _tell(self, firm: str, news: str, rule: Citation, as_client: bool) -> None:
        for to in self._floor.confidants(firm) if as_client else [None]:
            self._ledger.notify(to, f"{firm} {news}. Its trades stand.", rule)

    def _barred(self, firm: str) -> Standing:
        if (standing := self.of(firm)).status in ("active", "resigned"):
            message = f"{firm} is {standing.status}, so there is no suspension to lift."
            raise Refusal("state", PROTOCOL, message)
        return standing

    def _require_waited(self, standing: Standing) -> Citation:
        """Returns the article on coming back."""

        def earliest(rules: MembershipRules) -> date:
            since = standing.suspended_on if rules.reapply_from_suspension else None
            return add_months(since or standing.since.date(), rules.reapply_months.value)

        strictest = max(self._barring_rules(standing), key=earliest)
        # Such an article counts from its own suspension, and says nothing of a firm excluded without one.
        unstated = strictest.reapply_from_suspension and not _suspended_for_breach(standing)
        wait = strictest.reapply_months.as_assumption() if unstated else strictest.reapply_months
        if self._ledger.now.date() < (day := earliest(strictest)):
            message = f"{standing.firm} was {standing.status}. It may apply again from {day:%d %b %Y}."
            raise Refusal("state", wait, message)
        return wait

    def _barring_rules(self, standing: Standing) -> list[MembershipRules]:
        """Of the markets that it was barred under. Where that was not said, of all its markets."""
        causes = [cause for cause in standing.all_causes if cause.excludes] or standing.all_causes
        if all(cause.market for cause in causes):
            return [self.rules(standing.firm, cause.market) for cause in causes]
        return self._all_rules(standing.firm) or [self.rules(standing.firm)]

    def markets_of(self, firm: str) -> list[Market]:
        """Those that it has not resigned from."""
        left = self.of(firm).left_markets
        return [one for one in self._floor.markets.values() if firm in one.roles and one.code not in left]

    def require_member(self, firm: str, market: Market) -> None:
        market.role_of(firm)
        if market.code in self.of(firm).left_markets:
            notice = market.as_it_binds(firm, self.rules(firm, market.code).resignation_months)
            raise Refusal("role", notice, f"{firm} has resigned from {market.name}. Choose another market.")

    def _rules_under(self, firm: str, market: str | None) -> MembershipRules:
        if market is not None:
            self.require_member(firm, self._floor.market(market))
        return self.rules(firm, market)

    def _all_rules(self, firm: str) -> list[MembershipRules]:
        """Of the markets where it is a Participant, which a Third Party Client is not."""
        codes = self._floor.codes_of(firm)
        return [
            market.rules.membership
            for market in self.markets_of(firm)
            if market.rules.membership and any(market.roles.get(one, CLIENT) != CLIENT for one in codes)
        ]

    def rules(self, firm: str, market: str | None = None) -> MembershipRules:
        """Of the market, or else of the firm's first whose rulebook we have on this point."""
        if (named := self._floor.markets.get(market or "")) and named.rules.membership:
            return named.rules.membership
        others = self.markets_of(firm) or self._floor.markets.values()
        found = self._all_rules(firm) or [one.rules.membership for one in others if one.rules.membership]
        if not found:
            raise Refusal("role", PROTOCOL, "This session's rules say nothing of membership.")
        return min(found, key=lambda rules: rules.suspension.assumed)

    def _cap(self, firm: str) -> Citation:
        caps = (one.maker_suspension_months for one in self._all_rules(firm))
        return next(filter(None, caps), self.rules(firm).suspension)

    def _on_due(self, standing: Standing) -> None:
        today, firm, rules = self._ledger.now.date(), standing.firm, self.rules(standing.firm)
        if standing.resigns_on and standing.resigns_on <= today:
            self._leave(standing, (market.code for market in self.markets_of(firm)))
        elif leaving := [code for code, day in standing.leaves_markets.items() if day <= today]:
            self._leave(standing, leaving)
        elif standing.capital_due and standing.capital_due < today:
            self._ledger.record(replace(standing, capital_due=None))
            cures = (one.cure_months for one in self._all_rules(firm) if one.min_capital.value)
            cure = min(cures, key=lambda rule: rule.assumed, default=rules.suspension)
            self.bar(firm, Cause("capital", cure.plain()))
        else:
            cap = self._cap(firm)
            self.lift(firm, lambda cause: cause.ends_on is not None and cause.ends_on <= today, cap)

    def _leave(self, standing: Standing, codes: Iterable[str]) -> None:
        """At midnight, when it has nothing resting in them."""
        firm, leaving = standing.firm, [self._floor.markets[code] for code in codes]
        staying = [market for market in self.markets_of(firm) if market not in leaving]
        notice = self.rules(
            firm, leaving[0].code if len(leaving) == 1 or staying else None
        ).resignation_months.plain()
        if len(leaving) == 1:
            notice = leaving[0].as_it_binds(firm, notice)
        if not staying:
            now = self._ledger.now
            self._ledger.record(
                Standing(
                    now,
                    firm,
                    "resigned",
                    now,
                    citation=notice,
                    leaves_segments=standing.leaves_segments,
                    left_markets=standing.left_markets,
                )
            )
            self._kill_switch.clear_firm(firm)
            self._announce(firm, "has resigned", notice)
            return
        gone = tuple(market.code for market in leaving)
        needs_capital = any(
            one.rules.membership and one.rules.membership.min_capital.value and one.roles[firm] != CLIENT
            for one in staying
        )
        self._ledger.record(
            replace(
                standing,
                time=self._ledger.now,
                leaves_markets={
                    code: day for code, day in standing.leaves_markets.items() if code not in gone
                },
                left_markets=standing.left_markets + gone,
                capital_due=standing.capital_due if needs_capital else None,
            )
        )
        names = listed((market.name for market in leaving), "and")
        as_client = any(market.roles[firm] == CLIENT for market in leaving)
        self._tell(firm, f"has resigned from {names}", notice, as_client and len(leaving) == 1)

    def _follow(self, _: Standing | None, standing: Standing) -> None:
        (self._floor.barred.discard if standing.status == "active" else self._floor.barred.add)(standing.firm)


def _suspended_for_breach(standing: Standing) -> bool:
    """As a precaution or a sanction (Domestic 7.3). A precaution leaves no cause once its case is decided."""
    kinds = {cause.kind for cause in standing.all_causes if not cause.excludes}
    return standing.suspended_on is not None and (not kinds or bool(kinds & {"precaution", "sanction"}))


def _as_client(rule: Citation | None) -> bool:
    return rule is not None and rule.topic == _CLIENTS_RULE
