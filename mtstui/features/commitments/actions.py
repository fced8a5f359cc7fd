"""Meeting a Market Maker's commitments, or giving them up."""

from engine.model.commitments import Duties, GiveUpRole
from engine.model.refusal import InputError
from mtstui.desk.actions import action
from mtstui.desk.desk import Desk
from mtstui.desk.fields import yes_or_no
from mtstui.desk.form import Form
from mtstui.features.book.auto_quote_tickets import AutoQuoteAllTicket


@action("Quote owed", "Auto-quote the bonds that you owe as a Market Maker")
async def quote_duties(desk: Desk) -> None:
    if not (bonds := [desk.bonds[isin] for isin in await desk.ask(Duties(desk.firm, desk.market))]):
        raise InputError("You owe no quotes on this market.")
    await desk.shell.open_dialog(AutoQuoteAllTicket(desk, bonds, "that you owe"))


@action("Give up", "Give notice that you will stop being a Market Maker")
async def give_up_role(desk: Desk) -> None:
    if "commitments.notice_days" not in await desk.rules():
        raise InputError(f"{desk.status.name} has no such notice. Press N to apply for another role.")
    sure = yes_or_no("Give notice", False, "No", "Yes")

    def notice() -> GiveUpRole:
        if not sure.value:
            raise InputError("Nothing was sent. Choose Yes to give notice, or press Esc.")
        return GiveUpRole(desk.firm, desk.market)

    notes = [
        "Your commitments go on until the notice has run and a new month starts. It cannot be taken back."
    ]
    await desk.shell.open_dialog(
        Form(desk, f"Stop making markets on {desk.status.name}", [[sure]], notice, notes)
    )
