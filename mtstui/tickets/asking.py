"""What every request form shares: choosing whom to ask, and sending."""

from engine.model.negotiation import Proposal, Register
from engine.model.refusal import InputError
from engine.model.rfq import DealerRecord, Dealers, RequestQuotes
from engine.model.values import Side
from mtstui.desk import Desk
from mtstui.widgets.fields import Choice, Field, TextField, Ticks
from mtstui.widgets.spans import Line, Span

DEALERS_LEGEND = [Span("Each firm's win rate and usual wait include a simulated last month.", "dim")]
SIDES: dict[Side, str] = {"buy": "Buy", "sell": "Sell"}
_USUAL_COUNT = 4


async def dealers_field(desk: Desk) -> Ticks:
    """Each with its hit rate and its usual wait. Ticked are those asked last time, or else the best."""
    records = sorted(await desk.ask(Dealers(desk.firm, desk.market)), key=lambda r: -r.won / max(r.asked, 1))
    ticked = desk.dealers or [record.dealer for record in records[:_USUAL_COUNT]]
    return Ticks("Ask", {record.dealer: _described(record) for record in records}, ticked, per_line=4)


async def counterparty_field(desk: Desk) -> TextField:
    records = await desk.ask(Dealers(desk.firm, desk.market))
    return Cycling("With", [record.dealer for record in records])


class Cycling(TextField):
    """Free text whose usual values the up and down arrows run through."""

    def __init__(self, label: str, values: list[str], text: str | None = None, width: int = 8) -> None:
        super().__init__(label, next(iter(values), "") if text is None else text, width)
        self._values = values

    def cycle(self, direction: int) -> bool:
        lowered = [value.lower() for value in self._values]
        if self._values:
            at = lowered.index(self.text.lower()) - direction if self.text.lower() in lowered else 0
            self.set(self._values[at % len(self._values)])
        return True


def cycled(field: Field, direction: int) -> bool:
    return isinstance(field, Cycling) and field.cycle(direction)


def yes_or_no(label: str, value: bool, no: str, yes: str) -> Choice[bool]:
    return Choice(label, {False: no, True: yes}, value)


def cleared_field() -> Choice[bool]:
    return yes_or_no("Settle", False, "Bilateral", "Cleared")


async def send_request(desk: Desk, request: RequestQuotes | Register) -> None:
    outcome = await desk.send(request)
    if isinstance(request, RequestQuotes):
        desk.dealers = list(request.dealers)
        # The next y must be for this request, so the cursor may not stay where y answers something else.
        answering = "dealing" in desk.layout.actions or isinstance(desk.selection.row, Proposal)
        await desk.shell.show_pane("rfq", activate=answering)
    elif desk.message.kind == "done":
        desk.say(f"Registration {outcome.id} is sent. It trades when {request.with_} confirms it.", "done")
    desk.selection.rfq = outcome.id


def _described(record: DealerRecord) -> str:
    if not record.asked:
        return f"{record.dealer} new"
    wait = "" if record.answer_s is None else f" {record.answer_s:.0f}s"
    return f"{record.dealer} {record.won / record.asked:3.0%}{wait}"


class SecondLook:
    """Holds back a likely slip once, since a fast typist presses Enter before reading the preview."""

    def __init__(self) -> None:
        self._doubted: object = None

    def check(self, typed: object, doubt: str) -> None:
        if doubt and typed != self._doubted:
            self._doubted = typed
            raise InputError(f"{doubt} Press Enter again to send it anyway.")


def warning(text: str) -> list[Line]:
    return [[Span(text, "warn")]] if text else []
