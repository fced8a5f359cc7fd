"""Going to whatever waits for the user, on any desk."""

from engine.model.negotiation import Waiting
from engine.model.rfq import Rfqs
from mtstui.desk.actions import action
from mtstui.desk.desk import Desk
from mtstui.features.cancellation.actions import go_to_case
from mtstui.features.rfq.state import Selected


@action("Go", "Go to what is waiting for you")
async def go(desk: Desk) -> None:
    tasks = await desk.ask(Waiting(desk.firm))
    if not tasks:
        desk.say("Nothing is waiting for you.")
        return
    task = tasks[0]
    if task.kind == "cancellation":
        await go_to_case(desk, task.id)
    elif task.kind == "abuse":
        desk.selection.seek = "abuse", task.id
        await desk.shell.show_pane("abuse")
    elif task.market != desk.market:
        desk.say(f"That is on {desk.markets[task.market].name}. Press r to go to a desk there.")
    elif task.kind == "rfq" and await _is_own_request(desk, task.id):
        await desk.shell.show_pane("rfq")
        desk.selection.part(Selected).rfq = task.id
    else:
        for pane in ("repos",) if task.kind == "allocation" else ("inbox", "proposals"):
            if await desk.shell.show_pane(pane):
                desk.selection.seek = task.id
                break


async def _is_own_request(desk: Desk, rfq_id: int) -> bool:
    return any(
        rfq.id == rfq_id and rfq.requester == desk.firm for rfq in await desk.ask(Rfqs(desk.firm, live=True))
    )
