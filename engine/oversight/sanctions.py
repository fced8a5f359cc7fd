"""Sanction cases: notice, answer, decision, and where the rulebook has them appeal and arbitration."""

from datetime import timedelta
from decimal import Decimal

from msgspec.structs import replace

from engine.model.membership import (
    Appeal,
    Charge,
    Decide,
    Defend,
    EnterRuling,
    FirmStatus,
    LateFee,
    Measure,
    Sanction,
    Stage,
)
from engine.model.refusal import PROTOCOL, Refusal
from engine.model.values import OPERATOR, cents
from engine.model.wording import listed
from engine.oversight.standing import Standings
from engine.rulebooks.schema import Figure, SanctionRules
from engine.trading.floor import Floor
from engine.trading.market import Market

WAITS_FOR: dict[Stage, str] = {
    "notice": "the firm's answer",
    "deciding": "the operator's decision",
    "decided": "any appeal",
    "appealed": "the Appeals Board",
    "ruled": "any request for arbitration",
    "arbitration": "the arbitrators",
    "final": "nothing",
}
_IMPOSES: dict[Measure | None, FirmStatus] = {"suspension": "suspended", "exclusion": "excluded"}


def sanction_rules(market: Market) -> SanctionRules:
    if market.rules.sanctions is None:
        raise market.not_offered("A sanction case")
    return market.rules.sanctions


