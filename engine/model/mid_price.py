"""What is said to and by the Mid-Price order book."""

from collections.abc import Hashable
from decimal import Decimal
from typing import Literal

from msgspec.structs import replace

from engine.model.base import Command, Query, Record, View
from engine.model.values import Side

MidOrderType = Literal["fas", "fok"]
MidOrderStatus = Literal["stored", "traded", "killed", "remainder_withdrawn", "withdrawn", "halted", "closed"]


class EnterMidOrder(Command, frozen=True, tag="mid_order"):
    market: str
    isin: str
    side: Side
    price: Decimal
    size: int
    type: MidOrderType
    min_size: int | None = None


class WithdrawMidOrder(Command, frozen=True, tag="mid_withdraw"):
    id: int
    market: str | None = None

    trading = False


class MidOrder(Record, frozen=True, tag="mid_order"):
    """Only its owner and the operator see it."""

    id: int  # each firm has its own series, as gaps in a shared one would count the dark orders
    place: int  # in time, across all firms; never shown
    market: str
    isin: str
    owner: str
    side: Side
    price: Decimal
    size: int
    left: int
    min_size: int
    status: MidOrderStatus

    table = "mid_order"

    @property
    def key(self) -> Hashable:
        return self.owner, self.id

    def shown(self) -> "MidOrder":
        return replace(self, place=0)

    def takes(self, mid: Decimal) -> bool:
        return mid <= self.price if self.side == "buy" else mid >= self.price


class MidOrders(Query[list[MidOrder]], frozen=True, tag="mid_orders"):
    """The sender's of today, oldest first."""

    by: str
    market: str


class MidLine(View, frozen=True):
    isin: str
    mid: Decimal | None
    source: str  # the market that the mid comes from, or why there is none
    min_size: int


class MidPrices(Query[list[MidLine]], frozen=True, tag="mid_prices"):
    by: str
    market: str
    isin: str | None = None
