"""The operator's watch on the markets: all at a glance, alerts, breakers, the register and the audit trail."""

from collections.abc import Hashable, Sequence
from datetime import datetime

from engine.model.supervision import (
    Alert,
    Audit,
    AuditEntry,
    BreakerLine,
    Breakers,
    Incident,
    MarketLine,
    RegisterLine,
    Supervise,
    TodaysTrades,
)
from engine.model.trades import RepoTrade
from engine.model.wording import counted
from mtstui import formats
from mtstui.desk.names import clipped_terms
from mtstui.desk.pane import TablePane, bond_column, no_bonds, pane, time_column, view_title
from mtstui.features.risk.trade_details import trade_details
from mtstui.widgets.dialog import Dialog, fact_sheet
from mtstui.widgets.grid import Column
from mtstui.widgets.spans import Span


@pane("markets")
class MarketsPane(TablePane[MarketLine]):
    heading = "Markets"
    empty = "This session has no market."
    ticking = True
    default_action = "attend_to"

    def key(self, row: MarketLine) -> Hashable:
        return row.market

    def columns(self) -> Sequence[Column[MarketLine]]:
        desk = self.desk

        def phase(row: MarketLine) -> Span:
            return Span(row.flags[0].upper(), "down") if row.flags else Span(row.phase)

        return [
            Column("Market", 20, lambda row: row.name, left=True),
            Column("Phase", 11, phase, left=True),
            Column("For", 5, lambda row: Span(formats.countdown(row.until - desk.now), "dim"), optional=1),
            Column("Trades", 6, lambda row: f"{row.trades:,}", lambda row: row.trades),
            Column("In euros", 8, lambda row: f"{row.volume / 1e6:,.0f}m", lambda row: row.volume),
            Column("Quotes", 6, lambda row: str(row.quotes or ""), lambda row: row.quotes),
            Column("RFQs", 4, lambda row: str(row.requests or ""), optional=2),
            Column("Halts", 5, lambda row: Span(str(row.halts or ""), "down"), lambda row: row.halts),
            Column("Cases", 5, lambda row: Span(str(row.cases or ""), "warn"), lambda row: row.cases),
        ]

    async def rows(self) -> Sequence[MarketLine]:
        self.label(self.heading, f"the other pages show {self.desk.status.name}")
        return (await self.desk.ask(Supervise(self.desk.firm))).markets


@pane("alerts")
class AlertsPane(TablePane[Alert]):
    heading = "Alerts"
    empty = "All is quiet. Halts, cases and breaches show here. Press > to speed the day up."
    newest_first = ticking = True
    default_action = "attend_to"

    def key(self, row: Alert) -> Hashable:
        return row.kind, row.market, row.subject

    def columns(self) -> Sequence[Column[Alert]]:
        desk = self.desk

        def left(row: Alert) -> Span:
            if row.due is None:
                return Span("")
            return Span(formats.countdown(row.due - desk.now)) if row.due > desk.now else Span("now", "down")

        def market(row: Alert) -> Span:
            return Span(desk.markets[row.market].name if row.market else "", "dim")

        return [
            Column("What", 40, lambda row: Span(row.text, "warn"), left=True, grow=True),
            Column("Market", 20, market, market, left=True),
            Column("Due in", 6, left, lambda row: row.due),
        ]

    async def rows(self) -> Sequence[Alert]:
        alerts = (await self.desk.ask(Supervise(self.desk.firm))).alerts
        self.label(self.heading, "Enter goes to it" if alerts else "")
        return sorted(alerts, key=lambda alert: (alert.due is None, alert.due))


@pane("breakers")
class BreakersPane(TablePane[BreakerLine]):
    heading = "Circuit breakers"
    keyed_by_bond = True

    def columns(self) -> Sequence[Column[BreakerLine]]:
        def state(row: BreakerLine) -> Span:
            if row.halted:
                # The other causes say by themselves that trading has stopped.
                return Span(f"■ {'halted: ' * (row.halted in ('operator', 'incident'))}{row.halted}", "down")
            return Span("grey market", "warn") if row.grey else Span("trading", "dim")

        def moved(row: BreakerLine) -> Span:
            return Span(formats.number(row.moved_percent, 2, True), formats.sign_tone(row.moved_percent))

        return [
            bond_column(self.desk),
            Column("State", 19, state, lambda row: row.halted, left=True),
            Column("Last ", 8, lambda row: formats.price(row.last), flash=True),
            Column("Reference", 9, lambda row: formats.number(row.static_reference, 3)),
            Column("Move%", 6, moved, lambda row: row.moved_percent and abs(row.moved_percent)),
            Column("Static", 6, lambda row: Span(formats.number(row.static, 2), "dim")),
            Column("Dyn.", 5, lambda row: Span(formats.number(row.dynamic, 2), "dim")),
            Column("Trades", 6, lambda row: str(row.trades or ""), lambda row: row.trades, optional=1),
        ]

    async def rows(self) -> Sequence[BreakerLine]:
        desk = self.desk
        lines = await desk.ask(Breakers(desk.firm, desk.market))
        usual = (await desk.rules()).get("breakers.static_percent")
        units = "thresholds in percent" + " · the usual ones are assumed" * bool(
            usual and usual.citation.assumed
        )
        guarded = any(line.static for line in lines)
        self.label(
            view_title(desk, self.heading),
            units if guarded else "no breakers on this market",
        )
        in_view = desk.isins_in_view()
        return [line for line in lines if line.isin in in_view]

    def empty_text(self) -> str:
        return no_bonds(self.desk)


