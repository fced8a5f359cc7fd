"""Applications that wait for the operator's reply: to join, for another role, or to come back."""

from msgspec.structs import replace

from engine.model.commitments import RoleChanged
from engine.model.membership import Admit, Admitted, Reinstate
from engine.model.proceedings import AnswerApplication, Applied, Apply, FileApplication
from engine.model.refusal import PROTOCOL, Refusal
from engine.model.wording import listed, role_text
from engine.oversight.admission import Admission
from engine.oversight.duties import MAKER
from engine.oversight.entry_criteria import is_primary_dealer
from engine.oversight.proceedings import open_proceeding, step, time_allowed, trading_days_on
from engine.oversight.roles import Roles
from engine.oversight.standing import Standings
from engine.rulebooks.schema import MembershipRules
from engine.trading.floor import Floor
from engine.trading.market import Market


class Applications:
    def __init__(self, floor: Floor, admission: Admission, standings: Standings, roles: Roles) -> None:
        self._floor = floor
        self._ledger = floor.ledger
        self._admission = admission
        self._standings = standings
        self._roles = roles

    def granted(self) -> list[tuple[str, str, str]]:
        """Each firm, market and role that the operator has agreed to during the session."""
        joined = (one.participant for one in self._ledger.table(Admitted).values())
        return [(firm.code, market, role) for firm in joined for market, role in firm.roles.items()] + [
            (one.firm, one.market, one.role)
            for one in self._ledger.table(Applied).values()
            if one.accepted and one.role
        ]

    def file(self, command: FileApplication) -> int:
        papers, firm = command.application, command.application.participant
        unmet = [one.text for one in self._admission.for_firm(papers) if not one.met]
        code, role = next(iter(firm.roles.items()))
        market = self._floor.markets[code]
        remark = f"Not met: {'; '.join(unmet)}." if unmet else "It meets every criterion."
        applied = self._new(market, firm.code, f"To join as {role_text(role)}")
        stated = (
            days for one in firm.roles if not (days := _rules(self._floor.markets[one]).reply_days).assumed
        )
        if applied.citation.assumed and (owed := next(stated, None)):
            applied = replace(
                applied, citation=owed.plain(), deadline=trading_days_on(applied.time, owed.value)
            )
        return self._open(replace(applied, papers=papers), f"The application is complete. {remark}")

    def apply(self, command: Apply) -> int:
        market, firm, role = self._floor.market(command.market), command.by, command.role
        self._standings.require_member(firm, market)
        if role is None:
            self._standings.require_may_apply(firm)
            applied, past = self._new(market, firm, "To be readmitted"), ""
        else:
            self._check_role(market, firm, role)
            applied = replace(self._new(market, firm, f"To be a {role_text(role)}"), role=role)
            lost, past = self._ledger.table(RoleChanged).get((market.code, firm)), ""
            if lost and lost.grounds:
                # Italy 9 has the operator weigh why the role was taken away.
                past = f" It lost its role on {lost.time:%d %b %Y}: {lost.grounds}"
            # The articles on admission set no time for a member's change of role.
            citation = applied.citation.as_assumption()
            if role == MAKER and (register := _rules(market).register):
                citation = register.plain()
                past += time_allowed(_rules(market).reply_days, "working day")
            applied = replace(applied, citation=citation)
        said = f": {command.message.rstrip('. ')}." if command.message.strip() else "."
        return self._open(applied, f"The firm applies{said}{past}")

    def answer(self, command: AnswerApplication) -> None:
        applied = open_proceeding(self._ledger, Applied, command.by, command.id)
        market = self._floor.markets[applied.market]
        if not command.accept:
            reason = command.reason.strip()
            codes = applied.papers.participant.roles if applied.papers else [market.code]
            owed = (_rules(self._floor.markets[code]).rejection_reasons for code in codes)
            if not reason and (rule := next(filter(None, owed), None)):
                raise Refusal("terms", rule, "The applicant must be told why. Give a reason.")
            what = f"It is rejected: {reason}" if reason else "It is rejected."
            step(self._ledger, applied, "rejected", "nobody", what)
            return
        if applied.papers:
            self._admission.admit(Admit(command.by, applied.papers))
        elif applied.role:
            self._check_role(market, applied.firm, applied.role)
            self._roles.change(market, applied.firm, applied.role, applied.citation)
        else:
            self._standings.reinstate(Reinstate(command.by, applied.firm))
        step(self._ledger, replace(applied, accepted=True), "accepted", "nobody", "It is accepted.")

    def _check_role(self, market: Market, firm: str, role: str) -> None:
        rules, roles, held = _rules(market), market.rules.roles, market.roles[firm]
        self._standings.require_member(firm, market)
        if market.rules.prime:
            message = "Each role here trades under a code of its own. Ask the operator to admit another code."
            raise Refusal("role", roles.as_assumption(), message)
        if role not in roles.value or role == held:
            others = listed(role_text(other) for other in roles.value if other != held)
            instead = f"Apply to be a {others}." if others else "It has no other role."
            raise Refusal("terms", roles, f"{firm} is a {role_text(held)} on {market.name}. {instead}")
        if firm in self._floor.barred:
            raise Refusal(
                "suspended",
                rules.suspension.as_assumption(),
                f"{firm} may not trade. It must be readmitted first.",
            )
        if held == MAKER and market.rules.commitments and (notice := market.rules.commitments.notice_days):
            raise Refusal("state", notice, "A Market Maker leaves its role by giving notice. Do that first.")
        held_all = {one.code: one.roles[firm] for one in self._standings.markets_of(firm)}
        member = self._floor.participants[firm]
        primary = is_primary_dealer(rules, member, market.code)
        applicant = replace(member, roles=held_all | {market.code: role}, primary_dealer=primary)
        self._admission.require_role_open_to(applicant, market)

    def _new(self, market: Market, firm: str, about: str) -> Applied:
        now, days = self._ledger.now, _rules(market).reply_days
        for other in self._ledger.table(Applied).values():
            if (other.firm, other.market, other.turn) == (firm, market.code, "operator"):
                raise Refusal(
                    "state", PROTOCOL, f"{firm}'s application {other.id} still waits for its reply."
                )
        number, deadline = self._ledger.next_id(Applied), trading_days_on(now, days.value)
        return Applied(now, number, market.code, firm, about, "", "operator", deadline, (), days.plain())

    def _open(self, applied: Applied, what: str) -> int:
        step(self._ledger, applied, "reply due", "operator", what, applied.deadline)
        return applied.id


def _rules(market: Market) -> MembershipRules:
    if market.rules.membership is None:
        raise Refusal("role", PROTOCOL, f"This session's rules say nothing of joining {market.name}.")
    return market.rules.membership
