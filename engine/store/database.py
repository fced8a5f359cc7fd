"""Opening a session's SQLite file safely: ours, sound, of a format we know, and in no one else's hands."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from engine.model.refusal import InputError, Refusal
from engine.store import checksums
from engine.store.checksums import Damage
from engine.store.wal import first_fault, wal_of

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

_HEADER_BYTES = 100
_DAMAGE = "SQLITE_CORRUPT", "SQLITE_NOTADB", "SQLITE_ERROR", "SQLITE_IOERR_SHORT_READ"
_CAUSES = {
    "SQLITE_FULL": "the disk is full",
    "SQLITE_IOERR_LOCK": "it is read-only, or its disk takes no locks",
    "SQLITE_IOERR": "the disk is full or failing",
    "SQLITE_READONLY": "it or its folder is read-only",
    "SQLITE_CANTOPEN": "it or its folder is read-only or out of reach",
}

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
        self._has_written = False
        with self.translated("opened"):
            self._resolved = Path(os.path.realpath(path))  # unlike `resolve`, it takes a loop of links calmly
            if self._resolved in _open_here:
                raise SessionInUse(path)
            is_new, was_killed = _check_header(path), wal_of(self._resolved).exists()
            if was_killed and path.exists():
                _verify_with_log(self._resolved)
            self.connection = sqlite3.connect(path, timeout=0, isolation_level=None)
            try:
                self._claim(is_new, verified=was_killed)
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
                if not self._has_written:
                    checksums.prepare(self.connection)
                yield self.connection
                checksums.add_missing(self.connection)
            self._has_written = True

    @contextmanager
    def translated(self, verb: str) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise SessionError(f"{self.path} cannot be {verb}: {error.strerror}.") from None
        except Damage as damage:
            raise self.damaged(damage) from None
        except UnicodeDecodeError:
            raise self.damaged("its tables cannot be read") from None
        except sqlite3.Error as error:
            name = getattr(error, "sqlite_errorname", "")
            if name.startswith("SQLITE_BUSY"):
                raise SessionInUse(self.path) from None
            # Text that is not UTF-8 is Python's complaint, and so has no name.
            if name.startswith(_DAMAGE) or (not name and isinstance(error, sqlite3.OperationalError)):
                raise self.damaged("its tables cannot be read") from None
            cause = next((words for start, words in _CAUSES.items() if name.startswith(start)), error)
            raise SessionError(f"{self.path} cannot be {verb}: {cause}.") from None

    def damaged(self, cause: object) -> SessionError:
        return _damaged(self.path, cause)

    def _claim(self, is_new: bool, verified: bool) -> None:
        run = self.connection.execute
        run("PRAGMA locking_mode = EXCLUSIVE")
        run("BEGIN EXCLUSIVE")
        run("ROLLBACK")
        if is_new and not run("SELECT 1 FROM sqlite_schema").fetchone():
            # Turning the log on syncs the whole file, so a start need not wait for the disk twice.
            self.connection.executescript(f"PRAGMA synchronous = OFF; {_SCHEMA} PRAGMA synchronous = FULL;")
        _check_version(self.path, run("PRAGMA user_version").fetchone()[0])
        if not verified:
            checksums.verify(self.connection)
        run("PRAGMA journal_mode = WAL")


@contextmanager
def restoring(path: Path) -> Iterator[None]:
    """A set-up with no checksum may read well after a changed byte, and then not fit its events."""
    try:
        yield
    except SessionError:
        raise
    except (LookupError, ArithmeticError, ValueError, InputError, Refusal) as error:
        raise _damaged(path, "its set-up and its events do not fit together") from error


def _damaged(path: Path, cause: object) -> SessionError:
    return SessionError(f"{path} is damaged ({cause}). It has been left as it is.")


def _verify_with_log(path: Path) -> None:
    """Read-only, as any other connection would move the log into the file when it closed."""
    index = path.with_name(f"{path.name}-shm")
    if not path.stat().st_size and wal_of(path).stat().st_size:
        raise Damage("it is empty, though its -wal file is not")
    try:
        with closing(sqlite3.connect(f"{path.as_uri()}?mode=ro", uri=True, timeout=0)) as reader:
            reader.execute("PRAGMA user_version")  # fails if the file is in use, and so may be changing
            if (fault := first_fault(wal_of(path).read_bytes())) is not None:
                raise Damage(f"its -wal file is sound only up to byte {fault}")
            checksums.verify(reader)
    finally:
        with suppress(OSError):
            index.unlink()


def _check_header(path: Path) -> bool:
    """True if there is nothing there yet. Reads the bytes itself, as SQLite may write to a file it opens."""
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        return True
    if not path.is_file():
        raise SessionError(f"{path} is not a file. Give a file name for the session.")
    with path.open("rb") as file:
        header = file.read(_HEADER_BYTES)
    if not header:
        return True
    if header.startswith(_MAGIC) and len(header) < _HEADER_BYTES:
        raise Damage("it is cut short")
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
