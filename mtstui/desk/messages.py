"""What the message line and the log show."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime

from engine.model.refusal import Citation
from engine.model.trades import Trade
from engine.model.values import rounded
from engine.model.wording import size_text

# A symbol and a tone for each kind, so that colour is never the only signal.
KINDS = {
    "refusal": ("✗", "down"),
    "notice": ("!", "warn"),
    "news": ("◆", "warn"),
    "request": ("»", "key"),
    "trade": ("✓", "up"),
    "done": ("✓", ""),
    "phase": ("●", "key"),
    "tip": ("›", ""),
}


@dataclass
class Message:
    time: datetime
    kind: str
    text: str
    citation: Citation | None = None
    logged: bool = True
    trade: Trade | None = None
    number: int = 0
    with_fills: bool = False  # it tells of the rest of an order, so that order's fills do not hide it

    @property
    def full_text(self) -> str:
        return (
            f"{self.text} ({self.citation.source})" if self.citation and self.citation.is_rule else self.text
        )


def headline(messages: Sequence[Message], own_doing: bool) -> Message | None:
    """One message for the line at the bottom. Mere confirmations show only when the user has just acted."""
    messages = [message for message in messages if message.logged or own_doing]
    if not messages:
        return None
    together = [message for message in messages if own_doing or message.time == messages[-1].time]
    cited = next((message for message in reversed(together) if message.citation), None)
    trades = [message for message in together if message.kind == "trade"]
    if not trades:
        return cited or messages[-1]
    text = " ".join([_summary(trades), *(message.text for message in together if message.with_fills)])
    if cited is None:
        return replace(trades[-1], text=text)
    # The trade has already named the bond.
    name, _, rest = cited.text.partition(": ")
    return replace(
        cited,
        text=f"{text} {rest[:1].upper()}{rest[1:]}" if rest and name in text else f"{text} {cited.text}",
    )


def _summary(messages: Sequence[Message]) -> str:
    if len(messages) == 1:
        return messages[0].text
    trades = [message.trade for message in messages if message.trade]
    verbs = {message.text.partition(" ")[0] for message in messages}
    if len(trades) < len(messages) or len(verbs) > 1 or len({trade.isin for trade in trades}) > 1:
        return (
            " ".join(message.text for message in messages)
            if len(messages) < 4
            else f"{len(messages)} trades: see the Log."
        )
    size = sum(trade.size for trade in trades)
    average = rounded(sum(trade.price * trade.size for trade in trades) / size, 4).normalize()
    name = messages[0].text.split(" ", 2)[2].partition(" at ")[0]
    return f"{verbs.pop()} {size_text(size)} {name} at an average of {average:f}, in {len(trades)} trades."
