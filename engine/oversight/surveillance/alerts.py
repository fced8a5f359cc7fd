"""Raising an alert, and what becomes of it: an inquiry or a dismissal."""

from datetime import timedelta

from msgspec.structs import replace

from engine.model.conduct import (
    Abuse,
    AlertStatus,
    ConductAlert,
    ConductAlerts,
    DismissAlert,
    Step,
    TakeUpAlert,
)
from engine.model.proceedings import Inquire, Inquiry
from engine.model.refusal import PROTOCOL, Refusal
from engine.model.values import OPERATOR
from engine.oversight.inquiries import Inquiries
from engine.oversight.surveillance.evidence import conduct_rules
from engine.trading.contracts import Subject
from engine.trading.floor import Floor

_MOST_STEPS = 40
_FINDINGS: dict[str, AlertStatus] = {"cleared": "cleared", "not cleared": "upheld"}


class Alerts:
    def __init__(self, floor: Floor, inquiries: Inquiries) -> None:
        self._ledger = floor.ledger
        self._inquiries = inquiries
        self._alerts = floor.ledger.table(ConductAlert)

    def report(
        self,
        kind: Abuse,
        firm: str,
        listing: Subject,
        summary: str,
        evidence: tuple[Step, ...],
        trades: tuple[int, ...] = (),
        counterparty: str | None = None,
    ) -> None:
        """More of the same joins an alert that the operator has not yet taken up."""
        now, rules = self._ledger.now, conduct_rules(listing)
        about = kind, firm, listing.market, listing.key
        alert = next(
            (
                a
                for a in self.waiting()
                if (a.kind, a.firm, a.market, a.subject) == about and now <= a.deadline
            ),
            None,
        )
        if alert is None:
            deadline, number = (
                now + timedelta(seconds=rules.inquiry_s.value),
                self._ledger.next_id(ConductAlert),
            )
            alert = ConductAlert(
                now, number, *about, listing.name, summary, (), (), now, deadline, rules.watch.plain(), "new"
            )
        steps = sorted(dict.fromkeys((*alert.evidence, *evidence)), key=lambda step: step[0])
        self._ledger.record(
            replace(
                alert,
                time=now,
                evidence=tuple(steps[:_MOST_STEPS]),
                trades=tuple(sorted({*alert.trades, *trades})),
                counterparty=alert.counterparty or counterparty,
            )
        )

    def waiting(self) -> list[ConductAlert]:
        return [alert for alert in self._alerts.values() if alert.status == "new"]

    def seen_by(self, query: ConductAlerts) -> list[ConductAlert]:
        alerts = [self._with_finding(alert) for alert in self._alerts.values()]
        if query.by == OPERATOR:
            return alerts
        return [replace(alert, counterparty=None) for alert in alerts if alert.firm == query.by]

    def take_up(self, command: TakeUpAlert) -> int:
        alert = self._new(command.id)
        question = command.reason.strip() or "Explain why."
        asked = f"{alert.offence.name} in {alert.name}. {alert.summary} {question}"
        number = self._inquiries.inquire(
            Inquire(command.by, alert.market, alert.firm, "abuse", asked, command.suspend)
        )
        inquiry = self._ledger.table(Inquiry)[number]
        shown = [(at, f"{at:%H:%M:%S} {words}") for at, words in alert.evidence]
        why = self._ledger.now, f"Why it is forbidden: {alert.offence.why}"
        self._ledger.record(replace(inquiry, timeline=(*shown, why, *inquiry.timeline)))
        self._ledger.record(replace(alert, time=self._ledger.now, status="inquiry", inquiry=number))
        return number

    def dismiss(self, command: DismissAlert) -> None:
        alert = self._new(command.id)
        if not command.reason.strip():
            raise Refusal("terms", PROTOCOL, "An alert is not dropped without a reason. Give one.")
        self._ledger.record(replace(alert, time=self._ledger.now, status="dismissed", remark=command.reason))

    def _new(self, number: int) -> ConductAlert:
        if (alert := self._alerts.get(number)) is None:
            raise Refusal("unknown", PROTOCOL, f"There is no alert {number}. Use a number from the alerts.")
        if alert.status != "new":
            fate = f"has led to inquiry {alert.inquiry}" if alert.inquiry else "has been dismissed"
            raise Refusal("state", PROTOCOL, f"Alert {number} {fate}. Choose a new one.")
        return alert

    def _with_finding(self, alert: ConductAlert) -> ConductAlert:
        inquiry = self._ledger.table(Inquiry).get(alert.inquiry)
        finding = _FINDINGS.get(inquiry.state) if inquiry else None
        return replace(alert, status=finding) if finding else alert
