"""The line that keeps a scenario's score in view on every page."""

from datetime import timedelta

from engine.model.scenario import ScenarioProgress, ScenarioReport
from mtstui.desk import Desk
from mtstui.scorecard import summary
from mtstui.widgets.lines import Lines

_JUST_BEGUN = timedelta(seconds=1)


class ScenarioBar(Lines):
    def __init__(self, desk: Desk) -> None:
        super().__init__("scenario", raised=True)
        self.styles.height, self.display = 1, False
        self._desk = desk
        self._report: ScenarioReport | None = None

    async def update(self) -> None:
        desk, first = self._desk, self._report is None
        self._report = report = await desk.ask(ScenarioProgress(desk.firm))
        if report and first:
            self.display = True
            if desk.now - report.start < _JUST_BEGUN:
                await desk.shell.run_action_named("scenario")
        self.redraw()

    def redraw(self) -> None:
        if self._report:
            self.show([summary(self._desk, self._report, self.app.size.width)])
