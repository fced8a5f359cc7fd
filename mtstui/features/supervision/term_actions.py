"""A bond's own terms of trading: its sizes and its hours."""

from engine.model.refusal import InputError
from engine.model.repo import RepoDirectory
from engine.model.supervision import ChangeSizes, SetOwnHours
from engine.model.wording import counted
from mtstui.desk.actions import action
from mtstui.desk.desk import Desk
from mtstui.desk.form import Form, Reason
from mtstui.desk.ticket import size_field
from mtstui.features.supervision.picking import rules_of
from mtstui.typed.moments import parse_day, parse_time
from mtstui.typed.numbers import parse_size
from mtstui.widgets.fields import Choice, Field, TextField


@action("Sizes", "Give notice of a new minimum size or increment")
async def change_sizes(desk: Desk) -> None:
    if "repo.terms" in (rules := await desk.rules()):
        raise InputError(
            f"The simulator keeps the sizes on {desk.status.name} fixed. Press m for a cash market."
        )
    bond = desk.bond()
    notice = rules["size_notice_days"]
    wait = counted(int(notice.value), "trading day") + " (assumed)" * notice.citation.assumed
    least, step = size_field("Minimum", bond.min_size), size_field("Increment", bond.increment)
    scope = Choice[str | None]("For", {bond.isin: bond.name, None: "Every bond"}, bond.isin)
    day, reason = TextField("From", "", 22, "as soon as it may"), Reason()

    def command() -> ChangeSizes:
        on = parse_day(day.text, desk.now.date()) if day.text.strip() else None
        sizes = parse_size(least.text), parse_size(step.text)
        return ChangeSizes(desk.firm, desk.market, *sizes, scope.value, on, reason.given())

    notes = [f"Everyone is told now. The sizes change after {wait} or more; J skips days."]
    rows: list[list[Field]] = [[least, step], [reason], [scope], [day]]
    await desk.shell.open_dialog(
        Form(desk, f"Sizes on {desk.status.name}", rows, command, notes, "Give notice")
    )


@action("Own hours", "Give a bond, a basket or a repo term hours of its own")
async def own_hours(desk: Desk) -> None:
    rules = await rules_of(desk, desk.market)
    if "own_hours" not in rules:
        raise InputError(
            f"A bond has no hours of its own on {desk.status.name}. Press m for BondVision or a repo market."
        )
    bond, reason = desk.bond(), Reason()
    opens, closes = TextField("Opens", "", 7, "09:00"), TextField("Closes", "", 7, "16:00")
    other = TextField("Or for", "", 22, "a basket or a term" if "term_hours" in rules else "a basket")
    rows: list[list[Field]] = [[opens, closes], [reason]]
    notes = [f"From now on {bond.name} trades only then. With no times it goes back to the market's hours."]
    if "repo.terms" in rules:
        baskets = (await desk.ask(RepoDirectory(desk.firm, desk.market))).baskets
        rows.append([other])
        term = "a term such as ON, or " * ("term_hours" in rules)
        notes.append(f"In its place, name {term}one of {', '.join(one.code for one in baskets)}.")

    def command() -> SetOwnHours:
        first, last = (parse_time(field.text) if field.text.strip() else None for field in (opens, closes))
        return SetOwnHours(
            desk.firm, desk.market, other.text.strip().upper() or bond.isin, first, last, reason.given()
        )

    await desk.shell.open_dialog(Form(desk, f"Own hours on {desk.status.name}", rows, command, notes, "Set"))
