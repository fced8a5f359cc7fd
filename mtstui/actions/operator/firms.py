"""A firm's standing: suspension, exclusion, capital, resignation, demotion, algorithms and charges."""

from decimal import Decimal

from engine.model.commitments import Demote
from engine.model.market import Parameters
from engine.model.membership import (
    Algorithm,
    Certify,
    Charge,
    Exclude,
    FirmLine,
    LateFee,
    RecordResignation,
    Reinstate,
    ReportCapital,
    Suspend,
)
from engine.model.refusal import InputError
from engine.model.supervision import Announce
from mtstui import formats
from mtstui.actions.operator.cases import firm_impact
from mtstui.actions.registry import action
from mtstui.desk import Desk
from mtstui.tickets.asking import yes_or_no
from mtstui.tickets.form import Form, Notes, Reason
from mtstui.typed.moments import parse_day
from mtstui.typed.numbers import parse_size, parse_whole
from mtstui.widgets.fields import TextField


@action("Suspend", "Suspend the firm under the cursor, as a precaution")
async def suspend(desk: Desk) -> None:
    firm, reason = await _selected(desk), Reason()
    closing = yes_or_no("It may", False, "Not trade at all", "Only close positions")

    def command() -> Suspend:
        return Suspend(desk.firm, firm.code, closing.value, reason.given())

    notes = [await firm_impact(desk, firm.code)]
    await desk.shell.open_dialog(
        Form(desk, f"Suspend {firm.name}", [[reason], [closing]], command, notes, "Suspend")
    )


@action("Reinstate", "Reinstate the firm under the cursor")
async def reinstate(desk: Desk) -> None:
    firm, reason = await _selected(desk), Reason("The cause has been removed")

    def command() -> Reinstate:
        return Reinstate(desk.firm, firm.code, reason.given())

    notes = [f"{firm.code} may trade again at once, and must enter its quotes afresh."]
    await desk.shell.open_dialog(
        Form(desk, f"Reinstate {firm.name}", [[reason]], command, notes, "Reinstate")
    )


@action("Exclude", "Exclude the firm under the cursor for good")
async def exclude(desk: Desk) -> None:
    firm, reason = await _selected(desk), Reason()

    def command() -> Exclude:
        return Exclude(desk.firm, firm.code, reason.given())

    notes = [await firm_impact(desk, firm.code), "An excluded firm cannot be reinstated."]
    await desk.shell.open_dialog(Form(desk, f"Exclude {firm.name}", [[reason]], command, notes, "Exclude"))


@action("Demote", "Take the Market Maker role from the firm under the cursor")
async def demote(desk: Desk) -> None:
    firm, reason = await _selected(desk), Reason()

    def command() -> Demote:
        return Demote(desk.firm, desk.market, firm.code, reason.given())

    ground = (
        "Its failed months allow it."
        if firm.demotable
        else "It has not failed enough months in a row for that."
    )
    notes = [f"{firm.code} would stop being a Market Maker on {desk.status.name}. {ground}"]
    await desk.shell.open_dialog(Form(desk, f"Demote {firm.name}", [[reason]], command, notes, "Demote"))


@action("Capital", "Record the capital that the firm under the cursor reports")
async def capital(desk: Desk) -> None:
    firm, amount, reason = (
        await _selected(desk),
        TextField("Capital", "", 12, "30m"),
        Reason("The firm's own report"),
    )

    def command() -> ReportCapital:
        return ReportCapital(desk.firm, firm.code, parse_size(amount.text), reason.given())

    notes = ["Below a market's minimum, the firm is given a time to make it good."]
    await desk.shell.open_dialog(
        Form(
            desk,
            f"Capital of {firm.name}",
            [[amount], [reason]],
            command,
            notes,
            "Record",
            "The capital is recorded.",
        )
    )


