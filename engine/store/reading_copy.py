"""Reads a session without writing to it or taking its lock, so it may be open in another process."""

import shutil
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from engine.store.database import SessionError
from engine.store.session_file import SessionFile
from engine.store.wal import HEADER_BYTES, first_fault, wal_of

_ATTEMPTS = 20


@contextmanager
def reading_copy(path: Path) -> Iterator[SessionFile]:
    """Not for a session that this process holds: closing any handle on it would drop the lock."""
    with ExitStack() as stack:
        try:
            copy = Path(stack.enter_context(TemporaryDirectory(prefix="mtstui-"))) / "copy"
            _copy(path.resolve(), copy)
        except OSError as error:
            unreadable = error.filename == str(path.resolve()) and not error.filename2
            verb = "read" if unreadable else "copied to the temporary folder for reading"
            raise SessionError(f"{path} cannot be {verb}: {error.strerror}.") from None
        try:
            yield stack.enter_context(closing(SessionFile(copy)))
        except SessionError as error:
            raise SessionError(str(error).replace(str(copy), str(path))) from None


def _copy(path: Path, copy: Path) -> None:
    """SQLite appends to its log, and changes the log's header when it starts it again.

    So a database and a log copied after it belong together if the header stayed the same meanwhile.
    """
    for _ in range(_ATTEMPTS):
        before = _version(path)
        shutil.copyfile(path, copy)
        wal_of(copy).unlink(missing_ok=True)
        with suppress(FileNotFoundError):
            shutil.copyfile(wal_of(path), wal_of(copy))
        if _version(path) == before and not _is_torn(path, copy):
            return
    raise SessionError(f"{path} is changing too fast to be read. Pause its market and try again.")


def _version(path: Path) -> bytes | int:
    with suppress(FileNotFoundError), wal_of(path).open("rb") as log:
        if header := log.read(HEADER_BYTES):
            return header
    return path.stat().st_mtime_ns


def _is_torn(path: Path, copy: Path) -> bool:
    """The writer may overtake the copying, which leaves a gap that looks like damage."""
    with suppress(FileNotFoundError):
        log = wal_of(copy).read_bytes()
        return log != wal_of(path).read_bytes() and first_fault(log) is not None
    return False
