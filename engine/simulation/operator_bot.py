"""The operator, while no person sits at the Supervision desk. It does the routine and starts nothing."""

from datetime import datetime

from engine.model.cancellation import AmendPrice, Case, EnterPoll
from engine.model.commitments import Demote
from engine.model.economy import Economy
from engine.model.membership import Decide, EnterRuling, Sanction
from engine.model.supervision import ResumeTrading
from engine.model.values import OPERATOR
from engine.oversight.duties import makers
from engine.oversight.sanctions import sanction_rules
from engine.oversight.unilateral import cancellation_rules
from engine.simulation.chance import share
from engine.simulation.makers import Send
from engine.simulation.outlook import Outlook
from engine.simulation.polls import poll_answers
from engine.simulation.staffing import Staffing
from engine.venue import Venue

_PAPERWORK_EVERY_S = 60
_UPHELD_SHARE = 0.7


class OperatorBot:
    def __init__(self, venue: Venue, economy: Economy, outlook: Outlook, send: Send) -> None:
        self._venue = venue
        self._economy = economy
        self._habits = economy.operator
        self._outlook = outlook
        self._send = send
        self._staffing = Staffing(venue.ledger)

    def second(self, second: int, now: datetime) -> None:
        if self._staffing.since(OPERATOR):
            return
        for case in list(self._venue.supervision.cancellations.open.values()):
            waited_s = (now - case.time).total_seconds()
            if case.status == "awaiting_poll" and waited_s >= self._habits.poll_s:
                self._poll(case)
            elif case.status == "awaiting_operator" and waited_s >= self._habits.approve_s:
                self._send(AmendPrice(OPERATOR, case.trade, True, "Both parties ask for the new price."))
        self._readmit(now)
        if not second % _PAPERWORK_EVERY_S:
            self._demote()
            for sanction in list(self._venue.ledger.table(Sanction).values()):
                if (now - sanction.time).total_seconds() >= self._habits.sanction_s:
                    self._move_on(sanction)

    def _poll(self, case: Case) -> None:
        venue = self._venue
        answers = poll_answers(venue, self._economy, self._outlook, venue.register.find(OPERATOR, case.trade))
        wants_prices = cancellation_rules(venue.floor.markets[case.market]).test.value == "bpv"
        self._send(
            EnterPoll(
                OPERATOR,
                case.trade,
                quotes=None if wants_prices else tuple((one.bid, one.ask) for one in answers),
                prices=tuple((one.bid + one.ask) / 2 for one in answers) if wants_prices else None,
                dealers=tuple(one.dealer for one in answers),
                reason="The parties did not agree, and the request came in time.",
            )
        )

    def _readmit(self, now: datetime) -> None:
        for market in self._venue.floor.markets.values():
            for halt in list(market.halts.values()):
                if halt.expected_end and halt.expected_end <= now:
                    reason = "The announced time has passed."
                    self._send(ResumeTrading(OPERATOR, market.code, halt.isin, halt.bond_class, reason))

    def _demote(self) -> None:
        for market in self._venue.floor.markets.values():
            for firm in makers(market):
                if self._venue.supervision.judging.demotable(market, firm):
                    reason = "It has gone on failing its commitments since the notice."
                    self._send(Demote(OPERATOR, market.code, firm, reason))

    def _move_on(self, case: Sanction) -> None:
        if case.stage == "deciding":
            fines = sanction_rules(self._venue.floor.markets[case.market]).fines
            if fines and not case.answered:
                reason = "The firm has not answered the notice."
                self._send(Decide(OPERATOR, case.id, "fine", fines.value[0], reason=reason))
            else:
                reason = "The breach is established, and did little harm."
                self._send(Decide(OPERATOR, case.id, "censure", reason=reason))
        elif case.stage in ("appealed", "arbitration"):
            uphold = share(self._economy.seed, "ruling", case.id, case.stage) < _UPHELD_SHARE
            reason = "The records bear out the decision." if uphold else "The breach is not proven."
            self._send(EnterRuling(OPERATOR, case.id, uphold, reason))
