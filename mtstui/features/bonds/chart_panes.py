"""The selected bond's day, and the yield curve."""

from collections.abc import Sequence
from datetime import datetime
from itertools import takewhile
from math import sqrt

from engine.model.book import Best
from engine.model.desk import History
from engine.model.market import ListedBond
from engine.model.trades import Tape
from mtstui.desk.desk import Desk
from mtstui.desk.pane import BondPane, Pane, hint, pane
from mtstui.features.common.trades import cash_trades
from mtstui.widgets.plot import Axis, Chart, Series
from mtstui.widgets.spans import Line

_HOURS = Axis(
    range(6 * 60, 19 * 60, 15),
    lambda minute: f"{int(minute) // 60:02}:{int(minute) % 60:02}",
    (15, 30, 60, 120, 180, 240),
)
# On a square-root scale, so that the crowded short end has room.
_YEARS = Axis(
    [sqrt(years) for years in (10, 2, 30, 5, 20, 1, 15, 3, 7, 40)], lambda root: f"{root * root:.0f}y"
)
_NOT_ON_THE_CURVE = ("cct", "btpei")
_CURVE_EVERY_S = 5


@pane("chart")
class ChartPane(BondPane):
    heading = "Today"

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._chart = Chart(_HOURS)
        self._fetched: object = None

    async def fetch(self, bond: ListedBond) -> None:
        desk = self.desk
        self.label(f"Today · {bond.name}", "simulated mid · trades" + " ▲▼ mine" * (not desk.supervises))
        latest = await desk.ask(Tape(desk.firm, desk.market, bond.isin, 1))
        if (state := (bond.isin, latest, desk.now.replace(second=0, microsecond=0))) == self._fetched:
            return
        self._fetched = state
        prints = await desk.ask(Tape(desk.firm, desk.market, bond.isin, 1_000))
        history = await desk.ask(History(desk.firm, bond.isin))
        made = () if desk.supervises else await cash_trades(desk)
        today = takewhile(lambda trade: trade.time.date() >= desk.now.date(), made)
        own = [trade for trade in today if trade.isin == bond.isin][::-1]
        self._chart = Chart(
            _HOURS,
            Series([(_minute(time), price) for time, price in history], "line"),
            Series([(_minute(t.time), float(t.price)) for t in prints], "dim", "·"),
            Series([(_minute(t.time), float(t.price)) for t in own if t.buyer == desk.firm], "bid", "▲"),
            Series([(_minute(t.time), float(t.price)) for t in own if t.seller == desk.firm], "ask", "▼"),
        )

    def about(self, bond: ListedBond, width: int, height: int) -> Sequence[Line]:
        return self._chart.lines(width, height) or hint(
            "The day's prices will be drawn here as they come.", width
        )


@pane("curve")
class CurvePane(Pane):
    heading = "Yield curve"

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._chart = Chart(_YEARS)
        self._fetched: object = None

    async def update(self) -> None:
        desk = self.desk
        if (
            state := (desk.selection.isin, (desk.now - datetime.min).total_seconds() // _CURVE_EVERY_S)
        ) == self._fetched:
            return
        self._fetched = state
        points = {
            bond.isin: (sqrt(bond.years), float(line.yield_))
            for line in await desk.ask(Best(desk.firm, desk.market))
            if (bond := desk.bonds[line.isin]).instrument.kind not in _NOT_ON_THE_CURVE
        }
        country = desk.names.country(desk.selection.isin)
        home = sorted(point for isin, point in points.items() if desk.names.country(isin) == country)
        others = [point for isin, point in points.items() if desk.names.country(isin) != country]
        selected = [points[desk.selection.isin]] if desk.selection.isin in points else []
        self._chart = Chart(
            _YEARS, Series(others, "dim", "·"), Series(home, "line"), Series(selected, "own", "◆")
        )
        legend = ["mid yields", "· others" if others else "", "◆ selected" if selected else ""]
        self.label(f"Yield curve · {country}", " ".join(filter(None, legend)))

    def content(self, width: int, height: int) -> Sequence[Line]:
        return self._chart.lines(width, height) or hint(
            self.desk.tips.in_pane("There are no fixed-rate bonds to draw. Press r for another market."),
            width,
        )


def _minute(moment: datetime) -> float:
    return moment.hour * 60 + moment.minute + moment.second / 60
