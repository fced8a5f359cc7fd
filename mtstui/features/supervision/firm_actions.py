"""A firm's standing: suspension, exclusion, capital, resignation, demotion, algorithms and charges."""

from decimal import Decimal

from engine.model.commitments import Demote
from engine.model.membership import (
    Algorithm,
    Certify,
    Charge,
    Exclude,
    FirmLine,
    LateFee,
    Measure,
    RecordResignation,
    Reinstate,
    ReportCapital,
    Suspend,
)
from engine.model.refusal import InputError
from engine.model.supervision import Announce
from mtstui import formats
from mtstui.desk.actions import action
from mtstui.desk.desk import Desk
from mtstui.desk.fields import yes_or_no
from mtstui.desk.form import Form, Notes, Reason
from mtstui.features.membership.leaving import Leaving
from mtstui.features.supervision.case_actions import MEASURES
from mtstui.features.supervision.picking import firm_impact, rules_of, selected_firm
from mtstui.typed.moments import parse_date, parse_day
from mtstui.typed.numbers import parse_size, parse_whole
from mtstui.widgets.fields import Choice, Field, TextField


@action("Suspend", "Suspend the firm under the cursor")
async def suspend(desk: Desk) -> None:
    firm, reason = await selected_firm(desk), Reason()
    precaution = yes_or_no("Cause", False, "A ground is found", "A precaution")

    def command() -> Suspend:
        return Suspend(
            desk.firm, firm.code, reason=reason.given(), market=desk.market, precaution=precaution.value
        )

    async def notes() -> Notes:
        cause = (
            "A precaution is on suspicion, before any charge is heard."
            if precaution.value
            else "A ground is one that this market's rules name. Say which, as the reason."
        )
        return [cause, impact]

    impact = await firm_impact(desk, firm.code)
    await desk.shell.open_dialog(
        Form(desk, f"Suspend {firm.name}", [[reason], [precaution]], command, notes, "Suspend")
    )


@action("Reinstate", "Reinstate the firm under the cursor")
async def reinstate(desk: Desk) -> None:
    firm, reason = await selected_firm(desk), Reason("The cause has been removed")

    def command() -> Reinstate:
        return Reinstate(desk.firm, firm.code, reason.given())

    notes = [f"This lifts every cause but short capital. {firm.code} must enter its quotes afresh."]
    await desk.shell.open_dialog(
        Form(desk, f"Reinstate {firm.name}", [[reason]], command, notes, "Reinstate")
    )


@action("Exclude", "Exclude the firm under the cursor, where its rulebook needs no sanction case")
async def exclude(desk: Desk) -> None:
    firm, reason = await selected_firm(desk), Reason()
    resolved = yes_or_no("Ground", False, "Long suspension", "A resolution")
    rows: list[list[Field]] = [[reason]]
    if "membership.exclusion_resolution" in (rules := await rules_of(desk, desk.market)):
        rows.append([resolved])

    def command() -> Exclude:
        return Exclude(desk.firm, firm.code, reason.given(), desk.market, resolved.value)

    wait = rules.get("membership.reapply_months", "")
    then = (
        f"It may apply again after {wait} months." if wait.isdigit() and int(wait) else "It may apply again."
    )
    if "membership.reapply_from_suspension" in rules:
        then = (
            f"It may apply again {wait} months after its suspension began, or with none, after today. "
            "That is assumed, unless it was suspended as a precaution or a sanction."
        )
    if "membership.client_suspension" in rules:
        then = "A client can be excluded at once here. A Dealer or a Prime needs a sanction case."
    notes = [await firm_impact(desk, firm.code), then]
    await desk.shell.open_dialog(Form(desk, f"Exclude {firm.name}", rows, command, notes, "Exclude"))


@action("Demote", "Take the Market Maker role, or BondVision's Dealer role, from the firm under the cursor")
async def demote(desk: Desk) -> None:
    firm, reason, rules = await selected_firm(desk), Reason(), await rules_of(desk, desk.market)
    until, heard = TextField("Until", "", 22, "for good"), yes_or_no("Ministry", False, "Not heard", "Heard")
    rows: list[list[Field]] = [[reason]]
    if "membership.revocable_roles" in rules:
        rows.append([until])
        note = (
            f"{firm.code} would stop being a Dealer, lose its prices and stay as an End User. It is told why."
        )
    elif "commitments.failed_months" not in rules:
        raise InputError(f"{desk.status.name} has no role to take away. Press m for another market.")
    elif firm.role != "market_maker":
        raise InputError(f"{firm.code} is no Market Maker on {desk.status.name}. Pick one with ↑↓.")
    else:
        rows += [[heard]] if firm.primary_dealer and "commitments.ministry" in rules else []
        ground = (
            "Its failed months allow it." if firm.demotable else "It has not failed enough months in a row."
        )
        note = f"{firm.code} would stop being a Market Maker on {desk.status.name}. {ground}"

    def command() -> Demote:
        day = parse_day(until.text, desk.now.date()) if until.text.strip() else None
        return Demote(desk.firm, desk.market, firm.code, reason.given(), heard.value, day)

    await desk.shell.open_dialog(Form(desk, f"Demote {firm.name}", rows, command, [note], "Demote"))


