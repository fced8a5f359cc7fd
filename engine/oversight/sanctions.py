"""Sanction cases: notice, answer, decision, and where the rulebook has them appeal and arbitration."""

from datetime import date, datetime, timedelta

from msgspec.structs import replace

from engine.bonds.calendar import add_months
from engine.model.membership import (
    AllowBrief,
    Appeal,
    Cause,
    Charge,
    Decide,
    Defend,
    EnterRuling,
    Measure,
    Sanction,
    Stage,
)
from engine.model.prime import CLIENT
from engine.model.refusal import PROTOCOL, Citation, Refusal
from engine.model.values import OPERATOR
from engine.model.wording import full_stop, listed
from engine.oversight.fees import Fees
from engine.oversight.proceedings import time_allowed, trading_days_on
from engine.oversight.standing import Standings
from engine.rulebooks.schema import Figure, SanctionRules
from engine.trading.floor import Floor
from engine.trading.market import Market

APPEALS = "The firm appeals to the Appeals Board."  # stored sessions hold these words, so they stay
WAITS_FOR: dict[Stage, str] = {
    "notice": "the firm's answer",
    "hearing": "its hearing",
    "brief": "the firm's further brief",
    "deciding": "the operator's decision",
    "decided": "any appeal",
    "appealed": "the Appeals Board",
    "ruled": "any request for arbitration",
    "arbitration": "the arbitrators",
    "final": "nothing",
}


def sanction_rules(market: Market) -> SanctionRules:
    if market.rules.sanctions is None:
        raise market.not_offered("A sanction case")
    return market.rules.sanctions


