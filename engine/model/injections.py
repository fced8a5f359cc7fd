"""What an instructor can make happen in a running market."""

from msgspec import field

from engine.model.base import Numbered, OperatorCommand, Text
from engine.model.scenario import BasisPoints, Story


class BreakNews(OperatorCommand, frozen=True, tag="news"):
    headline: Text
    moves: dict[str, BasisPoints] = field(default_factory=dict)  # yields, by factor
    reason: Text = ""


class NewsBooked(Numbered, frozen=True, tag="news_booked"):
    """No one sees it: the market hears the headline when the story breaks, a few seconds later."""

    story: Story

    table = sequence = "news_booked"


class CauseFatFinger(OperatorCommand, frozen=True, tag="fat_finger"):
    market: str
    isin: str
    reason: Text = ""
