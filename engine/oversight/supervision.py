"""Puts the oversight modules together, and makes every operator's action leave an audit entry."""

from collections.abc import Callable
from typing import Any

import msgspec

from engine.model import cancellation, commitments, membership, proceedings, supervision
from engine.model.base import Command, OperatorCommand
from engine.model.refusal import PROTOCOL, Refusal
from engine.model.values import OPERATOR
from engine.oversight.admission import Admission
from engine.oversight.algorithms import AlgorithmRegister
from engine.oversight.applications import Applications
from engine.oversight.breakers import Breakers
from engine.oversight.cancellation import Cancellations
from engine.oversight.corrections import Corrections
from engine.oversight.duties import Duties
from engine.oversight.fees import Fees
from engine.oversight.gates import Gates
from engine.oversight.halts import Halts
from engine.oversight.incidents import Incidents
from engine.oversight.inquiries import Inquiries
from engine.oversight.judging import Judging
from engine.oversight.lots import Lots
from engine.oversight.order_ratio import OrderRatios
from engine.oversight.quoting_time import QuotingTime
from engine.oversight.resignations import Resignations
from engine.oversight.roles import Roles
from engine.oversight.sanctions import SanctionCases
from engine.oversight.skipping import skip
from engine.oversight.standing import Standings
from engine.oversight.unilateral import UnilateralTests
from engine.posttrade.marks import Marks
from engine.posttrade.positions import Holdings
from engine.posttrade.statistics import DailyStatistics
from engine.trading.floor import Floor
from engine.trading.kill_switch import KillSwitch
from engine.trading.quote_register import QuoteRegister
from engine.trading.trade_register import TradeRegister

Handler = Callable[[Any], int | None]


class Supervision:
    def __init__(
        self,
        floor: Floor,
        register: TradeRegister,
        quotes: QuoteRegister,
        kill_switch: KillSwitch,
        statistics: DailyStatistics,
        marks: Marks,
        holdings: Holdings,
    ) -> None:
        self._floor = floor
        self._kill_switch = kill_switch
        self.quoting = QuotingTime(floor, quotes)
        self.halts = Halts(floor, kill_switch)
        self.breakers = Breakers(floor, register, statistics, self.halts)
        corrections = Corrections(floor, marks)
        self.cancellations = Cancellations(floor, register, UnilateralTests(floor, self.quoting), corrections)
        self.incidents = Incidents(floor, register, self.halts, self.cancellations)
        self.standings = Standings(floor, kill_switch, holdings)
        corrections.on_cancel.append(self.standings.keep_to_closing)
        self.resignations = Resignations(floor, self.standings)
        self.admission = Admission(floor, self.resignations)
        self.fees = Fees(floor)
        self.sanctions = SanctionCases(floor, self.standings, self.fees)
        self.algorithms = AlgorithmRegister(floor, kill_switch)
        self.ratios = OrderRatios(floor, statistics)
        self.duties = Duties(floor)
        roles = Roles(floor, kill_switch)
        self.judging = Judging(floor, self.duties, self.quoting, statistics, roles)
        self.applications = Applications(floor, self.admission, self.standings, roles)
        self.inquiries = Inquiries(floor, self.standings)
        self.lots = Lots(floor)
        self.gates = Gates(floor)

    def commands(self) -> dict[type[Command], Handler]:
        handlers: dict[type[Command], Handler] = {
            cancellation.RequestCancellation: self.cancellations.request,
            cancellation.ReplyToCancellation: self.cancellations.reply,
            cancellation.EnterPoll: self.cancellations.poll,
            cancellation.AmendPrice: self.cancellations.amend,
            supervision.HaltTrading: self.halts.halt,
            supervision.ResumeTrading: self.halts.resume,
            supervision.ChangeHours: self.halts.change_hours,
            supervision.SetThresholds: self.breakers.set_thresholds,
            supervision.DeclareIncident: self.incidents.declare,
            supervision.EndIncident: self.incidents.end,
            supervision.MarkTrade: self.incidents.mark,
            supervision.CancelIncidentTrades: self.incidents.cancel_trades,
            supervision.WithdrawAuction: self.incidents.withdraw_auction,
            supervision.DeclareExceptional: self.duties.declare_exceptional,
            supervision.Announce: self._announce,
            membership.Suspend: self.standings.suspend,
            membership.Reinstate: self.standings.reinstate,
            membership.Exclude: self.standings.exclude,
            membership.ReportCapital: self.standings.report_capital,
            membership.RecordResignation: self.resignations.record,
            membership.Resign: self.resignations.resign,
            membership.Admit: self.admission.admit,
            membership.ListBond: self.admission.list_bond,
            membership.RegisterAlgorithm: self.algorithms.register,
            membership.Certify: self.algorithms.certify,
            membership.Charge: self.sanctions.charge,
            membership.Defend: self.sanctions.defend,
            membership.AllowBrief: self.sanctions.allow_brief,
            membership.Decide: self.sanctions.decide,
            membership.Appeal: self.sanctions.appeal,
            membership.EnterRuling: self.sanctions.enter_ruling,
            supervision.ChangeSizes: self.lots.change,
            supervision.SetOwnHours: self.gates.set_hours,
            supervision.SkipDays: lambda command: skip(self._floor, self._kill_switch, command),
            proceedings.Inquire: self.inquiries.inquire,
            proceedings.Explain: self.inquiries.explain,
            proceedings.CloseInquiry: self.inquiries.close,
            proceedings.FileApplication: self.applications.file,
            proceedings.Apply: self.applications.apply,
            proceedings.AnswerApplication: self.applications.answer,
            proceedings.RaiseInvoice: self.fees.invoice,
            proceedings.Pay: self.fees.pay,
            commitments.Demote: self.judging.demote,
            commitments.GiveUpRole: self.judging.give_up,
        }
        return {
            kind: self.audited(run) if issubclass(kind, OperatorCommand) else run
            for kind, run in handlers.items()
        }

    def audited(self, run: Handler) -> Handler:
        def operator_only(command: OperatorCommand) -> int | None:
            require_operator(command.by)
            given_id, ledger = run(command), self._floor.ledger
            fields = msgspec.to_builtins(command)
            action, reason = fields.pop("op"), fields.pop("reason", "")
            details = ", ".join(f"{name} {_flat(value)}" for name, value in fields.items() if name != "by")
            firm = fields.get("application", {}).get("participant", {}).get("code") or fields.get(
                "participant"
            )
            isin = fields.get("prospectus", {}).get("instrument", {}).get("isin") or fields.get("isin")
            subject = fields.get("market"), firm, isin, fields.get("id"), fields.get("trade")
            number = ledger.next_id(supervision.AuditEntry)
            ledger.record(supervision.AuditEntry(ledger.now, number, action, details, reason, *subject))
            return given_id

        return operator_only

    def _announce(self, command: supervision.Announce) -> None:
        if not command.message.strip():
            raise Refusal("terms", PROTOCOL, "The notice is empty. Type what to say.")
        to = None if command.to is None else self._floor.participant(command.to).code
        self._floor.ledger.notify(to, f"From the operator: {command.message}")


def require_operator(by: str) -> None:
    if by != OPERATOR:
        raise Refusal(
            "role", PROTOCOL, "Only the operator may do this. Ask it, or take the Supervision desk."
        )


def _flat(value: object) -> str:
    if isinstance(value, dict):
        return " ".join(f"{name}={_flat(item)}" for name, item in value.items())
    return "/".join(map(_flat, value)) if isinstance(value, list | tuple) else str(value)