class SanctionCases:
    def __init__(self, floor: Floor, standings: Standings) -> None:
        self._floor = floor
        self._ledger = floor.ledger
        self._standings = standings
        floor.ledger.when_due(Sanction, self._on_due)

    def charge(self, command: Charge) -> int:
        market, now = self._floor.market(command.market), self._ledger.now
        rules = sanction_rules(market)
        market.role_of(self._floor.participant(command.participant).code)
        if not command.reason.strip():
            raise Refusal(
                "terms",
                rules.answer_days,
                "The notice must describe the alleged breach. Give it as the reason.",
            )
        case = Sanction(
            now,
            self._ledger.next_id(Sanction),
            market.code,
            command.participant,
            command.reason,
            "notice",
            None,
            (),
        )
        self._move(case, "notice", rules.answer_days, f"Notice is sent: {command.reason}")
        return case.id

    def defend(self, command: Defend) -> None:
        case, rules = self._at(command.by, command.id, ("notice",), by_firm=True)
        if not command.message.strip():
            raise Refusal("terms", rules.answer_days, "The answer is empty. Type the firm's explanation.")
        timeline = *case.timeline, (self._ledger.now, f"The firm answers: {command.message}")
        self._ledger.record(replace(case, time=self._ledger.now, answered=True, timeline=timeline))

    def decide(self, command: Decide) -> None:
        case, rules = self._at(command.by, command.id, ("deciding",))
        measure, fines = command.measure, rules.fines
        if measure == "fine" and fines is None:
            raise Refusal(
                "terms", rules.measures, "This market has no fines. Choose censure, suspension or exclusion."
            )
        if fines and measure == "fine" and not fines.value[0] <= (command.fine or 0) <= fines.value[1]:
            raise Refusal(
                "terms",
                fines,
                f"A fine here is from {fines.value[0]:,} to {fines.value[1]:,}. Give one in that range.",
            )
        membership = self._floor.markets[case.market].rules.membership
        if command.closing_only and not (membership and membership.closing_positions):
            raise Refusal(
                "role", rules.measures, "This market does not let a sanctioned firm close its positions."
            )
        case = replace(case, measure=measure, fine=command.fine if measure == "fine" else None)
        what = (
            "The case is dropped."
            if measure == "none"
            else f"Decision: {measure}{f' of {case.fine:,}' if case.fine else ''}."
        )
        if rules.appeal_days and measure != "none":
            self._move(case, "decided", rules.appeal_days, what)
        else:
            self._move(case, "final", None, what)
            self._announce(case)
        standing = self._standings.of(case.firm)
        if standing.status in ("excluded", "resigned"):
            return
        if measure in _IMPOSES:
            self._standings.change(case.firm, _IMPOSES[measure], command.closing_only)
        elif standing.review_on and membership and membership.precautionary_days:
            # A precautionary suspension ends with the decision.
            self._standings.change(case.firm, "active")

    def appeal(self, command: Appeal) -> None:
        case, rules = self._at(command.by, command.id, ("decided", "ruled"), by_firm=True)
        if case.stage == "decided":
            self._move(case, "appealed", rules.ruling_days, "The firm appeals to the Appeals Board.")
        else:
            self._move(case, "arbitration", None, "The firm goes to arbitration.")

    def enter_ruling(self, command: EnterRuling) -> None:
        case, rules = self._at(command.by, command.id, ("appealed", "arbitration"))
        body = "The Appeals Board" if case.stage == "appealed" else "Arbitration"
        if not command.uphold:
            cleared = replace(case, measure="none", fine=None, public_from=None)
            self._move(cleared, "final", None, f"{body} sets the {case.measure} aside.")
            if self._standings.of(case.firm).status == _IMPOSES.get(case.measure):
                self._standings.change(case.firm, "active")
        elif case.stage == "appealed":
            wait = timedelta(days=rules.publication_days.value if rules.publication_days else 0)
            case = replace(case, public_from=self._ledger.now + wait)
            self._move(case, "ruled", rules.arbitration_days, f"{body} upholds the {case.measure}.")
        else:
            self._move(case, "final", None, f"{body} upholds the {case.measure}.")

    def late_fee(self, query: LateFee) -> Decimal:
        market = self._floor.market(query.market)
        rules = sanction_rules(market)
        if not (rules.late_fee_percent and rules.late_fee_days):
            raise market.not_offered("Interest on late fees")
        if query.amount < 0 or not 0 <= query.days <= 36_500:
            raise Refusal(
                "terms", rules.late_fee_days, "Give the amount owed and the days that it is overdue."
            )
        late = query.days > rules.late_fee_days.value
        return cents(query.amount * rules.late_fee_percent.value * query.days / 36_500 * late)

    def _at(
        self, by: str, case_id: int, stages: tuple[Stage, ...], by_firm: bool = False
    ) -> tuple[Sanction, SanctionRules]:
        case = self._ledger.table(Sanction).get(case_id)
        if case is None or by not in (case.firm, OPERATOR):
            raise Refusal("unknown", PROTOCOL, f"You have no sanction case {case_id}.")
        rules = sanction_rules(self._floor.markets[case.market])
        if by_firm and by != case.firm:
            raise Refusal("role", rules.answer_days, f"That step is {case.firm}'s to take. Wait for it.")
        if case.stage not in stages:
            until = f" until {case.deadline:%d %b %Y}" if case.due else ""
            wanted = listed(WAITS_FOR[stage] for stage in stages)
            raise Refusal(
                "state",
                rules.answer_days,
                f"Case {case.id} waits for {WAITS_FOR[case.stage]}{until}, not for {wanted}.",
            )
        return case, rules

    def _move(self, case: Sanction, stage: Stage, days: Figure[int] | None, what: str) -> None:
        now = self._ledger.now
        deadline = now + timedelta(days=days.value) if days else None
        self._ledger.record(
            replace(case, time=now, stage=stage, deadline=deadline, timeline=(*case.timeline, (now, what)))
        )
        then = f" It waits for {WAITS_FOR[stage]} until {deadline:%d %b %Y}." if deadline else ""
        self._ledger.notify(case.firm, f"Sanction case {case.id}. {what}{then}", days)

    def _announce(self, case: Sanction) -> None:
        """A change of standing is told at once. A censure is private, except where it can be appealed (EBM 7.4)."""
        market = self._floor.markets[case.market]
        rules = sanction_rules(market)
        if case.measure == "fine" or (case.measure == "censure" and rules.appeal_days):
            what = f"fined {case.fine:,}" if case.fine else "censured"
            self._ledger.notify(None, f"{case.firm} has been {what} on {market.name}.", rules.measures)

    def _on_due(self, case: Sanction) -> None:
        if case.public_from:
            self._ledger.record(replace(case, time=self._ledger.now, public_from=None))
            self._announce(case)
        elif case.stage == "notice":
            rules = sanction_rules(self._floor.markets[case.market])
            self._move(case, "deciding", rules.decision_days, "The time to answer is over.")
        else:
            self._move(case, "final", None, "The time to contest it is over, and the measure is final.")
            if case.stage == "decided":
                self._announce(case)
