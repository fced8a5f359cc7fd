"""A firm's side of a case: asking to cancel a trade, replying, and answering a sanction."""

from collections.abc import Sequence
from functools import partial

from engine.model.cancellation import (
    CancellationRoutes,
    Cancellations,
    CaseLine,
    ReplyToCancellation,
    RequestCancellation,
    too_late_to_agree,
    too_late_to_ask,
)
from engine.model.desk import LegValues
from engine.model.membership import Appeal, Defend, Sanction
from engine.model.refusal import InputError
from engine.model.repo import OpenRepo
from engine.model.rfq import Leg
from engine.model.trades import RepoTrade, Trade, Trades
from engine.model.wording import full_stop
from mtstui import formats
from mtstui.desk.actions import action
from mtstui.desk.desk import Desk
from mtstui.desk.fields import yes_or_no
from mtstui.desk.form import Form, Notes, Reason
from mtstui.features.cancellation import cases
from mtstui.features.cancellation.details import AnyCase, case_page, case_title
from mtstui.features.cancellation.fills import CancellationForm, dealt, open_fills
from mtstui.typed.numbers import parse_number
from mtstui.widgets.dialog import Reader
from mtstui.widgets.fields import Choice, Field, TextField

_REASONS = {"wrong price": "Wrong price", "wrong size": "Size", "wrong side": "Side", "wrong bond": "Bond"}


@action("Cancel trade", "Ask to cancel the trade under the cursor (or your latest), or answer its case")
async def cancel_trade(desk: Desk) -> None:
    row = desk.selection.row
    if isinstance(row, Sanction):
        await _contest(desk, row)
        return
    trade = row.trade if isinstance(row, CaseLine | OpenRepo) else row
    if not isinstance(trade, Trade | RepoTrade):
        if not (trades := await desk.ask(Trades(desk.firm))):
            raise InputError("You have no trade to cancel yet.")
        trade = max(trades, key=lambda trade: (trade.id == getattr(row, "trade", None), trade.id))
    line = next(
        (line for line in await desk.ask(Cancellations(desk.firm)) if line.case.trade == trade.id), None
    )
    if line and cases.needs_reply(line.case, desk.firm):
        await _reply(desk, line)
    elif line and row != line and line.case.status == "awaiting_poll" and not line.case.mine:
        await _agree_after_all(desk, trade)
    elif line and (row == line or line.case.due or trade.status == "cancelled"):
        await read_case(desk, line)
    else:
        await _request(desk, trade)


async def read_case(desk: Desk, row: AnyCase) -> None:
    await desk.shell.open_dialog(Reader(case_title(row), partial(case_page, desk, row), 92))


async def go_to_case(desk: Desk, trade: int) -> None:
    desk.selection.seek = "case", trade
    await desk.shell.show_pane("cases")


async def _request(desk: Desk, trade: Trade | RepoTrade) -> None:
    if trade.status not in ("active", "pending"):
        raise InputError(f"Trade {trade.id} is already {trade.status}. There is nothing to cancel.")
    routes = await desk.ask(CancellationRoutes(desk.firm, trade.id))

    def require_time() -> None:
        if desk.now > routes.requests_end:
            raise too_late_to_ask(routes.requests_end, routes.end_citation)

    require_time()
    reason, price = Choice("Reason", _REASONS, "wrong price"), TextField("New price", "", 10, "optional")
    rows: list[list[Field]] = [[reason], [price]] if routes.may_reprice else [[reason]]
    fills = await open_fills(desk, trade)
    whole = yes_or_no("Covers", True, f"Only trade {trade.id}", f"All {len(fills)} fills of the order")
    if len(fills) > 1:
        rows.append([whole])

    def covered() -> Sequence[Trade | RepoTrade]:
        return fills if whole.value else [trade]

    def request() -> RequestCancellation:
        new = parse_number(price.text, "price", "103.65") if price.text.strip() else None
        return RequestCancellation(desk.firm, trade.id, reason.value, new)

    async def notes() -> Notes:
        require_time()
        left = routes.window_ends - desk.now
        if trade.buyer == trade.seller:
            route = "Both sides are in your name, so it is cancelled at once."
        elif request().price is not None:
            route = "A new price needs the other party's agreement and the operator's approval."
        elif left.total_seconds() >= 0:
            route = (
                f"{formats.countdown(left)} left for the unilateral route: if they refuse, "
                f"it is tested against {routes.test}."
            )
        else:
            route = (
                f"The unilateral route closed at {routes.window_ends:%H:%M:%S}, "
                "so only their agreement can cancel it."
            )
        return [
            f"At {trade.time:%H:%M:%S} you {dealt(desk, covered())}.",
            f"{route} ({routes.citation.source})",
        ]

    await desk.shell.open_dialog(CancellationForm(desk, trade, rows, request, notes, covered))


