"""The operator's requests for information (Italy 5, 6, 13, 14; Prime 23; Domestic 7.1)."""

from functools import partial

from msgspec.structs import replace

from engine.model.membership import Cause, Suspend
from engine.model.prime import CLIENT
from engine.model.proceedings import CloseInquiry, Explain, Ground, Inquire, Inquiry
from engine.model.refusal import PROTOCOL, Citation, Refusal
from engine.model.wording import full_stop
from engine.oversight.proceedings import open_proceeding, own_proceeding, step, time_allowed, trading_days_on
from engine.oversight.standing import Standings
from engine.trading.floor import Floor

_ABOUT: dict[Ground, str] = {
    "abuse": "Suspected abuse",
    "conditions": "Entry conditions",
    "conduct": "Conduct",
}


class Inquiries:
    def __init__(self, floor: Floor, standings: Standings) -> None:
        self._floor = floor
        self._ledger = floor.ledger
        self._standings = standings
        floor.ledger.when_due(Inquiry, self._unanswered)

    def inquire(self, command: Inquire) -> int:
        market, now = self._floor.market(command.market), self._ledger.now
        firm = self._floor.participant(command.participant).code
        market.role_of(firm)
        if (rules := market.rules.inquiries) is None:
            raise market.not_offered("An inquiry")
        grounds = {"abuse": rules.abuse, "conditions": rules.conditions, "conduct": rules.conduct}
        rule = market.as_it_binds(firm, grounds[command.ground])
        if not command.reason.strip():
            raise Refusal("terms", PROTOCOL, "The firm must be told what is asked. Give it as the reason.")
        about, number = f"{_ABOUT[command.ground]}: {command.reason}", self._ledger.next_id(Inquiry)
        if command.suspend:
            self._standings.suspend(Suspend(command.by, firm, market=market.code, precaution=True), number)
        inquiry = Inquiry(now, number, market.code, firm, about, "", "firm", None, (), rule, command.ground)
        what = full_stop(f"The operator asks: {command.reason}")
        if command.suspend:
            inquiry, what = replace(inquiry, suspended=now), f"{what} The firm is suspended meanwhile."
        step(
            self._ledger,
            inquiry,
            "awaiting answer",
            "firm",
            what + time_allowed(rules.answer_days, "trading day"),
            trading_days_on(now, rules.answer_days.value),
        )
        return number

    def explain(self, command: Explain) -> None:
        inquiry = own_proceeding(self._ledger, Inquiry, command.by, command.id)
        if not command.message.strip():
            raise Refusal("terms", PROTOCOL, "The answer is empty. Type the firm's explanation.")
        what = f"The firm answers: {command.message}"
        step(self._ledger, replace(inquiry, answered=True), "answered", "operator", what)

    def close(self, command: CloseInquiry) -> None:
        inquiry = open_proceeding(self._ledger, Inquiry, command.by, command.id)
        if inquiry.turn == "firm" and not command.satisfied:
            message = f"{inquiry.firm} has until {inquiry.deadline:%d %b %Y} to answer. Wait, or clear it."
            raise Refusal("state", inquiry.citation.as_assumption(), message)
        standing = self._standings.of(inquiry.firm)
        its_precaution = partial(inquiry.imposed, standing)
        if command.satisfied:
            step(self._ledger, inquiry, "cleared", "nobody", f"The operator is satisfied. {command.reason}")
            self._standings.lift(inquiry.firm, its_precaution, self._lifted_under(inquiry))
            return
        market = self._floor.markets[inquiry.market]
        # Failing the entry conditions is a ground for suspension. Misconduct must be proved in a sanction case.
        suspends = inquiry.ground == "conditions" or market.rules.sanctions is None
        is_client = market.roles[inquiry.firm] == CLIENT
        then = "suspend the client or charge its Prime" if is_client else "bring a sanction case"
        what = "The operator is not satisfied" + ("." if suspends else f", and may {then}.")
        step(self._ledger, inquiry, "not cleared", "nobody", f"{what} {command.reason}")
        member = market.code not in standing.left_markets
        if suspends and member and standing.status in ("active", "suspended"):
            rules = self._standings.rules(inquiry.firm, inquiry.market)
            rule = (rules.client_suspension if is_client else None) or rules.suspension
            cause = Cause("operator", rule.plain(), inquiry.id, market.code)
            self._standings.bar(inquiry.firm, cause, its_precaution)

    def _lifted_under(self, inquiry: Inquiry) -> Citation:
        """A client's own rule also keeps the news from those who never heard of its suspension."""
        rules = self._standings.rules(inquiry.firm, inquiry.market)
        if rules.client_suspension and self._floor.markets[inquiry.market].roles[inquiry.firm] == CLIENT:
            return rules.client_suspension.as_assumption()
        return rules.revocation if rules.revocation and rules.revocation.value == "any" else rules.suspension

    def _unanswered(self, inquiry: Inquiry) -> None:
        step(self._ledger, inquiry, "unanswered", "operator", "The time to answer is over.")
