"""Whose report it is and what it covers. Every kind reads the session through this."""

from collections.abc import Collection, Iterator
from datetime import date, datetime
from decimal import Decimal

from engine.model.base import Event, Sent
from engine.model.contract import Contract, DatedContract
from engine.model.refusal import PROTOCOL, Refusal
from engine.model.reports import Report
from engine.model.trades import RepoTrade, Trade, Trades
from engine.model.values import OPERATOR, rounded
from engine.store.session_file import SessionFile
from engine.venue import Venue


class Scope:
    def __init__(self, venue: Venue, file: SessionFile | None, query: Report) -> None:
        self.venue = venue
        self.floor = floor = venue.floor
        self.query = query
        self.viewer = query.by
        self.is_operator = query.by == OPERATOR
        self.today = venue.now.date()
        self.notes: list[str] = []
        self._file = file
        if query.market is not None:
            self.markets = [floor.viewed(query.by, query.market)]
        else:
            self.markets = [
                one for one in floor.markets.values() if self.is_operator or query.by in one.roles
            ]
        if query.day and not floor.universe.date <= query.day <= self.today:
            message = f"This session runs from {floor.universe.date} to {self.today}. Give one of those days."
            raise Refusal("terms", PROTOCOL, message)

    def covers(self, market: str | None, time: datetime) -> bool:
        """What belongs to no one market, such as the kill switch, is part of every market's report."""
        return self.query.day in (None, time.date()) and (
            market is None or self.query.market in (None, market)
        )

    def trades(self) -> list[Trade | RepoTrade]:
        """As the viewer may see them, in the order of their numbers."""
        trades = self.venue.ask(Trades(self.viewer, self.query.market))
        return [trade for trade in trades if self.covers(trade.market, trade.time)]

    def days(self) -> list[date]:
        first, last = self.query.day or self.floor.universe.date, self.query.day or self.today
        return [date.fromordinal(day) for day in range(first.toordinal(), last.toordinal() + 1)]

    def own_and_clients(self) -> set[str]:
        firms = self.floor.participants.values()
        return {self.viewer} | {firm.code for firm in firms if firm.prime == self.viewer}

    def journal(self, words: Collection[str], events: bool) -> Iterator[tuple[list[Sent], list[Event]]]:
        """Unmasked batches, the latest first. `words` only saves reading: the caller still has to filter."""
        if self._file is None:
            message = "This report is read from the session's file, and there is none. Start with --session."
            raise Refusal("state", PROTOCOL, message)
        yield self.venue.pending()
        yield from self._file.batches(self.query.day, words, events)

    def describe(self, subject: str, contract: Contract | DatedContract | None = None) -> str:
        """A bond's or a basket's name, and a repo's dates."""
        bond = self.floor.bonds.get(subject)
        name = bond.name if bond else subject
        if contract is None:
            return name
        period = contract.term or f"{contract.start} to {contract.end}"
        return f"{name} {period}{' BSB' if contract.form == 'buy_sell_back' else ''}"


def percent(part: float, whole: float) -> Decimal | None:
    return rounded(Decimal(part) * 100 / Decimal(whole), 1) if whole else None


def yes_no(fact: bool) -> str:
    return "yes" if fact else "no"
