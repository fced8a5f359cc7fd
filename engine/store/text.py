"""Reading text and TOML as people's editors save them."""

import codecs
import io
import tomllib
from collections.abc import Iterator
from decimal import Decimal
from importlib.resources.abc import Traversable
from typing import Any, BinaryIO, TypeVar

import msgspec

from engine.model.refusal import InputError
from engine.model.validation import convert

T = TypeVar("T")

MAX_LINE_CHARS = 16_000_000
MAX_TOML_BYTES = 4_000_000

# UTF-32 first: its little-endian mark starts with UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def encoding_of(start: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    if len(start) > 1 and 0 in start[:2] and any(start[:2]):
        return "utf-16-le" if start[0] else "utf-16-be"
    return "utf-8-sig"


def lines(stream: BinaryIO) -> Iterator[str | InputError]:
    """Each line as soon as it is complete. A line that cannot be read comes as an error in its place."""
    buffered = stream if isinstance(stream, io.BufferedReader) else io.BufferedReader(stream)  # type: ignore[type-var]
    text = io.TextIOWrapper(buffered, encoding_of(buffered.peek(4)), errors="replace")
    while line := text.readline(MAX_LINE_CHARS):
        if len(line) == MAX_LINE_CHARS:
            while line and not line.endswith("\n"):
                line = text.readline(MAX_LINE_CHARS)
            yield InputError(f"The line is longer than {MAX_LINE_CHARS:,} characters.")
        elif "\ufffd" in line and not line.lstrip().startswith("#"):
            yield InputError("The line is not valid UTF-8. Save the file as UTF-8.")
        else:
            yield line.lstrip("\ufeff")


def read_toml(path: Traversable) -> dict[str, Any]:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_TOML_BYTES + 1)
        if len(data) > MAX_TOML_BYTES:
            raise InputError(f"{path} is larger than {MAX_TOML_BYTES:,} bytes.")
        text = data.decode(encoding_of(data)).replace("\r\n", "\n").replace("\r", "\n")
        return tomllib.loads(text, parse_float=Decimal)
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None
    except UnicodeDecodeError:
        raise InputError(f"{path} is not UTF-8 or UTF-16 text. Save it as UTF-8.") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not valid TOML: {error}.") from None


def load_toml(path: Traversable, shape: type[T]) -> T:
    try:
        return convert(read_toml(path), shape)
    except msgspec.ValidationError as error:
        raise InputError(f"{path}: {error}") from None