@action("Capital", "Record the capital that the firm under the cursor reports")
async def capital(desk: Desk) -> None:
    firm, amount, reason = (
        await selected_firm(desk),
        TextField("Capital", "", 12, "30m"),
        Reason("The firm's own report"),
    )

    backing: list[Field] = []
    parent, guarantees = TextField("Parent", "", 12, "its capital"), TextField("Guarantees", "", 8)
    if "membership.backed_capital" in await rules_of(desk, desk.market):
        backing += parent, guarantees

    def command() -> ReportCapital:
        backed = (parse_size(one.text) if one.text.strip() else 0 for one in (parent, guarantees))
        return ReportCapital(desk.firm, firm.code, parse_size(amount.text), reason.given(), *backed)

    notes = ["Below a market's minimum, the firm is given a time to make it good."]
    await desk.shell.open_dialog(
        Form(
            desk,
            f"Capital of {firm.name}",
            [[amount, *backing], [reason]],
            command,
            notes,
            "Record",
            "The capital is recorded.",
        )
    )


@action("Resigns", "Record that the firm under the cursor resigns from this market, a Segment or everything")
async def resignation(desk: Desk) -> None:
    firm, reason, leaving = await selected_firm(desk), Reason(), await Leaving.on(desk)
    everywhere = yes_or_no("From", False, "This market", "Every market")

    def command() -> RecordResignation:
        if everywhere.value and leaving.segment():
            raise InputError("A Segment is part of this market. Clear it, or choose This market.")
        market = None if everywhere.value else desk.market
        return RecordResignation(
            desk.firm, firm.code, leaving.day(), reason.given(), leaving.segment(), market
        )

    async def notes() -> Notes:
        left = "every market" if everywhere.value else await leaving.name(firm.code)
        return [f"{firm.code} trades until its notice has run, and then leaves {left}."]

    rows: list[list[Field]] = [[reason], *leaving.rows, [everywhere]]
    await desk.shell.open_dialog(Form(desk, f"{firm.name} resigns", rows, command, notes, "Record"))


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
    if "sanctions.measures" not in (rules := await rules_of(desk, desk.market)):
        raise InputError(
            f"{desk.status.name}'s sanctions are not in its Provisions. Press q to question a firm."
        )
    row, breach = desk.selection.row, Reason(label="Breach")
    firm = TextField("Firm", row.code if isinstance(row, FirmLine) else "", 6)

    hearing = yes_or_no("Hearing", False, "If it asks", "Call one")
    made, learned = TextField("Made on", "", 11, "today"), TextField("Learned of on", "", 11, "that day")
    silence, fine = (
        Choice[Measure]("If silent", MEASURES | {"none": "Decide"}, "none"),
        TextField("Fine", "", 10),
    )
    rows: list[list[Field]] = [[firm], [breach]]
    rows += [[hearing]] if "sanctions.called_hearing" in rules else []
    rows += [[made, learned]] if "sanctions.start_within_months" in rules else []
    rows += [[silence], [fine]] if "sanctions.intended_measure" in rules else []

    def command() -> Charge:
        breach_on, learned_on = (
            parse_date(day.text) if day.text.strip() else None for day in (made, learned)
        )
        return Charge(
            desk.firm,
            desk.market,
            firm.text.strip().upper(),
            breach.given(),
            breach_on,
            learned_on,
            hearing.value,
            None if silence.value == "none" else silence.value,
            parse_whole(fine.text, "fine", "10,000") if silence.value == "fine" else None,
        )

    notes = [
        "The firm is sent notice and has a time to answer. Only then can you decide, on the Conduct page."
    ]
    form = Form(desk, f"Sanction case on {desk.status.name}", rows, command, notes, "Send notice")
    form.focus_field(breach if firm.text else firm)
    await desk.shell.open_dialog(form)


@action("Late fee", "Work out the interest on the firm's overdue fee, and tell it")
async def late_fee(desk: Desk) -> None:
    if "sanctions.late_fee_percent" not in await rules_of(desk, desk.market):
        raise InputError(
            f"{desk.status.name} has no interest on late fees. Press m until you reach MTS Prime."
        )
    firm, fee, days = (
        await selected_firm(desk),
        TextField("Fee", "20,000", 12),
        TextField("Days unpaid", "45", 5),
    )
    said = ""

    async def notes() -> Notes:
        nonlocal said
        said = ""
        amount, late = (
            parse_whole(fee.text, "fee", "20,000"),
            parse_whole(days.text, "number of days", "45"),
        )
        interest = await desk.ask(LateFee(desk.market, Decimal(amount), late, desk.firm))
        said = f"A fee of {amount:,} has been unpaid for {late} days. The interest is {formats.number(interest, 2)}."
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
