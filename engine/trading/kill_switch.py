"""Pulling everything that a firm shows, at once."""

from engine.model.book import WithdrawAll
from engine.model.rfq import WithdrawFromRfq
from engine.trading.floor import Floor
from engine.trading.indications import Indications
from engine.trading.quote_register import QuoteRegister
from engine.trading.rfq import RfqMachine


class KillSwitch:
    def __init__(
        self, floor: Floor, quotes: QuoteRegister, indications: Indications, rfqs: RfqMachine
    ) -> None:
        self._floor = floor
        self._quotes = quotes
        self._indications = indications
        self._rfqs = rfqs

    def withdraw_all(self, command: WithdrawAll) -> None:
        by, markets = command.by, list(self._floor.markets.values())
        if command.market is not None:
            markets = [self._floor.market(command.market)]
            markets[0].role_of(by)
        for market in markets:
            self._quotes.withdraw_firm(market, by, "withdrawn")
            self._indications.delete_all(market, by)
            for rfq in list(self._rfqs.live.values()):
                if rfq.market == market.code and by in rfq.answers and rfq.answers[by].levels:
                    self._rfqs.withdraw(WithdrawFromRfq(by, rfq.id))