@pane("register")
class RegisterPane(TablePane[RegisterLine]):
    heading = "Trade register"
    empty = "No trade on this market today. Press m for the next market."
    newest_first = True
    _incident: Incident | None = None

    def key(self, row: RegisterLine) -> Hashable:
        return row.trade.id

    async def details(self, row: RegisterLine) -> Dialog:
        return await trade_details(self.desk, row.trade)

    def columns(self) -> Sequence[Column[RegisterLine]]:
        desk = self.desk

        def subject(row: RegisterLine) -> str:
            trade = row.trade
            return (
                desk.names.contract(trade.contract)
                if isinstance(trade, RepoTrade)
                else desk.names.bond(trade.isin)
            )

        def level(row: RegisterLine) -> str:
            trade = row.trade
            return (
                f"{formats.number(trade.rate, 3)}%"
                if isinstance(trade, RepoTrade)
                else formats.price(trade.price)
            )

        def status(row: RegisterLine) -> Span:
            if row.to_cancel:
                return Span("TO CANCEL", "down")
            if isinstance(row.trade, RepoTrade) and row.trade.overdue and row.trade.unallocated:
                return Span("overdue", "down")
            return Span(row.trade.status, "dim" if row.trade.status == "active" else "warn")

        return [
            Column(
                "No.", 5, lambda row: Span(str(row.trade.id), "dim"), lambda row: row.trade.id, optional=1
            ),
            Column("Time", 8, lambda row: Span(f"{row.trade.time:%H:%M:%S}", "dim"), left=True),
            Column("Size", 7, lambda row: formats.millions(row.trade.size), lambda row: row.trade.size),
            Column("In", 21, subject, subject, left=True, wants=32, clip=clipped_terms),
            Column("Level ", 8, level),
            Column("Buyer", 5, lambda row: row.trade.buyer, lambda row: row.trade.buyer, left=True),
            Column("Seller", 6, lambda row: row.trade.seller, lambda row: row.trade.seller, left=True),
            Column("Status", 9, status, status, left=True),
        ]

    async def rows(self) -> Sequence[RegisterLine]:
        desk = self.desk

        async def ask(since: datetime | None) -> list[RegisterLine]:
            return (await desk.ask(TodaysTrades(desk.firm, desk.market, since))).lines[::-1]

        incident = (await desk.ask(TodaysTrades(desk.firm, desk.market, desk.now))).incident
        if incident != self._incident:  # it marks trades without changing them
            self._incident = incident
            desk.lists.forget((TodaysTrades, desk.market))
        lines = await desk.lists.newest_first((TodaysTrades, desk.market), ask, self.key)
        if incident:
            until = f"{incident.until:%H:%M:%S}" if incident.until else "now"
            marked = counted(sum(line.to_cancel for line in lines), "trade")
            then = "k spares or adds one, K cancels them" if incident.until else "I ends the incident"
            self.label(f"Incident from {incident.since:%H:%M:%S} to {until}", f"{marked} to cancel · {then}")
        else:
            self.label(self.heading, f"{counted(len(lines), 'trade')} today")
        return lines


@pane("audit")
class AuditPane(TablePane[AuditEntry]):
    heading = "Audit trail"
    empty = "The operator has done nothing yet. Each action shows here with its reason."
    newest_first = True

    async def details(self, row: AuditEntry) -> Dialog:
        when, what = f"{row.time:%a %d %b %Y %H:%M:%S}", row.action.replace("_", " ")
        pairs = [("Time", when), ("Action", what), ("Details", row.details), ("Reason", row.reason)]
        return fact_sheet(f"Audit entry {row.id}", pairs)

    def columns(self) -> Sequence[Column[AuditEntry]]:
        return [
            time_column(self.desk),
            Column("Action", 15, lambda row: row.action.replace("_", " "), lambda row: row.action, left=True),
            Column("About", 22, self._about, left=True),
            Column("Reason", 28, lambda row: row.reason, left=True, grow=True),
        ]

    def _about(self, row: AuditEntry) -> str:
        """The firm, bond, trade or case, and otherwise the market. `i` has the rest."""
        parts = [row.participant, self.desk.names.bond(row.isin or "")]
        parts += [f"{word} {number}" for word, number in (("no.", row.case), ("trade", row.trade)) if number]
        market = self.desk.markets.get(row.market or "")
        return " ".join(filter(None, parts)) or (market.name if market else row.details)

    async def rows(self) -> Sequence[AuditEntry]:
        desk = self.desk
        return await desk.lists.newest_first(Audit, lambda since: desk.ask(Audit(desk.firm, since)))
