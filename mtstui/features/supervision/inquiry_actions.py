"""The operator's inquiries and invoices, and its replies to applications."""

from engine.model.membership import Criteria, FirmLine
from engine.model.prime import CLIENT
from engine.model.proceedings import (
    AnswerApplication,
    Applied,
    CloseInquiry,
    Ground,
    Inquire,
    Inquiry,
    RaiseInvoice,
)
from mtstui.desk.actions import action
from mtstui.desk.desk import Desk
from mtstui.desk.fields import yes_or_no
from mtstui.desk.form import Form, Notes, Reason
from mtstui.features.supervision.admission_actions import checklist
from mtstui.features.supervision.picking import firm_impact, firm_on, rules_of, selected_firm
from mtstui.typed.numbers import parse_whole
from mtstui.widgets.fields import Choice, TextField

_GROUNDS: dict[Ground, str] = {
    "abuse": "Suspected abuse",
    "conditions": "Entry conditions",
    "conduct": "Other conduct",
}
_UNCHANGED = "Its standing does not change."


@action("Question", "Ask the firm under the cursor for information, and if need be suspend it meanwhile")
async def inquire(desk: Desk) -> None:
    firm, question = await selected_firm(desk), Reason(label="Question")
    ground, suspend = (
        Choice[Ground]("About", _GROUNDS, "abuse"),
        yes_or_no("Meanwhile", False, "It trades", "Suspend it"),
    )

    def command() -> Inquire:
        return Inquire(desk.firm, desk.market, firm.code, ground.value, question.given(), suspend.value)

    async def notes() -> Notes:
        then = f"{firm.code} has a time to answer. You then close the inquiry on the Conduct page."
        return [then, await firm_impact(desk, firm.code)] if suspend.value else [then]

    said = f"{firm.code} is asked. Its answer will be on the Conduct page."
    await desk.shell.open_dialog(
        Form(
            desk, f"Inquiry into {firm.name}", [[question], [ground], [suspend]], command, notes, "Ask", said
        )
    )


@action("Invoice", "Send the firm under the cursor an invoice for fees")
async def invoice(desk: Desk) -> None:
    firm, amount, what = (
        await selected_firm(desk),
        TextField("Euros", "20,000", 12),
        Reason("Membership fee", "For"),
    )

    def command() -> RaiseInvoice:
        return RaiseInvoice(
            desk.firm, desk.market, firm.code, parse_whole(amount.text, "fee", "20,000"), what.given()
        )

    notes = [
        "The fee schedules are not among the rulebooks, so the amount is yours to choose. The Conduct page follows it."
    ]
    await desk.shell.open_dialog(
        Form(desk, f"Invoice to {firm.name}", [[amount], [what]], command, notes, "Send")
    )


def closing(desk: Desk, inquiry: Inquiry) -> Form:
    satisfied, reason = yes_or_no("You are", True, "Not satisfied", "Satisfied"), Reason()

    def command() -> CloseInquiry:
        return CloseInquiry(desk.firm, inquiry.id, satisfied.value, reason.given())

    async def notes() -> Notes:
        firm = await firm_on(desk, inquiry.market, inquiry.firm)
        has_cases = "sanctions.measures" in await rules_of(desk, inquiry.market)
        then = _once_cleared(firm, inquiry) if satisfied.value else _if_not_cleared(firm, inquiry, has_cases)
        return [inquiry.timeline[-1][1], f"{inquiry.firm} is told. {then}"]

    return Form(desk, f"Close inquiry {inquiry.id}", [[satisfied], [reason]], command, notes, "Close it")


def _once_cleared(firm: FirmLine, inquiry: Inquiry) -> str:
    held = firm.standing
    if held and held.all_causes:
        lifted = all(inquiry.imposed(held, cause) for cause in held.all_causes)
        return "Its suspension is lifted." if lifted else f"It stays {held.status} for another cause."
    return _UNCHANGED if _is_out(firm) else "It goes on trading."


def _if_not_cleared(firm: FirmLine, inquiry: Inquiry, has_cases: bool) -> str:
    if not has_cases or inquiry.ground == "conditions":
        return _UNCHANGED if _is_out(firm) else "It is suspended until you reinstate it."
    if firm.role == CLIENT:
        return f"{_UNCHANGED} On the Firms page, press s to suspend this client, or f to charge its Prime."
    return f"{_UNCHANGED} To bring a sanction case, press f on the Firms page."


def _is_out(firm: FirmLine) -> bool:
    held = firm.standing
    return held is not None and (held.status in ("excluded", "resigned") or firm.market in held.left_markets)


def reply(desk: Desk, applied: Applied) -> Form:
    accept, reason = yes_or_no("Reply", True, "Reject", "Accept"), Reason()

    def command() -> AnswerApplication:
        why = (reason.text.strip() or "It qualifies") if accept.value else reason.given()
        return AnswerApplication(desk.firm, applied.id, accept.value, why)

    async def notes() -> Notes:
        if applied.papers:
            return checklist(await desk.ask(Criteria(desk.firm, applied.papers)))
        return [applied.timeline[0][1]]

    title = f"{applied.firm} applies {applied.about[0].lower()}{applied.about[1:]}"
    return Form(desk, title, [[accept], [reason]], command, notes, "Reply")
