"""The operator's turn in a case: the poll, an amendment, a sanction and its appeal."""

from decimal import Decimal

from engine.model.cancellation import AmendPrice, CaseLine, EnterPoll, PollAnswers
from engine.model.membership import AllowBrief, Decide, EnterRuling, Measure, Sanction
from engine.model.proceedings import Applied, Inquiry, Invoice
from engine.model.refusal import InputError
from engine.model.repo import Reveal
from engine.model.supervision import Alert, MarketLine, RegisterLine
from engine.model.trades import RepoTrade
from mtstui.desk.actions import action
from mtstui.desk.desk import Desk
from mtstui.desk.fields import yes_or_no
from mtstui.desk.form import Form, Notes, Reason
from mtstui.features.cancellation import cases
from mtstui.features.cancellation.actions import go_to_case, read_case
from mtstui.features.supervision import inquiry_actions
from mtstui.features.supervision.picking import firm_impact, firm_on, rules_of
from mtstui.typed.numbers import both_sides, parse_number, parse_whole
from mtstui.widgets.fields import Choice, Field, TextField
from mtstui.widgets.spans import Span

_POLLED = 5
MEASURES: dict[Measure, str] = {
    "none": "None",
    "censure": "Censure",
    "fine": "Fine",
    "suspension": "Suspension",
    "exclusion": "Exclusion",
}


@action("Open", "Take the next step on the market, alert or case under the cursor")
async def attend_to(desk: Desk) -> None:
    match row := desk.selection.row:
        case MarketLine():
            await desk.look_at(row.market)
            await desk.shell.show_pane("breakers")
        case Alert():
            await _follow(desk, row)
        case CaseLine() if row.case.status == "awaiting_poll":
            await desk.shell.open_dialog(await _poll(desk, row))
        case CaseLine() if row.case.status == "awaiting_operator":
            await desk.shell.open_dialog(_amendment(desk, row))
        case Sanction(stage="deciding"):
            await desk.shell.open_dialog(await _decision(desk, row))
        case Sanction(stage="appealed" | "arbitration"):
            await desk.shell.open_dialog(await _ruling(desk, row))
        case Inquiry(turn="operator"):
            await desk.shell.open_dialog(inquiry_actions.closing(desk, row))
        case Applied(turn="operator"):
            await desk.shell.open_dialog(inquiry_actions.reply(desk, row))
        case CaseLine() | Sanction() | Inquiry() | Applied() | Invoice():
            await read_case(desk, row)
        case _:
            raise InputError("Pick a market, an alert or a case first.")


@action("Name parties", "Tell the parties of a disputed trade, or of a late GC allocation, each other's name")
async def name_parties(desk: Desk) -> None:
    if not isinstance(row := desk.selection.row, CaseLine | RegisterLine):
        raise InputError("Pick a trade on the Cases page or the Trades page first.")
    trade, reason = row.trade, Reason()
    if not trade.anonymous:
        raise InputError(f"The parties of trade {trade.id} already know each other's name.")
    notes = [
        f"{cases.deal(trade, desk.names, desk.firm)}, {trade.seller} to {trade.buyer}.",
        "Each is told who the other is. It cannot be undone.",
    ]

    def command() -> Reveal:
        return Reveal(desk.firm, trade.id, reason.given())

    title, said = f"Name the parties of trade {trade.id}", f"{trade.seller} and {trade.buyer} are told."
    await desk.shell.open_dialog(Form(desk, title, [[reason]], command, notes, "Name them", said))


async def _follow(desk: Desk, alert: Alert) -> None:
    await desk.look_at(alert.market or desk.market)
    if alert.kind == "case":
        await go_to_case(desk, int(alert.subject))
        return
    desk.selection.seek = (
        (alert.kind, int(alert.subject)) if alert.kind in ("sanction", "matter", "abuse") else alert.subject
    )
    if alert.kind == "allocation":
        desk.selection.seek = int(alert.subject)
    panes = {
        "allocation": "register",
        "abuse": "abuse",
        "halt": "breakers",
        "incident": "register",
        "sanction": "sanctions",
        "matter": "sanctions",
    }
    await desk.shell.show_pane(panes.get(alert.kind, "firms"))


async def _poll(desk: Desk, line: CaseLine) -> Form:
    trade, rules = line.trade, await rules_of(desk, line.case.market)
    prices = rules["cancellation.test"].lower() == "bpv"
    repo = isinstance(trade, RepoTrade)
    answers = await desk.ask(PollAnswers(desk.firm, trade.id))
    fields = [
        TextField(
            f"{number} {one.dealer}",
            f"{(one.bid + one.ask) / 2:.3f}" if prices else f"{one.bid} / {one.ask}",
            22,
        )
        for number, one in enumerate(answers, 1)
    ]
    dealers = {field: one.dealer for field, one in zip(fields, answers, strict=True)}
    fields += [
        TextField(f"No. {n + 1}", "", 22, "price" if prices else "bid / ask" if repo else "bid / offer")
        for n in range(len(fields), _POLLED)
    ]

    def command() -> EnterPoll:
        given = [field for field in fields if field.text.strip()]
        figures = [_figures(field, 1 if prices else 2, repo) for field in given]
        return EnterPoll(
            desk.firm,
            trade.id,
            None if prices else tuple((bid, ask) for bid, ask in figures),
            tuple(price for (price,) in figures) if prices else None,
            tuple(dealers[field] for field in given) if dealers.keys() >= set(given) else (),
            reason=f"{cases.asker(line, desk.firm)} asked for the unilateral test",
        )

    notes = [
        f"{cases.asker(line, desk.firm)} disputes {cases.deal(trade, desk.names, desk.firm)}.",
        f"These are other dealers' {'prices' if prices else 'quotes'} for {trade.time:%H:%M:%S}. ",
    ]
    least = rules["cancellation.min_answers"]

    async def checked() -> Notes:
        if (given := sum(bool(field.text.strip()) for field in fields)) >= int(least):
            return [*notes, f"Clear one to leave it out; the test needs {least}."]
        return [
            *notes,
            [Span(f"With {given} of the {least} answers needed, the trade will stand untested.", "down")],
        ]

    return Form(
        desk, f"Poll on trade {trade.id}", [[field] for field in fields], command, checked, "Run the test"
    )


