"""The desk's repos, and the cash that they move."""

from collections.abc import Sequence
from datetime import date, datetime

from engine.model.repo import LadderStep, OpenRepo, Repos
from mtstui import formats
from mtstui.desk.desk import Desk
from mtstui.desk.names import clipped_terms
from mtstui.desk.pane import TablePane, pane
from mtstui.features.repo.details import repo_facts
from mtstui.widgets.dialog import Dialog, fact_sheet
from mtstui.widgets.grid import Column
from mtstui.widgets.spans import Line, Span

_STAGE_TONES = {"failed": "down", "open": "up", "pending": "warn", "void": "down", "forward": ""}


@pane("repos")
class ReposPane(TablePane[OpenRepo]):
    heading = "Repos"
    empty = "No repos yet. Each one shows here until it matures, and after."
    newest_first = ticking = True

    def key(self, row: OpenRepo) -> int:
        return row.trade.id

    async def details(self, row: OpenRepo) -> Dialog:
        return fact_sheet(f"Repo {row.trade.id}", repo_facts(self.desk, row.trade))

    def columns(self) -> Sequence[Column[OpenRepo]]:
        desk = self.desk

        def way(row: OpenRepo) -> Span:
            return Span("lend", "bid") if row.trade.buyer == desk.firm else Span("borrow", "ask")

        def stage(row: OpenRepo) -> Span:
            trade = row.trade
            if trade.unallocated and trade.seller == desk.firm and trade.allocate_by and not trade.awaiting:
                left = "now" if trade.overdue else formats.countdown(trade.allocate_by - desk.now)
                return Span(f"allocate {left}", "down" if trade.overdue else "key")
            return Span(row.stage, _STAGE_TONES.get(row.stage, "dim"))

        return [
            Column(
                "No.", 5, lambda row: Span(str(row.trade.id), "dim"), lambda row: row.trade.id, optional=5
            ),
            Column("You", 6, way, left=True),
            Column(
                "Cash",
                13,
                lambda row: formats.number(row.trade.start_cash, 0),
                lambda row: row.trade.start_cash,
            ),
            Column(
                "Against",
                13,
                lambda row: desk.names.contract(row.trade.contract),
                left=True,
                grow=True,
                wants=18,
                clip=clipped_terms,
            ),
            Column(
                "Rate",
                6,
                lambda row: formats.number(row.trade.rate, 3),
                lambda row: row.trade.rate,
                optional=1,
            ),
            Column(
                "Start", 7, lambda row: f"{row.trade.start:%d %b}", lambda row: row.trade.start, optional=3
            ),
            Column("End", 7, lambda row: f"{row.trade.end:%d %b}", lambda row: row.trade.end, optional=2),
            Column(
                "Interest",
                12,
                lambda row: formats.number(row.trade.interest, 2),
                lambda row: row.trade.interest,
                optional=6,
            ),
            Column(
                "With",
                4,
                lambda row: row.trade.other_side(desk.firm),
                left=True,
                optional=4,
            ),
            Column("Stage", 14, stage, lambda row: row.stage, left=True),
        ]

    async def rows(self) -> Sequence[OpenRepo]:
        async def ask(since: datetime | None) -> list[OpenRepo]:
            return (await self.desk.ask(Repos(self.desk.firm, since))).repos

        repos = await self.desk.lists.newest_first(Repos, ask, self.key)
        waiting = any(repo.trade.unallocated and repo.trade.seller == self.desk.firm for repo in repos)
        self.label(
            self.heading,
            "m allocates: it names the bonds for a GC trade"
            if waiting
            else "Enter shows the cash flows"
            if repos
            else "",
        )
        return repos


@pane("ladder")
class LadderPane(TablePane[LadderStep]):
    heading = "Cash ladder"
    empty = "Cash in and out by date will show here, from your first repo."
    default_action = ""

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        day, _, _, balance = self._gross = self.grid.columns
        net = Column[LadderStep]("Net", 14, lambda row: formats.money(row.cash_in - row.cash_out), optional=1)
        self._net = day, net, balance

    def key(self, row: LadderStep) -> date:
        return row.day

    def content(self, width: int, height: int) -> Sequence[Line]:
        """Cash in without cash out would not add up to the balance, so a narrow pane nets them."""
        self.grid.columns = self._gross
        if len(self.grid.shown_columns(width)) < len(self._gross):
            self.grid.columns = self._net
        return super().content(width, height)

    def columns(self) -> Sequence[Column[LadderStep]]:
        return [
            Column("Date", 10, lambda row: f"{row.day:%a %d %b}", left=True),
            Column("In", 13, lambda row: formats.number(row.cash_in or None, 0), optional=1),
            Column("Out", 13, lambda row: formats.number(row.cash_out or None, 0), optional=1),
            Column(
                "Balance", 14, lambda row: Span(formats.money(row.balance), formats.sign_tone(row.balance))
            ),
        ]

    async def rows(self) -> Sequence[LadderStep]:
        return (await self.desk.ask(Repos(self.desk.firm, self.desk.now))).ladder
