"""The limit on messages per participant and second (EBM 4.1)."""

from datetime import datetime

from engine.model.refusal import Refusal
from engine.rulebooks.schema import Figure


class Throttle:
    """Only accepted messages count, since a refusal changes nothing."""

    def __init__(self) -> None:
        self.counts: dict[str, int] = {}

    def refusal(self, limit: Figure[int]) -> Refusal:
        message = (
            f"You have sent {limit.value:,} messages in this second. Wait for the next, or pull all quotes."
        )
        return Refusal("limit", limit, message)

    def move(self, since: datetime, to: datetime) -> None:
        if self.counts and since.replace(microsecond=0) != to.replace(microsecond=0):
            self.counts.clear()
