"""Invoices for fees, and the interest on those paid late (Prime Annex I)."""

from datetime import datetime, time, timedelta
from decimal import Decimal

from msgspec.structs import replace

from engine.model.membership import LateFee
from engine.model.proceedings import Invoice, Pay, RaiseInvoice
from engine.model.refusal import PROTOCOL, Citation, Refusal
from engine.model.values import cents
from engine.oversight.proceedings import own_proceeding, step, time_allowed
from engine.trading.floor import Floor
from engine.trading.market import Market


class Fees:
    def __init__(self, floor: Floor) -> None:
        self._floor = floor
        self._ledger = floor.ledger
        floor.ledger.when_due(Invoice, self._overdue)

    def invoice(self, command: RaiseInvoice) -> int:
        market = self._floor.market(command.market)
        firm = self._floor.participant(command.participant).code
        market.role_of(firm)
        if (rules := market.rules.fees) is None:
            raise market.not_offered("An invoice")
        if not command.reason.strip():
            raise Refusal("terms", PROTOCOL, "Say what the fee is for, as the reason.")
        return self.send(
            market, firm, command.amount, command.reason, market.as_it_binds(firm, rules.invoices)
        )

    def send(
        self, market: Market, firm: str, amount: int, what: str, rule: Citation, case: int | None = None
    ) -> int:
        now, number, sanctions = self._ledger.now, self._ledger.next_id(Invoice), market.rules.sanctions
        days = (sanctions and sanctions.late_fee_days) or (
            market.rules.fees and market.rules.fees.payment_days
        )
        about = f"€{amount:,}: {what}"
        invoice = Invoice(
            now, number, market.code, firm, about, "", "firm", None, (), rule.plain(), amount, case=case
        )
        last_moment = datetime.combine(now + timedelta(days=days.value), time(23, 59, 59)) if days else None
        due = f"€{amount:,} is due.{time_allowed(days, 'day') if days else ''}"
        step(self._ledger, invoice, "to pay", "firm", due, last_moment)
        return number

    def cancel_costs(self, case: int) -> None:
        for invoice in [one for one in self._ledger.table(Invoice).values() if one.case == case]:
            state = "refunded" if invoice.turn == "nobody" else "cancelled"
            step(self._ledger, invoice, state, "nobody", f"It is {state}, as the measure was set aside.")

    def pay(self, command: Pay) -> None:
        invoice = own_proceeding(self._ledger, Invoice, command.by, command.id)
        days = (self._ledger.now.date() - invoice.timeline[0][0].date()).days
        interest = _interest(self._floor.markets[invoice.market], Decimal(invoice.amount), days)
        what = f"It is paid, with €{interest:,} of interest for {days} days." if interest else "It is paid."
        step(self._ledger, replace(invoice, interest=interest), "paid", "nobody", what)

    def late_fee(self, query: LateFee) -> Decimal:
        market = self._floor.market(query.market)
        rules = market.rules.sanctions
        if not (rules and rules.late_fee_percent and rules.late_fee_days):
            raise market.not_offered("Interest on late fees")
        if query.amount < 0 or not 0 <= query.days <= 36_500:
            raise Refusal("terms", PROTOCOL, "Give the amount owed and the days since its invoice.")
        return _interest(market, query.amount, query.days)

    def _overdue(self, invoice: Invoice) -> None:
        market = self._floor.markets[invoice.market]
        rules, what = market.rules.sanctions, "It is overdue."
        if rules and (rate := rules.late_fee_percent):
            invoice, what = (
                replace(invoice, citation=market.as_it_binds(invoice.firm, rate)),
                f"It is overdue, and bears {rate.value}% a year.",
            )
        step(self._ledger, invoice, "overdue", "firm", what)


def _interest(market: Market, amount: Decimal, days: int) -> Decimal:
    rules = market.rules.sanctions
    if rules and rules.late_fee_percent and rules.late_fee_days and days > rules.late_fee_days.value:
        return cents(amount * rules.late_fee_percent.value * days / 36_500)
    return cents(Decimal(0))
