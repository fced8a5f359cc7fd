"""Halts, thresholds, hours and notices."""

from engine.model.refusal import InputError
from engine.model.supervision import (
    Announce,
    Breakers,
    ChangeHours,
    DeclareExceptional,
    Halts,
    HaltTrading,
    Impact,
    ResumeTrading,
    SetThresholds,
    Supervise,
)
from engine.model.wording import counted
from mtstui import formats
from mtstui.desk.actions import action
from mtstui.desk.desk import Desk
from mtstui.desk.form import Form, Notes, Reason
from mtstui.typed.moments import parse_time
from mtstui.typed.numbers import parse_number, parse_whole
from mtstui.widgets.fields import Choice, Field, TextField

Scope = tuple[str | None, str | None]  # an ISIN or a class; neither is the whole market
_WHOLE_MARKET: Scope = None, None


@action("Market", "Show the next market on the other pages")
async def next_market(desk: Desk) -> None:
    codes = list(desk.layout.roles)
    await desk.look_at(codes[(codes.index(desk.market) + 1) % len(codes) if desk.market in codes else 0])


@action("Halt", "Halt the selected bond, its class or the whole market")
async def halt(desk: Desk) -> None:
    scopes: dict[Scope, str] = {}
    if bond := desk.bonds.get(desk.selection.isin):
        country = bond.instrument.country
        scopes = {(bond.isin, None): bond.name, (None, country): f"Class {country}"}
    scopes[_WHOLE_MARKET] = "Whole market"
    scope, minutes, reason = (
        Choice("Halt", scopes, next(iter(scopes))),
        TextField("Minutes", "10", 5),
        Reason(),
    )

    def command() -> HaltTrading:
        length = parse_whole(minutes.text, "number of minutes", "10") if minutes.text.strip() else None
        return HaltTrading(desk.firm, desk.market, *scope.value, length, reason.given())

    async def notes() -> Notes:
        touched = await desk.ask(Impact(desk.firm, desk.market, *scope.value))
        lapsing = touched.requests - touched.rfqs
        lapse = f" It ends {counted(lapsing, 'request')} waiting for a yes or no." * bool(lapsing)
        stay = f" {counted(touched.rfqs, 'RFQ')} will stay, but cannot trade in what is halted."
        return [
            f"This stops {counted(touched.bonds, 'bond')}, and removes {counted(touched.quotes, 'quote')} of "
            f"{counted(touched.firms, 'firm')}.{lapse}{stay * bool(touched.rfqs)}",
            "Everyone is told the reason and the expected length. Press u to readmit.",
        ]

    form = Form(
        desk, f"Halt trading on {desk.status.name}", [[scope], [minutes], [reason]], command, notes, "Halt"
    )
    form.focus_field(reason)
    await desk.shell.open_dialog(form)


@action("Readmit", "Readmit what is halted")
async def readmit(desk: Desk) -> None:
    halts = [halt for halt in await desk.ask(Halts(desk.firm)) if halt.cause != "auction withdrawn"]
    if not halts:
        raise InputError("Nothing is halted on any market.")
    halt = max(halts, key=lambda halt: (halt.market == desk.market, halt.isin == desk.selection.isin))
    name = (
        desk.names.bond(halt.isin)
        if halt.isin
        else f"class {halt.bond_class}"
        if halt.bond_class
        else "the market"
    )
    reason = Reason("Orderly trading can resume")

    async def notes() -> Notes:
        end = halt.expected_end
        early = (
            f" The announced time is {end:%H:%M:%S}, in {formats.countdown(end - desk.now)}."
            if end and end > desk.now
            else ""
        )
        return [
            f"Halted at {halt.time:%H:%M:%S}: {halt.cause}.{early}",
            "Firms must enter their quotes again.",
        ]

    def command() -> ResumeTrading:
        return ResumeTrading(desk.firm, halt.market, halt.isin, halt.bond_class, reason.given())

    title = f"Readmit {name} on {desk.markets[halt.market].name}"
    await desk.shell.open_dialog(Form(desk, title, [[reason]], command, notes, "Readmit"))


@action("Thresholds", "Change the circuit breakers' thresholds for today")
async def thresholds(desk: Desk) -> None:
    bond = desk.bond()
    line = next(
        (line for line in await desk.ask(Breakers(desk.firm, desk.market)) if line.isin == bond.isin), None
    )
    if line is None or line.static is None:
        raise InputError(f"{desk.status.name} has no circuit breakers. Press m for the next market.")
    scope = Choice[str | None]("For", {bond.isin: bond.name, None: "Whole market"}, bond.isin)
    static, dynamic = TextField("Static %", str(line.static), 6), TextField("Dynamic %", str(line.dynamic), 6)
    reason = Reason()

    def command() -> SetThresholds:
        figures = (parse_number(field.text, "percentage", "2.5") for field in (static, dynamic))
        return SetThresholds(
            desk.firm, desk.market, next(figures), next(figures), scope.value, reason.given()
        )

    notes = [
        "Static is measured from the reference price, and dynamic from the last trade. They hold until the close."
    ]
    rows: list[list[Field]] = [[static, dynamic], [scope], [reason]]
    await desk.shell.open_dialog(
        Form(desk, "Intraday thresholds", rows, command, notes, "Set", "The thresholds are set for today.")
    )


@action("Hours", "Postpone today's open or extend today's close")
async def hours(desk: Desk) -> None:
    opens, closes, reason = (
        TextField("Open at", "", 9, "as usual"),
        TextField("Close at", "", 9, "as usual"),
        Reason(),
    )
    usual = (await desk.rules())["hours"].value

    def command() -> ChangeHours:
        start, end = (parse_time(field.text) if field.text.strip() else None for field in (opens, closes))
        return ChangeHours(desk.firm, desk.market, start, end, reason.given())

    form = Form(
        desk,
        f"Today's hours on {desk.status.name}",
        [[opens, closes], [reason]],
        command,
        [f"Usually: {usual}."],
        "Change",
    )
    if desk.status.phase == "open":
        form.focus_field(closes)
    await desk.shell.open_dialog(form)


@action("Exceptional", "Declare exceptional circumstances, or end them")
async def exceptional(desk: Desk) -> None:
    if not desk.status.commitments:
        raise InputError(
            f"{desk.status.name} has no Market Makers to excuse. Press h to halt it, or m for another market."
        )
    markets = (await desk.ask(Supervise(desk.firm))).markets
    on = any("exceptional" in line.flags for line in markets if line.market == desk.market)
    reason = Reason("Conditions are normal again" if on else "")
    note = (
        "Market Makers owe their quotes again."
        if on
        else "While they last, Market Makers are excused from quoting."
    )

    def command() -> DeclareExceptional:
        return DeclareExceptional(desk.firm, desk.market, not on, reason.given())

    verb = "End" if on else "Declare"
    await desk.shell.open_dialog(
        Form(
            desk, f"{verb} exceptional circumstances on {desk.status.name}", [[reason]], command, [note], verb
        )
    )


@action("Notice", "Send a notice to all participants, or to one")
async def announce(desk: Desk) -> None:
    text, to = Reason(label="Notice", placeholder=""), TextField("To", "", 10, "everyone")

    def command() -> Announce:
        return Announce(desk.firm, text.given(), to.text.strip().upper() or None, text.given())

    notes = ["It shows on each desk's message line and stays in its log."]
    await desk.shell.open_dialog(
        Form(desk, "Notice to participants", [[text], [to]], command, notes, said="The notice is sent.")
    )