@action("Resigns", "Record that the firm under the cursor resigns")
async def resignation(desk: Desk) -> None:
    firm, day, reason = await _selected(desk), TextField("Leaves on", "", 22, "as soon as it may"), Reason()

    def command() -> RecordResignation:
        on = parse_day(day.text, desk.now.date()) if day.text.strip() else None
        return RecordResignation(desk.firm, firm.code, on, reason.given())

    notes = [f"{firm.code} trades until its notice has run, and then leaves every market."]
    await desk.shell.open_dialog(
        Form(
            desk,
            f"{firm.name} resigns",
            [[reason], [day]],
            command,
            notes,
            "Record",
            "The resignation is recorded.",
        )
    )


@action("Certify", "Bar the algorithm under the cursor, or certify it again")
async def certify(desk: Desk) -> None:
    row = desk.selection.row
    if not isinstance(row, Algorithm):
        await desk.shell.show_pane("algorithms")
        raise InputError("Pick an algorithm with ↑↓, then press y.")
    verb, reason = ("Bar", Reason()) if row.certified else ("Certify", Reason("It has passed its test"))

    def command() -> Certify:
        return Certify(desk.firm, row.owner, row.name, not row.certified, reason.given())

    notes = [await firm_impact(desk, row.owner) if row.certified else f"{row.owner} may run it again."]
    await desk.shell.open_dialog(
        Form(
            desk,
            f"{verb} {row.owner}'s {row.name}",
            [[reason]],
            command,
            notes,
            verb,
            "The register is changed.",
        )
    )


@action("Charge", "Open a sanction case against a firm")
async def charge(desk: Desk) -> None:
    await _require(
        desk,
        "sanctions.measures",
        "no sanctions procedure in the simulator. Press m for EBM or another market",
    )
    row, breach = desk.selection.row, Reason(label="Breach")
    firm = TextField("Firm", row.code if isinstance(row, FirmLine) else "", 6)

    def command() -> Charge:
        return Charge(desk.firm, desk.market, firm.text.strip().upper(), breach.given())

    notes = [
        "The firm is sent notice and has a time to answer. Only then can you decide, on the Sanctions page."
    ]
    form = Form(
        desk, f"Sanction case on {desk.status.name}", [[firm], [breach]], command, notes, "Send notice"
    )
    form.focus_field(breach if firm.text else firm)
    await desk.shell.open_dialog(form)


@action("Late fee", "Work out the interest on the firm's overdue fee, and tell it")
async def late_fee(desk: Desk) -> None:
    await _require(
        desk, "sanctions.late_fee_percent", "no interest on late fees. Press m until you reach MTS Prime"
    )
    firm, fee, days = (
        await _selected(desk),
        TextField("Fee", "20,000", 12),
        TextField("Days overdue", "45", 5),
    )
    said = ""

    async def notes() -> Notes:
        nonlocal said
        said = ""
        amount, late = (
            parse_whole(fee.text, "a fee", "20,000"),
            parse_whole(days.text, "a number of days", "45"),
        )
        interest = await desk.ask(LateFee(desk.market, Decimal(amount), late, desk.firm))
        said = f"A fee of {amount:,} is {late} days overdue. The interest is {formats.number(interest, 2)}."
        return [said]

    def command() -> Announce:
        if not said:
            raise InputError(
                "There is no interest to tell of. Check the figures, and that this market charges it."
            )
        return Announce(desk.firm, said, firm.code, "A fee is overdue")

    await desk.shell.open_dialog(
        Form(
            desk,
            f"Overdue fee of {firm.name}",
            [[fee, days]],
            command,
            notes,
            "Tell it",
            f"{firm.code} is told.",
        )
    )


async def _require(desk: Desk, figure: str, otherwise: str) -> None:
    if all(rule.name != figure for rule in await desk.ask(Parameters(desk.market))):
        raise InputError(f"{desk.status.name} has {otherwise}.")


async def _selected(desk: Desk) -> FirmLine:
    if isinstance(row := desk.selection.row, FirmLine):
        return row
    await desk.shell.show_pane("firms")
    raise InputError("Pick a firm with ↑↓, then press the key again.")
