"""A firm's dealings with the operator: applying, resigning, answering, paying, and choosing where it settles."""

from engine.model.membership import Resign, Sanction
from engine.model.prime import CLIENT
from engine.model.proceedings import Apply, Explain, Inquiry, Invoice, Pay
from engine.model.refusal import InputError
from engine.model.settlement import ChooseDepository, Depositories
from engine.model.wording import role_text
from mtstui.desk.actions import action
from mtstui.desk.desk import Desk
from mtstui.desk.fields import yes_or_no
from mtstui.desk.form import Form, Notes, Reason
from mtstui.features.cancellation.actions import cancel_trade, read_case
from mtstui.features.cancellation.details import AnyCase
from mtstui.features.membership.leaving import Leaving
from mtstui.widgets.fields import Choice, Field, TextField


@action("Answer", "Answer the operator's case, inquiry or invoice under the cursor")
async def answer_operator(desk: Desk) -> None:
    match row := desk.selection.row:
        case Inquiry() if row.turn != "nobody":
            await desk.shell.open_dialog(_explanation(desk, row))
        case Invoice(turn="firm"):
            await desk.shell.open_dialog(_payment(desk, row))
        case Sanction():
            await cancel_trade(desk)
        case _ if isinstance(row, AnyCase):
            await read_case(desk, row)
        case _:
            await desk.shell.show_pane("cases")
            raise InputError("Pick a case with ↑↓, then press Enter.")


@action("Apply", "Apply for another role on this market, or to be readmitted")
async def apply(desk: Desk) -> None:
    rules = await desk.rules()
    others = (name.replace(" ", "_") for name in rules["roles"].value.split(", "))
    options: dict[str | None, str] = {role: role_text(role) for role in others if role != desk.status.role}
    if desk.barred:
        options = {None: "Readmission"}
    elif "prime.clients" in rules:
        raise InputError("Each role here has a code of its own. Ask the operator to admit another.")
    if not options or "membership.reply_days" not in rules:
        raise InputError(f"{desk.status.name} has no other role to apply for.")
    role, grounds = Choice("For", options, next(iter(options))), TextField("Grounds", "", 60, "optional")
    days = rules["membership.reply_days"]
    source = days.citation.source if desk.barred else "assumed, as for a newcomer"
    notes = [
        f"The operator replies within {days.value} working days ({source}), on the Cases page."
        + ("" if desk.barred else " A new role has its own desk: press r once you have it.")
    ]

    def command() -> Apply:
        return Apply(desk.firm, desk.market, role.value, grounds.text.strip())

    await desk.shell.open_dialog(
        Form(desk, f"Apply on {desk.status.name}", [[role], [grounds]], command, notes, "Apply")
    )


@action("Resign", "Give notice to leave this market, or one Segment of it")
async def resign(desk: Desk) -> None:
    rules = await desk.rules()
    if (months := rules.get("membership.resignation_months")) is None:
        raise InputError(f"This session's rules say nothing of leaving {desk.status.name}.")
    leaving, sure = await Leaving.on(desk), yes_or_no("Give notice", False, "Not yet", "Now")

    def command() -> Resign:
        if not sure.value:
            raise InputError("No notice was given. Choose Now, or press Esc.")
        return Resign(desk.firm, desk.market, leaving.day(), leaving.segment())

    # The article is on Participants, which a client is not.
    rule = months.citation.as_assumption() if desk.status.role == CLIENT else months.citation

    async def notes() -> Notes:
        return [
            f"You leave {await leaving.name(desk.firm)} after {months.value} months or more ({rule.source}). "
            "The notice cannot be taken back. Your trades still bind you."
        ]

    rows: list[list[Field]] = [[sure], *leaving.rows]
    await desk.shell.open_dialog(
        Form(desk, f"Resign from {desk.status.name}", rows, command, notes, "Resign")
    )


@action("Settle at", "Choose the institution at which your trades settle")
async def choose_depository(desk: Desk) -> None:
    now = await desk.ask(Depositories(desk.firm, desk.market))
    place = Choice("At", {name: name for name in now.offered}, now.chosen)
    notes = ["You have one account at each. Trades already made settle where they were instructed."]

    def command() -> ChooseDepository:
        return ChooseDepository(desk.firm, desk.market, place.value)

    await desk.shell.open_dialog(
        Form(desk, f"Settlement on {desk.status.name}", [[place]], command, notes, "Choose")
    )


def _explanation(desk: Desk, inquiry: Inquiry) -> Form:
    answer = Reason(label="Answer")
    as_client = desk.markets[inquiry.market].role == CLIENT
    then = ", or your Prime charged" if as_client else " or charged"
    notes = [inquiry.about, f"If the operator is not satisfied, you may be suspended{then}."]
    return Form(
        desk, inquiry.title, [[answer]], lambda: Explain(desk.firm, inquiry.id, answer.given()), notes
    )


def _payment(desk: Desk, invoice: Invoice) -> Form:
    sure = yes_or_no("Pay it", True, "Not yet", "Now")

    def command() -> Pay:
        if not sure.value:
            raise InputError("Nothing was paid. Choose Now, or press Esc.")
        return Pay(desk.firm, invoice.id)

    notes = [invoice.about, f"{invoice.timeline[-1][1]} Fees are not part of your P&L."]
    return Form(desk, invoice.title, [[sure]], command, notes, "Pay")
