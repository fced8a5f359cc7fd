"""What every request form shares: choosing whom to ask, and sending."""

from collections.abc import Sequence

from engine.model.negotiation import Proposal, Register
from engine.model.rfq import DealerRecord, Dealers, RequestQuotes
from mtstui.desk.desk import Desk
from mtstui.desk.fields import Cycling, yes_or_no
from mtstui.features.rfq.state import Habits, Selected
from mtstui.widgets.fields import Choice, TextField, Ticks
from mtstui.widgets.spans import Span, clipped

DEALERS_LEGEND = [Span("Each firm's win rate and usual wait include a simulated last month.", "dim")]
_USUAL_COUNT = 4
_NAMED_WIDTH = 19  # three fit across a ticket


async def dealers_field(desk: Desk) -> Ticks:
    """Classmates by name, then each other firm with its hit rate and its usual wait, the best first.

    Ticked are those asked last time, or else the first few.
    """
    records = sorted(await desk.ask(Dealers(desk.firm, desk.market)), key=lambda r: -r.won / max(r.asked, 1))
    mates = await _classmates_among(desk, records)
    options = {firm: _named(firm, name) for firm, name in mates.items()}
    options |= {record.dealer: _described(record) for record in records if record.dealer not in mates}
    ticked = desk.state(Habits).dealers or list(options)[:_USUAL_COUNT]
    return Ticks("Ask", options, ticked, per_line=3 if mates else 4)


async def counterparty_field(desk: Desk) -> TextField:
    records = await desk.ask(Dealers(desk.firm, desk.market))
    firms = *await _classmates_among(desk, records), *(record.dealer for record in records)
    return Cycling("With", list(dict.fromkeys(firms)))


def cleared_field() -> Choice[bool]:
    return yes_or_no("Settle", False, "Bilateral", "Cleared")


async def send_request(desk: Desk, request: RequestQuotes | Register) -> None:
    outcome = await desk.send(request)
    if isinstance(request, RequestQuotes):
        desk.state(Habits).dealers = list(request.dealers)
        # The next y must be for this request, so the cursor may not stay where y answers something else.
        answering = "dealing" in desk.layout.actions or isinstance(desk.selection.row, Proposal)
        await desk.shell.show_pane("rfq", activate=answering)
    elif desk.message.kind == "done":
        then = " to make the trade" if desk.repo else ", then you accept with y"
        desk.say(f"Registration {outcome.id} is sent. {request.with_} confirms it{then}.", "done")
    desk.selection.part(Selected).rfq = outcome.id


async def _classmates_among(desk: Desk, records: Sequence[DealerRecord]) -> dict[str, str]:
    firms = {record.dealer for record in records}
    return {firm: name for firm, name in (await desk.classmates()).items() if firm in firms}


def _named(firm: str, name: str) -> str:
    """With the code, as that is what the replies and the blotter show."""
    return f"{clipped(name, max(_NAMED_WIDTH - len(firm) - 1, 4)).rstrip()} {firm}"


def _described(record: DealerRecord) -> str:
    if not record.asked:
        return f"{record.dealer} new"
    wait = "" if record.answer_s is None else f" {record.answer_s:.0f}s"
    return f"{record.dealer} {record.won / record.asked:3.0%}{wait}"
