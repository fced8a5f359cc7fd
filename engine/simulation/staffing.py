"""Which desks have a person at them."""

from datetime import datetime

from engine.model.desk import Attend, Attending
from engine.model.values import OPERATOR
from engine.trading.floor import Floor
from engine.trading.ledger import Ledger


class Staffing:
    def __init__(self, ledger: Ledger) -> None:
        self._desks = ledger.table(Attending)

    def since(self, firm: str) -> datetime | None:
        """When the person sat down, or None if the desk is empty."""
        desk = self._desks.get(firm)
        return desk.time if desk and desk.market else None


def attend(floor: Floor, command: Attend) -> None:
    if command.market is not None:
        market = floor.market(command.market)
        if command.by != OPERATOR:
            market.role_of(command.by)
    before = floor.ledger.table(Attending).get(command.by)
    if before and before.market is None and command.market is None:
        return  # its record keeps the time at which the desk was left
    earlier = tuple(code for code in (before.sat_at if before else ()) if code != command.market)
    floor.ledger.record(Attending(floor.ledger.now, command.by, command.market, earlier))
