"""Reads a session without writing to it or taking its lock, so it may be open in another process."""

import shutil
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from engine.store.database import SessionError
from engine.store.session_file import SessionFile

_ATTEMPTS = 20
_WAL_HEADER_BYTES = 32


@contextmanager
def reading_copy(path: Path) -> Iterator[SessionFile]:
    """Not for a session that this process holds: closing any handle on it would drop the lock."""
    with TemporaryDirectory(prefix="mtstui-") as folder:
        copy = Path(folder) / "copy"
        try:
            _copy(path.resolve(), copy)
            with closing(SessionFile(copy)) as file:
                yield file
        except OSError as error:
            raise SessionError(f"{path} cannot be read: {error.strerror}.") from None
        except SessionError as error:
            raise SessionError(str(error).replace(str(copy), str(path))) from None


def _copy(path: Path, copy: Path) -> None:
    """SQLite appends to its log, and changes the log's header when it starts it again.

    So a database and a log copied after it belong together if the header stayed the same meanwhile.
    """
    for _ in range(_ATTEMPTS):
        before = _version(path)
        shutil.copyfile(path, copy)
        _wal(copy).unlink(missing_ok=True)
        with suppress(FileNotFoundError):
            shutil.copyfile(_wal(path), _wal(copy))
        if _version(path) == before:
            return
    raise SessionError(f"{path} is changing too fast to be read. Pause its market and try again.")


def _version(path: Path) -> bytes | int:
    with suppress(FileNotFoundError), _wal(path).open("rb") as log:
        if header := log.read(_WAL_HEADER_BYTES):
            return header
    return path.stat().st_mtime_ns


def _wal(path: Path) -> Path:
    return path.with_name(f"{path.name}-wal")
