"""Settlement instructions. None is stored: each follows from its trade and the clock."""

from datetime import date, datetime
from decimal import Decimal
from typing import Literal

from engine.model.base import Command, Moment, Numbered, Query, View
from engine.model.refusal import Citation

SettlementState = Literal[
    "waiting", "instructed", "settled", "failed", "recycled", "bought_in", "sold_out", "cancelled"
]
LegKind = Literal["trade", "start", "end"]  # a cash trade, or one of a repo's two legs
Sender = Literal["venue", "parties"]

FAILING = ("failed", "recycled")
OPEN = ("waiting", "instructed", *FAILING)


class Instruction(View, frozen=True):
    """One firm's side of one delivery of bonds against cash."""

    reference: str
    trade: int
    leg: LegKind
    market: str
    firm: str
    direction: Literal["receive", "deliver"]  # the bonds
    counterparty: str  # the CCP, if the trade is cleared
    isin: str | None  # None for a basket whose bonds are not named
    basket: str | None
    size: int
    price: Decimal | None
    amount: Decimal
    currency: str
    trade_date: date
    settlement_date: date
    route: Literal["ccp", "bilateral"]
    sent_by: Sender
    state: SettlementState
    since: datetime
    replaces: str | None  # the instruction that was cancelled when the trade was repriced
    depository: str | None = None  # where the market names them

    @property
    def message_type(self) -> str:
        return "MT541" if self.direction == "receive" else "MT543"


class Settlements(Query[list[Instruction]], frozen=True, tag="settlements"):
    """The sender's instructions, oldest trade first. The operator gets both sides of every trade."""

    by: str
    since: Moment | None = None
    after: int = 0  # a trade's id
    limit: int | None = None  # passed only to finish a trade


class SettlementStep(View, frozen=True):
    time: datetime
    state: SettlementState
    reason: str
    citation: Citation


class InstructionDetail(View, frozen=True):
    instruction: Instruction
    steps: list[SettlementStep]  # so far
    message: str | None  # ISO 15022 text; None if nothing has been sent


class ReadInstruction(Query[InstructionDetail], frozen=True, tag="instruction"):
    by: str
    reference: str


class ChooseDepository(Command, frozen=True, tag="depository"):
    market: str
    depository: str

    trading = False


class DepositoryChosen(Numbered, frozen=True, tag="depository"):
    market: str
    firm: str
    depository: str
    from_trade: int

    table = sequence = "depository"


class DepositoryChoice(View, frozen=True):
    offered: tuple[str, ...]
    chosen: str


class Depositories(Query[DepositoryChoice], frozen=True, tag="depositories"):
    by: str
    market: str
