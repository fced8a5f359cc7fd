"""The kinds of report, and who may have each."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from engine.model.refusal import PROTOCOL, Refusal
from engine.model.reports import Cell, Report, ReportType, ReportTypes, Table
from engine.model.values import OPERATOR
from engine.reports import (
    best_execution,
    commitments,
    debt_office,
    execution,
    settlement,
    splits,
    statistics,
    trades,
    trail,
)
from engine.reports.scope import Scope
from engine.store.session_file import SessionFile
from engine.venue import Handlers, Venue


class _Kind(NamedTuple):
    type: ReportType
    columns: tuple[str, ...]
    rows: Callable[[Scope], Sequence[tuple[Cell, ...]]]


# Every market's desks list these, so a description cites no one rulebook.
_KINDS = {
    kind.type.kind: kind
    for kind in (
        _Kind(
            ReportType("trades", "Trades", "Cash and repo trades, with their amounts and dates"),
            trades.Row._fields,
            trades.rows,
        ),
        _Kind(
            ReportType("audit-trail", "Audit trail", "Orders, requests, quotes and fills, in time order"),
            trail.Row._fields,
            trail.rows,
        ),
        _Kind(
            ReportType("statistics", "Daily statistics", "Each bond's prices and volume"),
            statistics.Row._fields,
            statistics.rows,
        ),
        _Kind(
            ReportType("commitments", "Commitments", "Market making time and points, by day and bond"),
            commitments.Row._fields,
            commitments.rows,
        ),
        _Kind(
            ReportType("execution-quality", "Execution quality", "Price, cost, speed and likelihood"),
            execution.Row._fields,
            execution.rows,
        ),
        _Kind(
            ReportType("best-execution", "Best execution", "Each request sent, with every competing quote"),
            best_execution.Row._fields,
            best_execution.rows,
        ),
        _Kind(
            ReportType("settlement", "Settlement", "Each instruction, and how far it has got"),
            settlement.Row._fields,
            settlement.rows,
        ),
        _Kind(
            ReportType("splits", "Splits", "Each account's share of a split trade"),
            splits.Row._fields,
            splits.rows,
        ),
        _Kind(
            ReportType("authority", "Authority extract", "All that each firm and the operator did", True),
            trail.NAMED_COLUMNS,
            trail.for_authority,
        ),
        _Kind(
            ReportType("debt-office", "Debt office extract", "Each firm's part in one issuer's bonds", True),
            debt_office.Row._fields,
            debt_office.rows,
        ),
    )
}


class Reports:
    def __init__(self, venue: Venue, file: SessionFile | None) -> None:
        self._venue = venue
        self._file = file
        self.handlers: Handlers = {ReportTypes: self._types, Report: self._table}

    def _types(self, query: ReportTypes) -> list[ReportType]:
        return [kind.type for kind in _KINDS.values() if query.by == OPERATOR or not kind.type.for_operator]

    def _table(self, query: Report) -> Table:
        kind = _KINDS[query.kind]
        if kind.type.for_operator and query.by != OPERATOR:
            message = (
                f"The {kind.type.title.lower()} names other firms, so only the operator ({OPERATOR}) has it."
            )
            raise Refusal("role", PROTOCOL, message)
        if query.issuer and query.kind != "debt-office":
            raise Refusal("terms", PROTOCOL, "Only the debt office extract takes an issuer. Leave it out.")
        scope = Scope(self._venue, self._file, query)
        rows = kind.rows(scope)
        kept = rows[-query.last :] if query.last else rows
        parts = (
            kind.type.title,
            query.issuer.upper() if query.issuer else query.by,
            scope.markets[0].name if query.market else "all markets",
            str(query.day or "all days"),
        )
        return Table(" · ".join(parts), kind.columns, kept, scope.notes, len(kept) == len(rows))
