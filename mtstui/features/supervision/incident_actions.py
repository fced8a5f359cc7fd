"""A Major Market Incident and the review of its trades, and a withdrawn auction."""

from engine.model.refusal import InputError
from engine.model.supervision import (
    CancelIncidentTrades,
    DeclareIncident,
    EndIncident,
    Impact,
    Incident,
    MarkTrade,
    RegisterLine,
    TodaysTrades,
    WithdrawAuction,
)
from engine.model.wording import counted, listed
from mtstui.desk.actions import action
from mtstui.desk.desk import Desk
from mtstui.desk.fields import yes_or_no
from mtstui.desk.form import Form, Notes, Reason
from mtstui.features.cancellation import cases
from mtstui.features.supervision.picking import rules_of
from mtstui.typed.moments import parse_time
from mtstui.widgets.fields import TextField


@action("Incident", "Declare a Major Market Incident, or end the one that is running")
async def incident(desk: Desk) -> None:
    await desk.shell.show_pane("register")
    running = (await desk.ask(TodaysTrades(desk.firm, desk.market))).incident
    if running and running.until:
        raise InputError("Finish this incident's review first: k spares or adds a trade, and K cancels them.")
    await desk.shell.open_dialog(_ending(desk, running) if running else _declaring(desk))


@action("Spare/add", "In an incident's review, spare the trade under the cursor or add it")
async def mark_trade(desk: Desk) -> None:
    under_review, _ = await _review(desk)
    row = desk.selection.row
    if not isinstance(row, RegisterLine):
        raise InputError("Pick a trade on the Trades page first.")
    verb = "Spare" if row.to_cancel else "Add"
    reason = Reason("Not affected by the incident" if row.to_cancel else "Affected by the incident")

    def command() -> MarkTrade:
        return MarkTrade(desk.firm, under_review.id, row.trade.id, not row.to_cancel, reason.given())

    notes = [f"{cases.deal(row.trade, desk.names, desk.firm)}. Nothing is cancelled until you press K."]
    await desk.shell.open_dialog(
        Form(
            desk,
            f"{verb} trade {row.trade.id}",
            [[reason]],
            command,
            notes,
            verb,
            f"Trade {row.trade.id} {'is spared' if row.to_cancel else 'will be cancelled with the rest'}.",
        )
    )


@action("Cancel marked", "End an incident's review, and cancel the trades marked")
async def cancel_marked(desk: Desk) -> None:
    under_review, lines = await _review(desk)
    marked, reason = [line.trade for line in lines if line.to_cancel], Reason()
    firms = {firm for trade in marked for firm in (trade.buyer, trade.seller)}
    notes = [
        f"This cancels {counted(len(marked), 'trade')} between {counted(len(firms), 'firm')}. It cannot be undone."
    ]

    def command() -> CancelIncidentTrades:
        return CancelIncidentTrades(desk.firm, under_review.id, reason.given())

    await desk.shell.open_dialog(
        Form(
            desk,
            "Cancel the incident's trades",
            [[reason]],
            command,
            notes,
            "Cancel them",
            f"The review is over: {counted(len(marked), 'trade')} cancelled.",
        )
    )


@action("Auction", "Record that the selected grey-market bond's auction was withdrawn")
async def withdraw_auction(desk: Desk) -> None:
    bond, reason = desk.bond(), Reason()
    if (bond.instrument.issue or desk.now.date()) <= desk.now.date():
        raise InputError(f"{bond.name} is already issued. Pick a grey-market bond, or press B to list one.")
    smaller = yes_or_no("The issue is", False, "Withdrawn", "Much smaller than announced")

    cutting = [
        code for code in bond.instrument.markets if (await rules_of(desk, code))["smaller_issue"] == "yes"
    ]

    async def notes() -> Notes:
        if not smaller.value:
            touched = await desk.ask(Impact(desk.firm, isin=bond.isin))
            return [
                f"This cancels its {counted(touched.trades, 'trade')} on every market. "
                f"It is halted, and {counted(touched.quotes, 'quote')} removed."
            ]
        if not cutting:
            return ["None of its markets cancels trades for a smaller issue."]
        trades = sum([(await desk.ask(Impact(desk.firm, code, bond.isin))).trades for code in cutting])
        names = listed((desk.markets[code].name for code in cutting), "and")
        return [f"This cancels its {counted(trades, 'trade')} on {names}, and no other. It goes on trading."]

    def command() -> WithdrawAuction:
        return WithdrawAuction(desk.firm, bond.isin, smaller.value, reason.given())

    await desk.shell.open_dialog(
        Form(desk, f"Auction of {bond.name}", [[reason], [smaller]], command, notes, "Cancel its trades")
    )


def _declaring(desk: Desk) -> Form:
    since, reason = TextField("First impact", f"{desk.now:%H:%M}", 9), Reason()

    async def notes() -> Notes:
        start, touched = parse_time(since.text), await desk.ask(Impact(desk.firm, desk.market))
        lines = (await desk.ask(TodaysTrades(desk.firm, desk.market))).lines
        trades = counted(sum(line.trade.time.time() >= start for line in lines), "trade")
        return [
            f"This halts the whole market, removes {counted(touched.quotes, 'quote')} and puts {trades} under review.",
            "No trade is cancelled until you have ended the incident and reviewed them.",
        ]

    def command() -> DeclareIncident:
        return DeclareIncident(desk.firm, desk.market, parse_time(since.text), reason.given())

    return Form(
        desk, f"Major Market Incident on {desk.status.name}", [[since], [reason]], command, notes, "Declare"
    )


def _ending(desk: Desk, running: Incident) -> Form:
    reason = Reason("The fault is mended")
    notes = ["Trading resumes. Then review the trades: k spares or adds one, and K cancels them."]
    return Form(
        desk,
        "End the incident",
        [[reason]],
        lambda: EndIncident(desk.firm, running.id, reason.given()),
        notes,
        "End it",
    )


async def _review(desk: Desk) -> tuple[Incident, list[RegisterLine]]:
    register = await desk.ask(TodaysTrades(desk.firm, desk.market))
    if register.incident is None:
        raise InputError(f"No incident is under review on {desk.status.name}. Press I to declare one.")
    return register.incident, register.lines
