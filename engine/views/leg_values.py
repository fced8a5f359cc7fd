"""Where the market is for each leg of a request, from what the firm can see. In cash that is its mark."""

from decimal import Decimal

from engine.model.contract import DatedContract
from engine.model.desk import LegValue, LegValues
from engine.model.repo import Rates
from engine.model.rfq import Leg
from engine.model.values import rounded
from engine.posttrade.marks import Marks
from engine.trading.floor import Floor
from engine.trading.market import Market
from engine.views.repo import RepoViews

_RATE_PER_BP = Decimal("0.01")


class LegValuation:
    def __init__(self, floor: Floor, marks: Marks, repo: RepoViews) -> None:
        self._floor = floor
        self._marks = marks
        self._repo = repo

    def values(self, query: LegValues) -> list[LegValue]:
        market = self._floor.viewed(query.by, query.market)
        return [
            LegValue(self._rate(query.by, market, leg.contract), _RATE_PER_BP)
            if leg.contract
            else self._price(query.by, market, leg)
            for leg in query.legs
        ]

    def _price(self, by: str, market: Market, leg: Leg) -> LegValue:
        listing = market.listing(leg.isin or "")
        if listing.matured:
            return LegValue(None, Decimal(0))
        mid = self._marks.mark(listing.isin, by)
        return LegValue(mid, rounded(listing.valuation.bpv(mid) / 100, 6))

    def _rate(self, by: str, market: Market, contract: DatedContract) -> Decimal | None:
        """Failing the contract's own mid: the same collateral, else its country's basket, for the nearest end."""
        if (mid := self._repo.mid(by, contract)) is not None:
            return mid
        baskets = [
            basket.code for basket in self._floor.universe.baskets if contract.collateral in basket.isins
        ]
        quoted = [line for line in self._repo.rates(Rates(by, market.code)) if line.bid and line.ask]
        for collateral in (contract.collateral, *baskets):
            if lines := [line for line in quoted if line.contract.collateral == collateral]:
                nearest = min(lines, key=lambda line: abs((line.contract.end - contract.end).days))
                assert nearest.bid and nearest.ask
                return (nearest.bid[0] + nearest.ask[0]) / 2
        return None
