"""Par for a Prime."""

from datetime import datetime

from engine.model.prime import Credit, SetCreditLine
from engine.model.values import MILLION
from engine.simulation.scoring.par.policy import Policy

_HEADROOM = 5 * MILLION
_EVERY_MINUTES = 5


class Lending(Policy):
    about = "sets each client's line, every five minutes, 5m above what it has used"

    def look(self, now: datetime) -> None:
        if not (now - self.shift.since).total_seconds() % (60 * _EVERY_MINUTES):
            for line in self.ask(Credit(self.firm)):
                self.send(SetCreditLine(self.firm, line.client, line.traded + line.resting + _HEADROOM))
