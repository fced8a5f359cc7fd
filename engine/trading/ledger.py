"""The venue's memory and its clock."""

from collections import Counter, defaultdict
from collections.abc import Callable
from datetime import datetime
from heapq import heappop, heappush
from typing import Any, TypeVar

from engine.model.base import Event, Numbered, Record
from engine.model.market import Notice, NoticeKind
from engine.model.refusal import Citation

R = TypeVar("R", bound=Record)


class Ledger:
    """The latest record of everything, the events not yet collected, and one queue of deadlines.

    Deadlines and derived figures hang on records, so putting stored records back restores them too.
    """

    def __init__(self, now: datetime) -> None:
        self.now = now
        self.events: list[Event] = []
        self._tables: defaultdict[str, dict[Any, Any]] = defaultdict(dict)
        self._last_ids: defaultdict[str, int] = defaultdict(int)
        self._watchers: defaultdict[str, list[Callable[[Any, Any], None]]] = defaultdict(list)
        self._on_due: dict[str, Callable[[Any], None]] = {}
        self._deadlines: list[tuple[datetime, int, Any, str]] = []
        self._ranks: dict[str, int] = {}
        self._notices = Counter[str | None]()
        self.watch(Notice, lambda _, notice: self._notices.update([notice.to]))

    def table(self, kind: type[R]) -> dict[Any, R]:
        return self._tables[kind.table]

    def next_id(self, kind: type[Numbered]) -> int:
        return self._last_ids[kind.sequence] + 1

    def watch(self, kind: type[R], watcher: Callable[[R | None, R], None]) -> None:
        """Calls `watcher(old, new)` live and while restoring. It may derive state but must record nothing."""
        self._watchers[kind.table].append(watcher)

    def when_due(self, kind: type[R], act: Callable[[R], None]) -> None:
        """At one instant, the kinds registered first act first."""
        self._on_due[kind.table] = act
        self._ranks[kind.table] = len(self._ranks)

    def record(self, record: Record) -> None:
        self.events.append(record)
        self.restore(record)

    def restore(self, record: Record) -> None:
        name, key, due = record.table, record.key, record.due
        table = self._tables[name]
        old, table[key] = table.get(key), record
        if isinstance(record, Numbered) and record.id > self._last_ids[record.sequence]:
            self._last_ids[record.sequence] = record.id
        if due and not (old and old.due == due):
            heappush(self._deadlines, (due, self._ranks[name], key, name))
        for watcher in self._watchers[name]:
            watcher(old, record)

    def notify(
        self, to: str | None, message: str, citation: Citation | None = None, kind: NoticeKind = "notice"
    ) -> None:
        self.record(Notice(self.now, self._notices[to] + 1, kind, to, message, citation and citation.plain()))

    def notify_market(self, market: str, message: str, citation: Citation | None = None) -> None:
        cited = citation and citation.plain()
        self.record(Notice(self.now, self._notices[None] + 1, "notice", None, message, cited, market))

    def advance(self, to: datetime) -> None:
        """Runs everything that falls due up to and including `to`."""
        while self._deadlines and self._deadlines[0][0] <= to:
            due, _, key, name = heappop(self._deadlines)
            record = self._tables[name][key]
            if record.due == due:
                self.now = max(due, self.now)
                self._on_due[name](record)
        self.now = to