class SanctionCases:
    def __init__(self, floor: Floor, standings: Standings, fees: Fees) -> None:
        self._fees = fees
        self._floor = floor
        self._ledger = floor.ledger
        self._standings = standings
        floor.ledger.when_due(Sanction, self._on_due)

    def charge(self, command: Charge) -> int:
        market, now = self._floor.market(command.market), self._ledger.now
        rules = sanction_rules(market)
        firm = self._floor.participant(command.participant)
        if market.role_of(firm.code) == CLIENT:
            message = (
                f"Sanctions are for Participants, and {firm.code} is a Third Party Client. "
                f"Charge {firm.prime}, which answers for it, or suspend the client."
            )
            raise Refusal("role", rules.measures, message)
        if not command.reason.strip():
            raise Refusal(
                "terms",
                rules.answer_days,
                "The notice must describe the alleged breach. Give it as the reason.",
            )
        _check_in_time(rules, command, now.date())
        if command.hearing and rules.called_hearing is None:
            raise market.not_offered("A hearing that the firm has not asked for")
        if command.measure:
            if rules.intended_measure is None:
                raise market.not_offered("Naming the measure in the notice")
            _check_measure(rules, command.measure, command.fine)
        fine = command.fine if command.measure == "fine" else None
        case = Sanction(
            now,
            self._ledger.next_id(Sanction),
            market.code,
            command.participant,
            command.reason,
            "notice",
            None,
            (),
            hearing=command.hearing,
            intended=(command.measure, fine) if command.measure else None,
        )
        silence = f" (if the firm stays silent: {_measure_text(*case.intended)})" if case.intended else ""
        self._move(case, "notice", rules.answer_days, full_stop(f"Notice is sent: {command.reason}{silence}"))
        return case.id

    def defend(self, command: Defend) -> None:
        case, rules = self._at(command.by, command.id, ("notice", "hearing", "brief"), by_firm=True)
        if not command.message.strip():
            raise Refusal("terms", PROTOCOL, "The answer is empty. Type the firm's explanation.")
        if command.brief and rules.brief_days is None:
            raise self._floor.markets[case.market].not_offered("A further brief")
        if command.brief and rules.brief_days and case.stage != "hearing":
            raise Refusal("state", rules.brief_days, "A further brief is asked for at the hearing.")
        if case.stage == "brief":
            case, what = replace(case, briefed=True), "The firm's further brief"
        elif case.stage == "hearing":
            case = replace(case, attends=True, asks_brief=case.asks_brief or command.brief)
            what = f"The firm {'asks to write again, and ' * command.brief}will tell the hearing"
        else:
            case = replace(case, answered=True, hearing=case.hearing or command.hearing)
            what = "The firm asks to be heard, and answers" if command.hearing else "The firm answers"
        timeline = *case.timeline, (self._ledger.now, f"{what}: {command.message}")
        self._ledger.record(replace(case, time=self._ledger.now, timeline=timeline))

    def allow_brief(self, command: AllowBrief) -> None:
        case, rules = self._at(command.by, command.id, ("deciding",))
        if (least := rules.brief_days) is None:
            raise self._floor.markets[case.market].not_offered("A further brief")
        if not case.asks_brief:
            raise Refusal("state", least, f"{case.firm} has no request to write again. Decide the case.")
        if (days := least.value if command.days is None else command.days) < least.value:
            raise Refusal("terms", least, f"A further brief takes {least.value} days or more. Allow that.")
        allowed = replace(case, asks_brief=False)
        self._move(allowed, "brief", replace(least, value=days), "The firm may file a further brief.")

    def decide(self, command: Decide) -> None:
        case, rules = self._at(command.by, command.id, ("deciding",))
        _check_measure(rules, command.measure, command.fine)
        market = self._floor.markets[case.market]
        membership = market.rules.membership
        if command.closing_only and not (membership and membership.closing_positions):
            raise Refusal(
                "role",
                rules.measures.as_assumption(),
                "This market does not let a sanctioned firm close its positions.",
            )
        if command.costs and rules.costs is None:
            raise market.not_offered("Charging the costs of a case")
        if command.costs and rules.costs and command.measure == "none":
            raise Refusal(
                "terms", rules.costs, "Costs are charged only with a measure. Give one, or no costs."
            )
        self._impose(case, command.measure, command.fine, command.reason)
        if command.costs and rules.costs:
            self._fees.send(
                market, case.firm, command.costs, f"Costs of case {case.id}", rules.costs, case.id
            )

    def _impose(self, case: Sanction, measure: Measure, fine: int | None, reason: str) -> None:
        market = self._floor.markets[case.market]
        rules, membership = sanction_rules(market), market.rules.membership
        case = replace(case, measure=measure, fine=fine if measure == "fine" else None)
        what = (
            "The case is dropped." if measure == "none" else f"Decision: {_measure_text(measure, case.fine)}."
        )
        what += _because(reason)
        if rules.appeal_days and measure != "none":
            self._move(case, "decided", rules.appeal_days, what)
        else:
            self._move(case, "final", None, what + _publicity(rules, measure))
            self._announce(case)
        standing = self._standings.of(case.firm)
        if standing.status == "resigned":
            return
        precaution = membership.precautionary_days if membership else None

        def ends_with_decision(cause: Cause) -> bool:
            rules_then = self._standings.rules(case.firm, cause.market or case.market)
            # A client's suspension is no part of a Participant's case (Prime 25, 28).
            if rules_then.client_suspension and cause.citation == rules_then.client_suspension:
                return False
            under = rules_then.precautionary_days
            return cause.kind == "precaution" and precaution is not None and under == precaution

        if measure in ("suspension", "exclusion") and case.market not in standing.left_markets:
            excludes = measure == "exclusion"
            cause = Cause(
                "sanction",
                rules.measures.plain(),
                case.id,
                case.market,
                excludes=excludes,
                may_close=bool(membership and membership.closing_positions),
                ends_on=None if excludes else self._standings.longest_suspension(case.firm, case.market),
            )
            self._standings.bar(case.firm, cause, ends_with_decision)
        elif precaution:
            self._standings.lift(case.firm, ends_with_decision, precaution)

    def appeal(self, command: Appeal) -> None:
        case, rules = self._at(command.by, command.id, ("decided", "ruled"), by_firm=True)
        if case.stage == "decided":
            self._move(case, "appealed", rules.ruling_days, APPEALS)
        else:
            self._move(case, "arbitration", None, "The firm goes to arbitration.")

    def enter_ruling(self, command: EnterRuling) -> None:
        case, rules = self._at(command.by, command.id, ("appealed", "arbitration"))
        body = "The Appeals Board" if case.stage == "appealed" else "Arbitration"
        market, because = self._floor.markets[case.market], _because(command.reason)
        fees = rules.board_fees if case.stage == "appealed" else None
        if command.costs and not (fees and command.uphold):
            message = "Only a firm that loses before the Appeals Board is invoiced its fees. Give no costs."
            raise Refusal("terms", rules.board_fees or rules.measures, message)
        if not command.uphold:
            cleared = replace(case, measure="none", fine=None, public_from=None)
            self._move(cleared, "final", None, f"{body} sets the {case.measure} aside.{because}")
            self._fees.cancel_costs(case.id)
            if case.measure in ("suspension", "exclusion"):
                self._standings.lift(
                    case.firm,
                    lambda one: one.kind == "sanction" and one.number in (case.id, None),
                    rules.measures.as_assumption(),  # the article does not say how a measure ends
                )
        elif case.stage == "appealed":
            wait = timedelta(days=rules.publication_days.value if rules.publication_days else 0)
            case = replace(case, public_from=self._ledger.now + wait)
            self._move(case, "ruled", rules.arbitration_days, f"{body} upholds the {case.measure}.{because}")
            if command.costs and fees:
                what = f"The Appeals Board's fees in case {case.id}"
                self._fees.send(market, case.firm, command.costs, what, fees, case.id)
        else:
            self._move(case, "final", None, f"{body} upholds the {case.measure}.{because}")

    def _at(
        self, by: str, case_id: int, stages: tuple[Stage, ...], by_firm: bool = False
    ) -> tuple[Sanction, SanctionRules]:
        case = self._ledger.table(Sanction).get(case_id)
        if case is None or by not in (case.firm, OPERATOR):
            raise Refusal("unknown", PROTOCOL, f"You have no sanction case {case_id}.")
        rules = sanction_rules(self._floor.markets[case.market])
        if by_firm and by != case.firm:
            raise Refusal("role", PROTOCOL, f"That step is {case.firm}'s to take. Wait for it.")
        if case.stage not in stages:
            until = f" until {case.deadline:%d %b %Y}" if case.deadline and case.due else ""
            wanted, rule = listed(WAITS_FOR[stage] for stage in stages), _rule_for(rules, stages[0], case)
            until += rules.hearing_days.mark_under(rule) * (case.stage == "hearing")
            waits = f"waits for {WAITS_FOR[case.stage]}{until}, not for {wanted}"
            ended = "is closed, and takes no further step"
            raise Refusal("state", rule, f"Case {case.id} {ended if case.stage == 'final' else waits}.")
        return case, rules

    def _move(self, case: Sanction, stage: Stage, days: Figure[int] | None, what: str) -> None:
        now = self._ledger.now
        deadline: datetime | None = None
        if days:
            on_trading_day = stage == "hearing"
            deadline = (
                trading_days_on(now, days.value) if on_trading_day else now + timedelta(days=days.value)
            )
        self._ledger.record(
            replace(case, time=now, stage=stage, deadline=deadline, timeline=(*case.timeline, (now, what)))
        )
        then = f" It waits for {WAITS_FOR[stage]} until {deadline:%d %b %Y}." if deadline else ""
        self._ledger.notify(case.firm, f"Sanction case {case.id}. {what}{then}", days)

    def _announce(self, case: Sanction) -> None:
        """A change of standing is told at once."""
        market = self._floor.markets[case.market]
        rules = sanction_rules(market)
        if case.measure == "fine" or (case.measure == "censure" and _censure_is_public(rules)):
            what = f"fined {case.fine:,}" if case.fine else "censured"
            # The articles on procedure and on review say what is made public.
            rule = (
                rules.public_censure if case.measure == "censure" else rules.appeal_days or rules.answer_days
            )
            self._ledger.notify(None, f"{case.firm} has been {what} on {market.name}.", rule)

    def _on_due(self, case: Sanction) -> None:
        rules = sanction_rules(self._floor.markets[case.market])
        if case.public_from:
            self._ledger.record(replace(case, time=self._ledger.now, public_from=None))
            self._announce(case)
        elif case.stage == "hearing":
            what = "The firm has been heard." if case.attends else "The firm did not come to its hearing."
            self._move(case, "deciding", rules.decision_days, what)
        elif case.stage == "brief":
            self._move(case, "deciding", rules.decision_days, "The time for a further brief is over.")
        elif case.stage == "notice" and case.intended and not case.answered:
            silent = *case.timeline, (self._ledger.now, "The firm stayed silent.")
            self._impose(replace(case, timeline=silent), *case.intended, "")
        elif case.stage == "notice" and case.hearing:
            wait = time_allowed(rules.hearing_days, "trading day")
            self._move(
                case,
                "hearing",
                rules.hearing_days,
                f"The time to answer is over, and a hearing is fixed.{wait}",
            )
        elif case.stage == "notice":
            self._move(case, "deciding", rules.decision_days, "The time to answer is over.")
        else:
            self._move(case, "final", None, "The time to contest it is over, and the measure is final.")
            if case.stage == "decided":
                self._announce(case)


