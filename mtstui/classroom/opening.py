"""Starts a class, or takes one up again from its session file."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from engine.model.refusal import InputError
from engine.session import Session
from engine.store.wal import wal_of
from mtstui.classroom.limits import Limits
from mtstui.classroom.room import STORED_PACE, Room
from mtstui.classroom.seating import Trainee, seat_class
from mtstui.classroom.seats import STORED_REGISTER, Register
from mtstui.client.interface import Pace
from mtstui.client.sessions import Start, session_file

USUAL_SEATS = 8


def open_room(
    path: Path | None,
    start: Start,
    trainees: Sequence[Trainee] | None,
    speed: float | None,
    limits: Limits | None = None,
) -> Room:
    """The command that began a class also resumes it, so its options may be given again."""
    wanted = [Trainee()] * USUAL_SEATS if trainees is None else trainees
    seated = None if path and path.exists() else seat_class(start.setup(), wanted)
    with session_file(path) as file:
        session, register = Session.resume(file), file.read(STORED_REGISTER, Register)
        if session is None:
            setup, register = seated or seat_class(start.setup(), wanted)
            _keep_private(file.path)
            session = Session.create(setup, file)
            session.remember(STORED_REGISTER, register)
        elif register is None:
            raise InputError(f"{file.path} is one person's session, not a class. Choose another path.")
        else:
            _check_same(session, register, start, trainees)
        pace = file.read(STORED_PACE, Pace) or Pace()
        if speed is not None:
            pace = Pace(speed or pace.speed, paused=not speed)
        return Room(session, register, pace, limits or Limits())


def _check_same(
    session: Session, register: Register, start: Start, trainees: Sequence[Trainee] | None
) -> None:
    if start == Start() and trainees is None:
        return
    stored = [Trainee(seat.name, seat.role, seat.market, seat.firm) for seat in register.trainees]
    setup, asked = seat_class(start.setup(), stored if trainees is None else trainees)
    if [Trainee(seat.name, seat.role, seat.market, seat.firm) for seat in asked.trainees] != stored:
        differs = f"its own {len(stored)} seats"
    elif start != Start() and setup != session.setup:
        differs = "its own date, time, seed, rules and scenario"
    else:
        return
    raise InputError(
        f"{session.path} already holds a class, which keeps {differs}. "
        "Leave those options out to resume it, or choose another path."
    )


def _keep_private(path: Path) -> None:
    """The session holds the join codes."""
    for part in (path, wal_of(path)):
        with suppress(OSError):
            part.chmod(0o600)
