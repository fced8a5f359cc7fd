"""A desk program's entry in the register of algorithms (EBM 3.3)."""

from collections.abc import Iterable

from msgspec.structs import replace

from engine.model.desk import AutoQuoteSet, AutoRespondSet, PageStreamSet
from engine.model.membership import RegisterAlgorithm
from engine.venue import Venue


class Licence:
    def __init__(self, venue: Venue, name: str) -> None:
        self._venue = venue
        self._register = venue.supervision.algorithms
        self._name = name

    def check(self, firm: str) -> None:
        """Raises the register's own refusal if the certificate has been withdrawn."""
        if self._register.barred(firm, self._name):
            self.take_out(firm)

    def take_out(self, firm: str) -> None:
        self._register.register(RegisterAlgorithm(firm, self._name, tested=True))

    def stop_lapsed(
        self, running: Iterable[AutoQuoteSet | AutoRespondSet | PageStreamSet], **off: object
    ) -> None:
        """Records `off` on the settings of each firm that may not run the program, and tells it once."""
        ledger = self._venue.ledger
        lapsed = [setting for setting in running if self._lapsed(setting.owner)]
        for setting in lapsed:
            ledger.record(replace(setting, time=ledger.now, **off))
        for firm in dict.fromkeys(setting.owner for setting in lapsed):
            self._tell_stopped(firm)

    def _lapsed(self, firm: str) -> bool:
        return firm in self._venue.floor.barred or self._register.barred(firm, self._name)

    def _tell_stopped(self, firm: str) -> None:
        why = "your firm may not trade" if firm in self._venue.floor.barred else "it is no longer certified"
        self._venue.ledger.notify(
            firm, f"The {self._name.lower()} has stopped, as {why}. Start it again once that is lifted."
        )
