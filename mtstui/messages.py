"""Events in plain words, for the message line and the log."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import TYPE_CHECKING

from engine.model.base import Event
from engine.model.book import OwnQuote, OwnSide
from engine.model.market import Notice, PhaseStarted
from engine.model.refusal import Citation
from engine.model.trades import Trade
from engine.model.values import CCP
from engine.model.wording import size_text

if TYPE_CHECKING:
    from mtstui.desk import Desk

# A symbol and a tone for each kind, so that colour is never the only signal.
KINDS = {
    "refusal": ("✗", "down"),
    "notice": ("!", "warn"),
    "news": ("◆", "warn"),
    "trade": ("✓", "up"),
    "done": ("✓", ""),
    "phase": ("●", "key"),
    "tip": ("›", ""),
}
_PHASES = {
    "pre_market": "Quotes may be prepared, and each firm sees only its own.",
    "offer": "Orders trade, but quotes do not match each other yet.",
    "open": "Everything trades.",
    "split_definition": "Trades may still be split across accounts; nothing else is possible.",
    "closed": "All quotes are cancelled. Press n for the next day.",
}


@dataclass
class Message:
    time: datetime
    kind: str
    text: str
    citation: Citation | None = None
    isin: str = ""
    logged: bool = True
    number: int = 0

    @property
    def full_text(self) -> str:
        return (
            f"{self.text} ({self.citation.source})" if self.citation and self.citation.is_rule else self.text
        )


def describe(desk: "Desk", event: Event) -> Message | None:
    match event:
        case Notice():
            return Message(event.time, event.kind, event.message, event.citation)
        case Trade():
            return Message(event.time, "trade", _trade(desk, event), isin=event.isin)
        case PhaseStarted() if event.market == desk.market:
            name = desk.status.phase_names[event.phase]
            return Message(event.time, "phase", f"{name}. {_PHASES[event.phase]}")
        case OwnQuote(status="entered"):
            text = f"Quoting {desk.name(event.isin)}: {_side('bid', event.bid)}, {_side('ask', event.ask)}."
            return Message(event.time, "done", text, logged=False)
        case OwnQuote(status="withdrawn"):
            return Message(event.time, "done", f"Pulled your quote on {desk.name(event.isin)}.", logged=False)
    return None


def headline(messages: Sequence[Message], own_doing: bool) -> Message | None:
    """One message for the line at the bottom. Quote updates show only when the user has just made them."""
    messages = [message for message in messages if message.logged or own_doing]
    if not messages:
        return None
    cited = next((message for message in reversed(messages) if message.citation), None)
    trades = [message for message in messages if message.kind == "trade"]
    if not trades or not (own_doing or messages[-1].time == trades[0].time):
        return cited if cited and own_doing else messages[-1]
    text = trades[-1].text if len(trades) == 1 else f"{len(trades)} trades, the last: {trades[-1].text}"
    if cited:
        return replace(cited, text=f"{text} {cited.text}")
    return replace(trades[-1], text=text)


def _trade(desk: "Desk", trade: Trade) -> str:
    bought = trade.buyer == desk.firm
    other = trade.seller if bought else trade.buyer
    return (
        f"{'Bought' if bought else 'Sold'} {size_text(trade.size)} {desk.name(trade.isin)} at {trade.price} "
        f"{'from' if bought else 'to'} {'the CCP' if other == CCP else other}."
    )


def _side(name: str, side: OwnSide | None) -> str:
    return f"{name} {size_text(side.size)} at {side.price}" if side else f"no {name}"
