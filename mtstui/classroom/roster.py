"""Who is in the class, from a number or from the instructor's table."""

from pathlib import Path

from mtstui.classroom.opening import USUAL_SEATS
from mtstui.classroom.seating import Trainee


def wanted_trainees(
    seats: int | None, roster: Path | None, role: str | None, market: str | None
) -> list[Trainee] | None:
    """None if nothing was said, so that a saved class keeps its seats."""
    if not (seats or role or market):
        return None
    return [Trainee(role=role, market=market)] * (seats or USUAL_SEATS)
