"""A session on disk: its set-up, a journal of commands and events, and snapshots. See docs/sessions.md."""

import zlib
from collections.abc import Collection, Hashable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import date, datetime
from functools import cache, reduce
from operator import or_
from pathlib import Path
from typing import Any, TypeVar

import msgspec

from engine.model.base import Event, Record, Sent
from engine.model.catalogue import COMMANDS, EVENTS
from engine.store.database import Database

T = TypeVar("T")

_encoder = msgspec.json.Encoder()


class SessionFile:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._database = Database(path)
        self._changed: dict[tuple[str, Hashable], Record] = {}
        self.events_since_snapshot = 0

    def close(self) -> None:
        self._database.close()

    def read(self, name: str, shape: type[T]) -> T | None:
        with self._reading():
            row = self._select("value FROM meta WHERE name = ?", name).fetchone()
            return row and msgspec.json.decode(row[0], type=shape)

    def write(
        self,
        commands: Sequence[Sent],
        events: Sequence[Event],
        meta: Mapping[str, object],
        now: datetime,
        durable: bool,
    ) -> None:
        """All of it or none of it."""
        with self._database.transaction(durable) as database:
            if commands or events:
                row = now.isoformat(), _pack(commands), _pack(events)
                database.execute("INSERT INTO journal (time, commands, events) VALUES (?, ?, ?)", row)
            values = [(name, _encoder.encode(value)) for name, value in meta.items()]
            database.executemany("INSERT OR REPLACE INTO meta VALUES (?, ?)", values)
        self._note(events)

    def snapshot(self, live: Sequence[Event], now: datetime) -> None:
        """Keeps the records changed since the last snapshot, and joins their journal rows to compress better."""
        with self._reading():
            rows = self._select(
                "id, commands, events FROM journal WHERE id > ?", self._last_snapshot()
            ).fetchall()
            if not rows:
                return
            commands, events = (b"".join(zlib.decompress(row[column]) for row in rows) for column in (1, 2))
        last, time = rows[-1][0], now.isoformat()
        with self._database.transaction(durable=False) as database:
            database.execute("DELETE FROM journal WHERE id >= ?", rows[0][:1])
            joined = last, time, zlib.compress(commands), zlib.compress(events)
            database.execute("INSERT INTO journal VALUES (?, ?, ?, ?)", joined)
            records = _pack(list(self._changed.values()))
            database.execute("INSERT INTO snapshots VALUES (?, ?, ?, ?)", (last, time, records, _pack(live)))
        self._changed.clear()
        self.events_since_snapshot = 0

    def state(self) -> list[Event]:
        """The events that rebuild the venue: each snapshot's records, the last one's books, then the rest."""
        with self._reading():
            last = self._last_snapshot()
            state = self._events("records FROM snapshots ORDER BY journal_id")
            state += self._events("live FROM snapshots WHERE journal_id = ?", last)
            tail = self._events("events FROM journal WHERE id > ? ORDER BY id", last)
        self._note(tail)
        return state + tail

    def since(self, moment: datetime) -> list[Event]:
        """The books of the last snapshot before `moment`, then everything after it."""
        with self._reading():
            row = self._select("max(journal_id) FROM snapshots WHERE time < ?", moment.isoformat()).fetchone()
            books = self._events("live FROM snapshots WHERE journal_id = ?", row[0])
            return books + self._events("events FROM journal WHERE id > ? ORDER BY id", row[0] or 0)

    def events(self) -> Iterator[Event]:
        """Everything that happened, in order."""
        yield from self._journal("events", _event_decoder())

    def commands(self) -> Iterator[Sent]:
        """Every accepted command, with its time."""
        yield from self._journal("commands", _command_decoder())

    def batches(
        self, day: date | None, words: Collection[str], events: bool
    ) -> Iterator[tuple[list[Sent], list[Event]]]:
        """The rows that may hold some of a day, latest first. With `words`, only items that hold one as a string."""
        needles = [_encoder.encode(word) for word in words]

        def lines(blob: bytes) -> bytes:
            text = zlib.decompress(blob)
            if not needles:
                return text
            found = [needle for needle in needles if needle in text]
            return (
                b"\n".join(line for line in text.split(b"\n") if any(n in line for n in found))
                if found
                else b""
            )

        with self._reading():
            ids = []
            for row_id, saved in self._select(
                "id, time FROM journal WHERE time >= ? ORDER BY id", str(day or "")
            ).fetchall():
                ids.append(row_id)
                if day and saved[:10] > str(day):
                    break
            for row_id in reversed(ids):
                sent, happened = self._select("commands, events FROM journal WHERE id = ?", row_id).fetchone()
                yield (
                    _command_decoder().decode_lines(lines(sent)),
                    _event_decoder().decode_lines(lines(happened)) if events else [],
                )

    def _journal(self, column: str, decoder: msgspec.json.Decoder[Any]) -> Iterator[Any]:
        with self._reading():
            for (blob,) in self._select(f"{column} FROM journal ORDER BY id").fetchall():
                yield from decoder.decode_lines(zlib.decompress(blob))

    def _note(self, events: Sequence[Event]) -> None:
        self.events_since_snapshot += len(events)
        self._changed |= {(event.table, event.key): event for event in events if isinstance(event, Record)}

    def _last_snapshot(self) -> int:
        return self._select("max(journal_id) FROM snapshots").fetchone()[0] or 0

    def _events(self, query: str, *values: object) -> list[Event]:
        blobs = self._select(query, *values)
        return _event_decoder().decode_lines(b"".join(zlib.decompress(blob) for (blob,) in blobs))

    def _select(self, query: str, *values: object) -> Any:
        return self._database.connection.execute(f"SELECT {query}", values)

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            with self._database.translated("read"):
                yield
        except (zlib.error, msgspec.DecodeError, UnicodeDecodeError, TypeError) as error:
            raise self._database.damaged(error) from None


def _pack(items: Sequence[object]) -> bytes:
    return zlib.compress(_encoder.encode_lines(items), 1)


@cache
def _event_decoder() -> msgspec.json.Decoder[Event]:
    return msgspec.json.Decoder(reduce(or_, EVENTS.values()))


@cache
def _command_decoder() -> msgspec.json.Decoder[Any]:
    any_command = reduce(or_, COMMANDS.values())
    return msgspec.json.Decoder(tuple[datetime, any_command])  # type: ignore[valid-type]