def _figures(field: TextField, count: int, repo: bool) -> list[Decimal]:
    pair, example = (
        ("a bid and an ask rate, as 2.05 / 2.02", "2.05")
        if repo
        else ("a bid and an offer, as 108.2 / 108.5", "108.20")
    )
    words = " ".join(both_sides(field.text)).replace("/", " ").split()
    if len(words) != count:
        raise InputError(f"{field.label}: give {'one price' if count == 1 else pair}.")
    return [parse_number(word, f"figure ({field.label})", example) for word in words]


def _amendment(desk: Desk, line: CaseLine) -> Form:
    approve, reason = yes_or_no("Decision", True, "Decline", "Approve"), Reason("Both parties ask for it")
    notes = [
        f"Both parties want {cases.deal(line.trade, desk.names, desk.firm)} repriced at {line.case.price}."
    ]

    def command() -> AmendPrice:
        return AmendPrice(desk.firm, line.trade.id, approve.value, reason.given())

    return Form(
        desk, f"Amend the price of trade {line.trade.id}", [[approve], [reason]], command, notes, "Decide"
    )


async def _decision(desk: Desk, case: Sanction) -> Form:
    rules = await rules_of(desk, case.market)
    limits = (await desk.rules(case.market)).get("sanctions.fines")
    offered = {measure: name for measure, name in MEASURES.items() if limits or measure != "fine"}
    measure, fine, reason = (
        Choice[Measure]("Measure", offered, "censure"),
        TextField("Fine", "", 10),
        Reason(),
    )
    may_close, costs = "membership.closing_positions" in rules, TextField("Costs", "", 10, "in euros")
    wait = yes_or_no("Further brief", case.asks_brief, "Refuse, and decide", "Allow it")
    rows: list[list[Field]] = [[measure], [fine], [reason]] if limits else [[measure], [reason]]
    rows += [[costs]] if "sanctions.costs" in rules else []

    def command() -> Decide | AllowBrief:
        if wait.value:
            return AllowBrief(desk.firm, case.id, reason=reason.text.strip() or "The firm asked for it")
        amount = parse_whole(fine.text, "fine", "10,000") if measure.value == "fine" else None
        return Decide(desk.firm, case.id, measure.value, amount, may_close, reason.given(), _euros(costs))

    async def notes() -> Notes:
        lines = [
            f"{case.firm}: {case.charge}",
            f"A fine here is from {limits.value.replace(', ', ' to ')} ({limits.citation.source})."
            if limits
            else "This market has no fines.",
        ]
        if wait.value:
            lines[1] = (
                f"It asks to write again. It gets {rules['sanctions.brief_days']} days, and then you decide."
            )
        elif measure.value in ("suspension", "exclusion"):
            lines[1] = await firm_impact(desk, case.firm)
            lines[1] += await _closing_out(desk, case) if may_close else ""
        return lines

    return Form(
        desk,
        f"Decide sanction case {case.id}",
        [[wait], *rows] if case.asks_brief else rows,
        command,
        notes,
        "Decide",
        f"{case.firm} is told.",
    )


async def _closing_out(desk: Desk, case: Sanction) -> str:
    held = (await firm_on(desk, case.market, case.firm)).standing
    if held and (held.status == "resigned" or case.market in held.left_markets):
        return ""
    if held and held.all_causes and not held.closing_only:
        return " Another cause bars it from closing its positions."
    return " It may still close its positions."


def _euros(costs: TextField) -> int:
    return parse_whole(costs.text, "sum of costs", "5,000") if costs.text.strip() else 0


async def _ruling(desk: Desk, case: Sanction) -> Form:
    body = "The Appeals Board" if case.stage == "appealed" else "Arbitration"
    uphold, reason = yes_or_no("Ruling", True, "Set aside", "Uphold"), Reason()
    notes = [f"{case.firm} contests the {cases.outcome(case)}. {body} is independent: you record its ruling."]
    fees = TextField("Board's fees", "", 22, "euros, if the firm loses")
    rows: list[list[Field]] = [[uphold], [reason]]
    if case.stage == "appealed" and "sanctions.board_fees" in await rules_of(desk, case.market):
        rows.append([fees])

    def command() -> EnterRuling:
        return EnterRuling(desk.firm, case.id, uphold.value, reason.given(), _euros(fees))

    return Form(desk, f"Ruling in case {case.id}", rows, command, notes, "Record")