async def _reply(desk: Desk, line: CaseLine) -> None:
    case, trade, agree = line.case, line.trade, yes_or_no("Answer", False, "Refuse", "Agree")
    routes = await desk.ask(CancellationRoutes(desk.firm, trade.id))

    async def notes() -> Notes:
        wish = f"repriced at {case.price}" if case.price else "cancelled"
        if agree.value:
            then = "The operator must still approve." if case.price else "It is cancelled at once."
        elif case.price or case.requested > case.window_ends:
            then = "The trade stands: without your agreement there is no other route."
        else:
            then = f"It may still be cancelled: it is tested against {routes.test}."
        return [
            f"You {cases.deal(trade, desk.names, desk.firm)}.{await _against_the_mid(desk, trade)}",
            f"{full_stop(f'They want it {wish}: {case.reason}' if case.reason else f'They want it {wish}')} "
            f"You have {formats.countdown(case.reply_due - desk.now)}"
            f"{' (assumed)' * ('reply_due' in line.assumed)}; silence refuses.",
            then,
        ]

    def reply() -> ReplyToCancellation:
        return ReplyToCancellation(desk.firm, trade.id, agree.value)

    await desk.shell.open_dialog(Form(desk, f"Request to cancel trade {trade.id}", [[agree]], reply, notes))


async def _agree_after_all(desk: Desk, trade: Trade | RepoTrade) -> None:
    title, agree = f"Request to cancel trade {trade.id}", Choice("Answer", {"agree": "Agree"}, "agree")
    routes = await desk.ask(CancellationRoutes(desk.firm, trade.id))

    def require_time() -> None:
        if routes.agreement_ends and desk.now > routes.agreement_ends:
            raise too_late_to_agree(routes.agreement_ends, routes.end_citation)

    async def notes() -> Notes:
        require_time()
        return [
            f"You {cases.deal(trade, desk.names, desk.firm)}.",
            "The operator is polling. You may still agree, and it is then cancelled at once.",
        ]

    require_time()
    form = Form(
        desk, title, [[agree]], lambda: ReplyToCancellation(desk.firm, trade.id, True), notes, "Agree"
    )
    await desk.shell.open_dialog(form)


async def _against_the_mid(desk: Desk, trade: Trade | RepoTrade) -> str:
    if isinstance(trade, RepoTrade):
        return ""
    (value,) = await desk.ask(LegValues(desk.firm, trade.market, (Leg("buy", 0, trade.isin),)))
    return f" The mid is now {formats.number(value.mid, 3)}." if value.mid else ""


async def _contest(desk: Desk, case: Sanction) -> None:
    title = case_title(case)
    if case.stage in ("notice", "hearing", "brief"):
        again = yes_or_no("Further brief", False, "No need", "Ask for one")
        rules = await desk.rules(case.market)
        more = [again] * (case.stage == "hearing" and "sanctions.brief_days" in rules)
        answer, heard = Reason(label="Answer"), yes_or_no("Hearing", False, "No need", "Ask for one")
        form = Form(
            desk,
            title,
            [[answer], [heard]] if case.stage == "notice" else [[answer], *([one] for one in more)],
            lambda: Defend(desk.firm, case.id, answer.given(), heard.value, again.value),
            [
                f"The charge: {case.charge}",
                *["This is what you will tell the hearing."] * (case.stage == "hearing"),
            ],
            said="Your answer is on the file.",
        )
    elif case.stage in ("decided", "ruled"):
        body = "the Appeals Board" if case.stage == "decided" else "arbitration"
        route = Choice("Go to", {body: body}, body)
        notes = [f"You contest the {cases.outcome(case)}. Left alone, it is final on {case.deadline:%d %b}."]
        form = Form(desk, title, [[route]], lambda: Appeal(desk.firm, case.id), notes, "Appeal")
    else:
        await read_case(desk, case)
        return
    await desk.shell.open_dialog(form)
