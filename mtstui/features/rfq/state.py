"""What a desk remembers of its requests."""

from collections.abc import Sequence

from engine.model.rfq import Rfqs, RfqView
from mtstui.desk.desk import Desk
from mtstui.desk.selection import Part


class Habits:
    """What the next ticket opens with."""

    def __init__(self, desk: Desk) -> None:
        self.dealers: list[str] = []  # asked last time
        self.margin_bp = desk.layout.margin_bp


class Selected(Part):
    rfq: int | None = None  # the request that the live pane shows
    results = "all"  # which requests the blotter lists

    @property
    def state(self) -> object:
        return self.rfq

    def point_at(self, row: object) -> None:
        if isinstance(row, RfqView):
            self.rfq = row.id

    def widen(self) -> None:
        self.results = "all"

    def forget(self) -> None:
        self.rfq = None


async def requests(desk: Desk) -> Sequence[RfqView]:
    """Of this market, newest first."""
    return await desk.lists.newest_first(
        (Rfqs, desk.market), lambda since: desk.ask(Rfqs(desk.firm, desk.market, since=since))
    )
