"""The bots' own pre-trade controls: nothing is sent while the firm is stopped or the bond is halted."""

from collections.abc import Iterator

from engine.model.base import Command
from engine.model.contract import Contract
from engine.model.membership import Algorithm
from engine.model.negotiation import Register, Reply
from engine.model.rfq import AcceptRfq, ExecuteRfq, QuoteRfq, RequestQuotes, Rfq
from engine.model.values import OPERATOR
from engine.trading.floor import Floor


class Controls:
    def __init__(self, floor: Floor) -> None:
        self._floor = floor
        self._requests = floor.ledger.table(Rfq)
        self._decertified: set[str] = set()
        floor.ledger.watch(Algorithm, self._follow)

    def stopped(self, firm: str) -> bool:
        return firm in self._floor.barred or firm in self._decertified

    def allow(self, command: Command) -> bool:
        if not command.trading or command.by == OPERATOR:
            return True
        if self.stopped(command.by):
            return False
        if isinstance(command, RequestQuotes | Register):
            others = command.dealers if isinstance(command, RequestQuotes) else (command.with_,)
            if self._floor.barred.intersection(others):
                return False
        return not self._halted(command)

    def _halted(self, command: Command) -> bool:
        markets = self._floor.markets
        if code := getattr(command, "market", None):
            market = markets[code]
            return bool(market.halts) and any(map(market.halt_on, _subjects(command)))
        if isinstance(command, QuoteRfq | ExecuteRfq | AcceptRfq | Reply):
            rfq = self._requests.get(command.id if isinstance(command, Reply) else command.rfq)
            return rfq is not None and any(markets[rfq.market].halt_on(leg.subject) for leg in rfq.legs)
        return False

    def _follow(self, old: Algorithm | None, algorithm: Algorithm) -> None:
        if old or not algorithm.certified:
            register = self._floor.ledger.table(Algorithm).values()
            self._decertified = {one.owner for one in register if not one.certified}


def _subjects(command: Command) -> Iterator[str]:
    for part in command.legs if isinstance(command, RequestQuotes) else [command]:
        contract: Contract | None = getattr(part, "contract", None)
        yield contract.collateral if contract else getattr(part, "isin", "")
