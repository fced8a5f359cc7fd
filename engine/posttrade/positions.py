"""Each firm's holdings across all markets, at average cost. P&L is on clean prices, plus repo interest."""

from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from itertools import islice

from engine.bonds.bond import Bond
from engine.bonds.calendar import DAY
from engine.model.trades import Portfolio, Position, RepoTrade, Totals, Trade
from engine.model.values import cents, rounded
from engine.posttrade.marks import Marks
from engine.posttrade.repo_cash import earned
from engine.trading.floor import Floor


class Holding:
    """One firm's trades in one bond."""

    __slots__ = ("_average", "_costed", "_fills", "_held", "_realised", "nominal")

    def __init__(self) -> None:
        self.nominal = 0
        self._fills: dict[int, Trade] = {}  # by id, negated for a sale: a Prime can be on both sides
        self._costed = self._held = 0  # how many fills the costs cover, and their nominal
        self._average = self._realised = Decimal(0)

    def put(self, trade: Trade, sign: int) -> None:
        signed_id = sign * trade.id
        if old := self._fills.get(signed_id):
            self.nominal -= sign * _standing(old)
            self._costed, self._held, self._average, self._realised = 0, 0, Decimal(0), Decimal(0)
        self._fills[signed_id] = trade
        if trade.status == "active":
            self.nominal += sign * trade.size

    def costed(self) -> tuple[Decimal, Decimal]:
        """The average price of what is held, and the gain already taken, in price × nominal."""
        uncosted = islice(reversed(self._fills.items()), len(self._fills) - self._costed)
        for signed_id, trade in reversed(list(uncosted)):
            held, size = self._held, _standing(trade) if signed_id > 0 else -_standing(trade)
            closed = max(-abs(held), min(abs(held), size)) if held * size < 0 else 0
            self._realised += closed * (self._average - trade.price)
            if opened := size - closed:
                self._average = (self._average * (held + closed) + trade.price * opened) / (held + size)
            self._held += size
        self._costed = len(self._fills)
        return self._average, self._realised


def _standing(trade: Trade) -> int:
    return trade.size if trade.status == "active" else 0


class Holdings:
    def __init__(self, floor: Floor, marks: Marks) -> None:
        self._floor = floor
        self._marks = marks
        self._holdings: defaultdict[str, defaultdict[str, Holding]] = defaultdict(
            lambda: defaultdict(Holding)
        )
        floor.ledger.watch(Trade, self._follow)

    def nominal(self, firm: str, isin: str) -> int:
        holding = self._holdings[firm].get(isin)
        return holding.nominal if holding else 0

    def portfolio(self, firm: str, repos: Iterable[RepoTrade]) -> Portfolio:
        bonds = self._floor.bonds
        positions = [
            self._position(firm, bonds[isin], holding) for isin, holding in self._holdings[firm].items()
        ]
        totals: dict[str, Totals] = {}
        today, parts = self._floor.ledger.now.date(), [(p.currency, p.pnl, p.bpv) for p in positions]
        for currency, pnl, bpv in parts + [(r.currency, earned(firm, r, today), Decimal(0)) for r in repos]:
            total = totals.get(currency, Totals(Decimal(0), Decimal(0)))
            totals[currency] = Totals(total.pnl + pnl, total.bpv + bpv)
        return Portfolio(positions, totals)

    def _position(self, firm: str, bond: Bond, holding: Holding) -> Position:
        spot = bond.settlement_date(self._floor.ledger.now.date())
        valuation = bond.valuation(min(spot, bond.maturity - DAY))
        mark, nominal, scale = self._marks.mark(bond.isin, firm), holding.nominal, valuation.index_ratio / 100
        average, gain = holding.costed()
        realised, unrealised = cents(gain * scale), cents(nominal * (mark - average) * scale)
        bpv = (
            Decimal(bond.rate_bpv(valuation.settlement, mark)) / 100 * nominal * scale
            if spot < bond.maturity
            else Decimal(0)
        )
        return Position(
            isin=bond.isin,
            currency=bond.currency,
            nominal=nominal,
            average_price=rounded(average, 5) if nominal else None,
            mark=mark,
            realised=realised,
            unrealised=unrealised,
            pnl=realised + unrealised,
            bpv=cents(bpv),
        )

    def _follow(self, _: Trade | None, trade: Trade) -> None:
        self._holdings[trade.buyer][trade.isin].put(trade, 1)
        self._holdings[trade.seller][trade.isin].put(trade, -1)
        if trade.buyer_client:
            self._holdings[trade.buyer_client][trade.isin].put(trade, 1)
        if trade.seller_client:
            self._holdings[trade.seller_client][trade.isin].put(trade, -1)
