"""Pulling everything at once: what a firm shows, or what rests in halted bonds."""

from engine.model.book import WithdrawAll
from engine.trading.floor import Floor
from engine.trading.indications import Indications
from engine.trading.market import Market
from engine.trading.mid_book import MidBook
from engine.trading.proposals import Proposals
from engine.trading.quote_register import QuoteRegister
from engine.trading.rfq import RfqMachine


class KillSwitch:
    def __init__(
        self,
        floor: Floor,
        quotes: QuoteRegister,
        indications: Indications,
        rfqs: RfqMachine,
        proposals: Proposals,
        mid_book: MidBook,
    ) -> None:
        self._mid_book = mid_book
        self._floor = floor
        self._quotes = quotes
        self._indications = indications
        self._rfqs = rfqs
        self._proposals = proposals

    def withdraw_all(self, command: WithdrawAll) -> None:
        markets = list(self._floor.markets.values())
        if command.market is not None:
            markets = [self._floor.market(command.market)]
            markets[0].role_of(command.by)
        for market in markets:
            for firm in self._floor.with_clients(market, command.by):
                self._pull(market, firm, requests_too=False)
        codes = {market.code for market in markets}
        self._proposals.lapse(
            lambda p: (p.kind, p.sender) == ("registration", command.by) and p.market in codes,
            "it was taken back",
        )

    def clear_firm(self, firm: str) -> None:
        """For a firm that may no longer trade, so that nothing it left behind can."""
        for market in self._floor.markets.values():
            for one in self._floor.with_clients(market, firm):
                self.clear_market(market, one)
        self._proposals.lapse(
            lambda proposal: firm in (proposal.sender, proposal.receiver), f"{firm} may no longer trade"
        )

    def clear_market(self, market: Market, firm: str) -> None:
        self._pull(market, firm, requests_too=True)

    def clear_role(self, market: Market, firm: str) -> None:
        """For a firm whose role has changed, so that nothing begun in the old one can trade."""
        self.clear_market(market, firm)
        self._indications.hide_from(market, firm)
        self._proposals.lapse(
            lambda one: one.market == market.code and firm in (one.sender, one.receiver),
            f"{firm}'s role has changed",
        )

    def clear_halted(self, market: Market) -> None:
        self._mid_book.withdraw_where(
            lambda order: order.market == market.code and market.halt_on(order.isin), "halted"
        )
        self._quotes.withdraw_halted(market)
        self._indications.delete(
            market,
            lambda shown: market.halt_on(shown.contract.collateral if shown.contract else shown.subject),
        )
        self._proposals.lapse(
            lambda proposal: proposal.market == market.code and market.halt_on(proposal.leg.subject),
            "trading was halted",
        )

    def _pull(self, market: Market, firm: str, requests_too: bool) -> None:
        self._quotes.withdraw_firm(market, firm, "withdrawn")
        self._indications.delete(market, lambda shown: shown.dealer == firm)
        self._mid_book.withdraw_where(
            lambda order: (order.market, order.owner) == (market.code, firm), "withdrawn"
        )
        self._rfqs.drop_firm(market, firm, requests_too)