def _rule_for(rules: SanctionRules, wanted: Stage, case: Sanction) -> Citation:
    """The article on a step that was tried out of turn."""
    if wanted == "decided":
        # After one appeal, all that is left to ask for is arbitration.
        if rules.arbitration_days and any(words == APPEALS for _, words in case.timeline):
            return rules.arbitration_days
        return rules.appeal_days or rules.answer_days.as_assumption()
    if wanted == "appealed":
        return rules.ruling_days or rules.answer_days.as_assumption()
    if case.stage == "hearing" and rules.hearing_first:
        return rules.hearing_first
    return PROTOCOL if case.measure else rules.answer_days


def _censure_is_public(rules: SanctionRules) -> bool:
    return rules.public_censure.value if rules.public_censure else bool(rules.appeal_days)


def _publicity(rules: SanctionRules, measure: Measure) -> str:
    """A final decision says how it is made public (Prime 25, Domestic 7.3, BondVision 7.3)."""
    if measure == "none":
        return ""
    private = measure == "censure" and not _censure_is_public(rules)
    return " It stays private." if private else " It is published by a notice to every participant."


def _because(reason: str) -> str:
    return full_stop(f" Reason: {reason.strip()}") if reason.strip() else ""


def _measure_text(measure: Measure, fine: int | None) -> str:
    return f"{measure} of {fine:,}" if fine else measure


def _check_measure(rules: SanctionRules, measure: Measure, fine: int | None) -> None:
    if measure != "fine":
        return
    if (fines := rules.fines) is None:
        raise Refusal(
            "terms", rules.measures, "This market has no fines. Choose censure, suspension or exclusion."
        )
    least, most = fines.value
    if not least <= (fine or 0) <= most:
        raise Refusal("terms", fines, f"A fine here is from {least:,} to {most:,}. Give one in that range.")


def _check_in_time(rules: SanctionRules, charge: Charge, today: date) -> None:
    breach = charge.breach_on or charge.learned_on or today
    learned = charge.learned_on or breach
    if not breach <= learned <= today:
        raise Refusal(
            "terms", PROTOCOL, "The breach comes first, then learning of it, and neither after today."
        )
    if limits := rules.start_within_months:
        last = min(add_months(learned, limits.value[0]), add_months(breach, limits.value[1]))
        if last < today:
            raise Refusal("state", limits, f"It is too late: this case had to start by {last:%d %b %Y}.")
