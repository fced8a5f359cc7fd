"""Opening a session's SQLite file safely: ours, of a format we know, and in no one else's hands."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from engine.model.refusal import InputError

FORMAT_VERSION = 1
APPLICATION_ID = int.from_bytes(b"MTSt")

_MAGIC = b"SQLite format 3\0"
_SCHEMA = f"""
BEGIN;
PRAGMA application_id = {APPLICATION_ID};
PRAGMA user_version = {FORMAT_VERSION};
CREATE TABLE meta (name TEXT PRIMARY KEY, value BLOB NOT NULL);
CREATE TABLE journal (id INTEGER PRIMARY KEY, time TEXT NOT NULL, commands BLOB NOT NULL, events BLOB NOT NULL);
CREATE TABLE snapshots (
    journal_id INTEGER PRIMARY KEY, time TEXT NOT NULL, head BLOB, records BLOB NOT NULL, live BLOB NOT NULL
);
COMMIT;
"""

# Closing any handle on a file drops this process's POSIX locks on it, so an open file is not even peeked at.
_open_here: set[Path] = set()


class SessionError(InputError):
    """A session file cannot be opened or written."""


class SessionInUse(SessionError):
    def __init__(self, path: Path) -> None:
        super().__init__(f"{path} is in use by another mtstui. Close that one, or choose another session.")


class Database:
    """Holds the file's lock until it is closed or the process dies."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._resolved = path.resolve()
        if self._resolved in _open_here:
            raise SessionInUse(path)
        with self.translated("opened"):
            is_new = _check_header(path)
            self.connection = sqlite3.connect(path, timeout=0, isolation_level=None)
            try:
                self._claim(is_new)
            except BaseException:
                self.connection.close()
                raise
        _open_here.add(self._resolved)

    def close(self) -> None:
        self.connection.close()
        _open_here.discard(self._resolved)

    @contextmanager
    def transaction(self, durable: bool) -> Iterator[sqlite3.Connection]:
        """Any commit survives the process being killed. A durable one also survives a power cut."""
        with self.translated("saved"):
            self.connection.execute(f"PRAGMA synchronous = {'FULL' if durable else 'NORMAL'}")
            self.connection.execute("BEGIN")
            with self.connection:
                yield self.connection

    @contextmanager
    def translated(self, verb: str) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise SessionError(f"{self.path} cannot be {verb}: {error.strerror}.") from None
        except sqlite3.Error as error:
            name = getattr(error, "sqlite_errorname", "")
            if name.startswith("SQLITE_BUSY"):
                raise SessionInUse(self.path) from None
            if name.startswith(("SQLITE_CORRUPT", "SQLITE_NOTADB", "SQLITE_ERROR")):
                raise self.damaged(error) from None
            raise SessionError(f"{self.path} cannot be {verb}: {error}.") from None

    def damaged(self, cause: object) -> SessionError:
        return SessionError(f"{self.path} is damaged ({cause}). It has been left as it is.")

    def _claim(self, is_new: bool) -> None:
        run = self.connection.execute
        run("PRAGMA locking_mode = EXCLUSIVE")
        run("BEGIN EXCLUSIVE")
        run("ROLLBACK")
        if is_new and not run("SELECT 1 FROM sqlite_schema").fetchone():
            self.connection.executescript(_SCHEMA)
        _check_version(self.path, run("PRAGMA user_version").fetchone()[0])
        run("PRAGMA journal_mode = WAL")


def _check_header(path: Path) -> bool:
    """True if there is nothing there yet. Reads the bytes itself, as SQLite may write to a file it opens."""
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        return True
    if not path.is_file():
        raise SessionError(f"{path} is not a file. Give a file name for the session.")
    with path.open("rb") as file:
        header = file.read(100)
    if not header:
        return True
    if not header.startswith(_MAGIC) or int.from_bytes(header[68:72]) != APPLICATION_ID:
        raise SessionError(
            f"{path} is not an mtstui session. It has been left as it is; choose another path."
        )
    _check_version(path, int.from_bytes(header[60:64]))
    return False


def _check_version(path: Path, version: int) -> None:
    if version > FORMAT_VERSION:
        raise SessionError(
            f"{path} was saved by a newer mtstui (format {version}; this one reads up to {FORMAT_VERSION}). "
            "It has been left as it is. Upgrade mtstui to open it."
        )
