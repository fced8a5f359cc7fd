"""Changing a trade after the fact. It stays in the register, and all that derives from it follows."""

from collections.abc import Callable
from decimal import Decimal

from msgspec.structs import replace

from engine.model.trades import RepoTrade, Trade
from engine.posttrade.marks import Marks
from engine.trading.floor import Floor

STANDING = ("active", "pending")


class Corrections:
    def __init__(self, floor: Floor, marks: Marks) -> None:
        self._floor = floor
        self._marks = marks
        self.on_cancel: list[Callable[[Trade], None]] = []

    def cancel(self, trade: Trade | RepoTrade) -> None:
        changed = replace(trade, status="cancelled", revised=self._floor.ledger.now)
        self._record(replace(changed, awaiting=None) if isinstance(changed, RepoTrade) else changed)
        if isinstance(trade, Trade):
            for act in self.on_cancel:
                act(trade)

    def reprice(self, trade: Trade, price: Decimal) -> None:
        amount = self._floor.bonds[trade.isin].valuation(trade.settlement_date).amount(price, trade.size)
        original, now = trade.original_price or trade.price, self._floor.ledger.now
        self._record(replace(trade, price=price, amount=amount, original_price=original, revised=now))

    def _record(self, trade: Trade | RepoTrade) -> None:
        self._floor.ledger.record(trade)
        if isinstance(trade, Trade):
            self._marks.correct_close(trade)
