"""Steering market time."""

from mtstui.actions.registry import action
from mtstui.desk import Desk
from mtstui.tickets.prompts import JumpPrompt

SPEEDS = (0.25, 0.5, 1, 2, 5, 10, 30, 60, 120, 300, 600)


@action("Pause", "Pause or resume the market")
async def pause(desk: Desk) -> None:
    pace = desk.client.pace
    await desk.steer(paused=bool(pace.jump) or not pace.paused, jump=None)


@action("Faster", "Run the market faster")
async def faster(desk: Desk) -> None:
    pace = desk.client.pace
    await desk.steer(speed=next((speed for speed in SPEEDS if speed > pace.speed), pace.speed), paused=False)


@action("Slower", "Run the market slower")
async def slower(desk: Desk) -> None:
    pace = desk.client.pace
    await desk.steer(speed=next((speed for speed in reversed(SPEEDS) if speed < pace.speed), pace.speed))


@action("Next phase", "Jump to the next phase")
async def next_phase(desk: Desk) -> None:
    await desk.steer(jump=(desk.now, desk.status.until))


@action("Jump", "Jump to a time")
async def jump(desk: Desk) -> None:
    await desk.shell.open_dialog(JumpPrompt(desk))
