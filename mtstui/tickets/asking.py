"""What every request form shares: choosing whom to ask, and sending."""

from engine.model.negotiation import Register
from engine.model.rfq import DealerRecord, Dealers, RequestQuotes
from mtstui.desk import Desk
from mtstui.widgets.fields import Choice, Field, TextField, Ticks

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


async def send_request(desk: Desk, request: RequestQuotes | Register) -> None:
    outcome = await desk.send(request)
    desk.selection.rfq = outcome.id
    if isinstance(request, RequestQuotes):
        desk.dealers = list(request.dealers)
        await desk.shell.show_pane("rfq", activate=False)


def _described(record: DealerRecord) -> str:
    if not record.asked:
        return f"{record.dealer} new"
    wait = "" if record.answer_s is None else f" {record.answer_s:.0f}s"
    return f"{record.dealer} {record.won / record.asked:3.0%}{wait}"
