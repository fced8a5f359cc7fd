"""The instructor's view of the class."""

from collections.abc import Hashable, Sequence

from mtstui import formats
from mtstui.client.ops import Leaderboard, SeatLine
from mtstui.desk.pane import Pane, TablePane, hint, pane
from mtstui.features.scenario.score_wording import deduction_lines, score_line
from mtstui.settings.layout import desk_title
from mtstui.widgets.grid import Column
from mtstui.widgets.spans import Line, Span, facts


@pane("leaderboard")
class LeaderboardPane(TablePane[SeatLine]):
    heading = "Leaderboard"
    empty = "This class has no seats."
    default_action = "look"
    ticking = True

    def key(self, row: SeatLine) -> Hashable:
        return row.firm

    def columns(self) -> Sequence[Column[SeatLine]]:
        def pnl(row: SeatLine) -> Span:
            # Other currencies are never added in; the mark says that there are some.
            more = "…" if row.totals.keys() - {"EUR"} else " "
            return Span(formats.money(row.euro.total_pnl) + more, formats.sign_tone(row.euro.total_pnl))

        def commitments(row: SeatLine) -> Span:
            met = row.commitments
            return (
                Span(f"{met.hits}/{met.out_of}", "up" if met.hits == met.out_of else "warn")
                if met
                else Span("")
            )

        def line(row: SeatLine) -> Span:
            if row.question:
                return Span("? asks", "warn")
            return Span("● here", "up") if row.address else Span("○ away" if row.joined else "· never", "dim")

        return [
            Column("#", 2, lambda row: str(row.rank or ""), lambda row: row.rank),
            Column("Trainee", 11, lambda row: row.name, lambda row: row.name.casefold(), left=True, wants=24),
            Column("Firm", 4, lambda row: row.firm, lambda row: row.firm, left=True),
            Column("Desk", 18, lambda row: desk_title(row.role), lambda row: row.role, left=True, optional=1),
            Column("Market", 10, lambda row: row.market, lambda row: row.market, left=True, optional=2),
            Column("Line", 7, line, lambda row: not row.address, left=True),
            Column(
                "Score", 5, lambda row: "" if row.points is None else str(row.points), lambda row: row.points
            ),
            Column("P&L EUR ", 11, pnl, lambda row: row.euro.total_pnl),
            Column(
                "BPV", 8, lambda row: formats.money(row.euro.total_bpv), lambda row: abs(row.euro.total_bpv)
            ),
            Column("Trades", 6, lambda row: f"{row.trades:,}", lambda row: row.trades, flash=True),
            Column("Quoted", 6, commitments, lambda row: row.commitments and row.commitments.hits),
            Column("Refused", 7, lambda row: f"{row.refusals:,}", lambda row: row.refusals, flash=True),
            Column(
                "Last refusal",
                24,
                lambda row: Span(row.last_refusal or "", "dim"),
                left=True,
                optional=3,
                grow=True,
            ),
        ]

    async def rows(self) -> Sequence[SeatLine]:
        lines = await self.desk.ask(Leaderboard(self.desk.firm))
        here = sum(line.address is not None for line in lines)
        self.label(
            f"{self.heading} · {here} of {len(lines)} connected", "Quoted: owed bonds that are on course"
        )
        return lines


@pane("seat")
class SeatPane(Pane):
    heading = "Seat"
    ticking = True
    _seat: SeatLine | None = None

    async def update(self) -> None:
        if isinstance(row := self.desk.selection.row, SeatLine):
            self._seat = row
            self.label(f"{row.name} · {row.firm}", "Enter looks at this desk")

    def content(self, width: int, height: int) -> Sequence[Line]:
        if (seat := self._seat) is None:
            return hint("Pick a seat in the leaderboard.", width)
        results = (
            f"{currency} {formats.money(total.total_pnl)}, BPV {formats.money(total.total_bpv)}"
            for currency, total in seat.totals.items()
        )
        pairs = [
            (" Desk", f"{desk_title(seat.role)} on {self.desk.markets[seat.market].name}"),
            (
                " Line",
                f"connected from {seat.address}" if seat.address else "not connected; # has its slip",
            ),
            (
                " Score",
                " ".join([score_line(seat.score), *deduction_lines(seat.score)])
                if seat.score
                else "none yet",
            ),
            (" P&L", " · ".join(results) or "no position yet"),
            (" Last refusal", seat.last_refusal or "none"),
        ]
        return facts([(" Asks", seat.question), *pairs] if seat.question else pairs, width, 15)
