"""SQLite's write-ahead log, which holds the latest changes while a session is open and after a kill.

SQLite takes any fault in the log for its end, and would drop confirmed trades without a word.
The layout is in section 4 of https://www.sqlite.org/fileformat2.html.
"""

import struct
from pathlib import Path

HEADER_BYTES = 32
_FRAME_HEADER_BYTES = 24
_BYTE_ORDERS = {bytes.fromhex("377f0682"): "<", bytes.fromhex("377f0683"): ">"}
_WORD = 0xFFFF_FFFF


def wal_of(path: Path) -> Path:
    return path.with_name(f"{path.name}-wal")


def first_fault(log: bytes) -> int | None:
    """Where the damage starts, if a commit lies beyond it. An unfinished end is only what a kill leaves."""
    if len(log) <= HEADER_BYTES:
        return None
    order = _BYTE_ORDERS.get(log[:4])
    if order is None or (sums := _summed(log[:24], order, (0, 0))) != struct.unpack(">II", log[24:32]):
        return 0
    salt, size, fault = log[16:24], _FRAME_HEADER_BYTES + int.from_bytes(log[8:12]), None
    for start in range(HEADER_BYTES, len(log) - size + 1, size):
        frame = log[start : start + size]
        current, commits = frame[8:16] == salt, any(frame[4:8])
        if fault is None:
            sums = _summed(frame[:8] + frame[_FRAME_HEADER_BYTES:], order, sums)
            fault = None if current and sums == struct.unpack(">II", frame[16:24]) else start
        elif current and commits:
            return fault
    return None


def _summed(data: bytes, order: str, sums: tuple[int, int]) -> tuple[int, int]:
    first, second = sums
    for one, other in struct.iter_unpack(f"{order}II", data):
        first = (first + one + second) & _WORD
        second = (second + other + first) & _WORD
    return first, second
