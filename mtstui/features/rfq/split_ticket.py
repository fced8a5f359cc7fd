"""Splitting a trade among an End User's accounts."""

from collections.abc import Iterable, Sequence

from engine.model.negotiation import Share, Split
from engine.model.trades import Trade
from engine.model.wording import size_text
from mtstui.desk.desk import Desk
from mtstui.desk.ticket import Ticket, size_field, step_size, typed_size
from mtstui.features.common.shares import SHARE_STEP, balance
from mtstui.typed.numbers import parse_share
from mtstui.widgets.fields import Field, TextField
from mtstui.widgets.spans import Line, Span

_SPARE_ACCOUNTS = ("A", "B", "C")


class SplitTicket(Ticket):
    """What is left goes to the last account with a share now, or else the last of all, whichever is blank."""

    def __init__(self, desk: Desk, trade: Trade, accounts: Sequence[str], booked: Sequence[Share]) -> None:
        self._trade = trade
        self._booked = {share.account: share.size for share in booked}
        names = accounts or dict.fromkeys((*self._booked, *_SPARE_ACCOUNTS))
        self._shares = [size_field(account, self._booked.get(account), "0") for account in names]
        holders = [share for share in self._shares if share.text]
        self._takers = [*holders[-1:], self._shares[-1]]
        self._takers[0].set("")
        title = f"Split trade {trade.id} · {size_text(trade.size)} {desk.names.bond(trade.isin)}"
        super().__init__(desk, title, [[share] for share in self._shares])

    async def preview(self) -> Sequence[Line | str]:
        note = "Type a size, or a share such as 50%. A new split replaces the old, until Split Definition ends today."
        now = [f"Booked now: {_in_words(self._booked.items())}."] if self._booked else []
        return [balance([size for _, size in self._read()], self._trade.size), *now, [Span(note, "dim")]]

    async def submit(self) -> None:
        shares = self._read()
        await self.desk.send(Split(self.desk.firm, self._trade.id, shares))
        self.desk.say(f"Trade {self._trade.id} is split: {_in_words(shares)}.", "done")

    def step(self, field: Field, direction: int) -> bool:
        return isinstance(field, TextField) and step_size(field, direction, SHARE_STEP, SHARE_STEP)

    def _read(self) -> tuple[tuple[str, int], ...]:
        sizes = [
            parse_share(share.text, self._trade.size) if share.text.strip() else 0 for share in self._shares
        ]
        for share in self._takers:
            share.placeholder = "0"
        if taker := next((share for share in self._takers if not share.text.strip()), None):
            sizes[self._shares.index(taker)] = left = max(self._trade.size - sum(sizes), 0)
            taker.placeholder = typed_size(left)
        return tuple((share.label, size) for share, size in zip(self._shares, sizes, strict=True) if size)


def _in_words(shares: Iterable[tuple[str, int]]) -> str:
    return ", ".join(f"{name} {size_text(size)}" for name, size in shares)
