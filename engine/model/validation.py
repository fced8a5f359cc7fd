"""Turning data from outside into typed values, with errors that a person can act on."""

import re
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Any, TypeVar

import msgspec
import msgspec.inspect

from engine.model.wording import did_you_mean

T = TypeVar("T")

MAX_DIGITS = 15
FIRST_YEAR, LAST_YEAR = 1950, 2199

_UNKNOWN_FIELD = re.compile(r"unknown field `(.*?)`(?: - |$)")


def convert(data: object, shape: type[T]) -> T:
    """Raises `msgspec.ValidationError`."""
    try:
        value = msgspec.convert(data, shape)
    except msgspec.ValidationError as error:
        unknown = _UNKNOWN_FIELD.search(str(error))
        hint = (
            did_you_mean(unknown[1], _field_names(msgspec.inspect.type_info(shape), set())) if unknown else ""
        )
        raise msgspec.ValidationError(f"{str(error).replace('`$.', '`')}.{hint}") from None
    except UnicodeError:
        raise msgspec.ValidationError("Some of the text is not valid Unicode.") from None
    _check_range(value, "the value")
    return value


def _check_range(value: object, name: str) -> None:
    """Keeps numbers and dates where arithmetic on them is exact and quick."""
    match value:
        case Decimal() if (
            not value.is_finite() or value.copy_abs() >= 10**MAX_DIGITS or value.adjusted() < -30
        ):
            raise msgspec.ValidationError(
                f"`{name}` must be an ordinary number of up to {MAX_DIGITS} digits."
            )
        case int() if abs(value) >= 10**18:
            raise msgspec.ValidationError(f"`{name}` is too large a number.")
        case str() if not value.isprintable():
            raise msgspec.ValidationError(f"`{name}` holds a control character.")
        case date() if not FIRST_YEAR <= value.year <= LAST_YEAR:
            raise msgspec.ValidationError(f"`{name}` must be a date from {FIRST_YEAR} to {LAST_YEAR}.")
        case msgspec.Struct():
            for field in value.__struct_fields__:
                _check_range(getattr(value, field), field.rstrip("_"))
        case tuple() | list():
            for item in value:
                _check_range(item, name)
        case dict():
            _check_range([*value, *value.values()], name)


def _field_names(info: Any, seen: set[int]) -> Iterator[str]:
    if id(info) in seen:
        return
    seen.add(id(info))
    for field in getattr(info, "fields", ()):
        yield field.encode_name
        yield from _field_names(field.type, seen)
    for inner in (
        *getattr(info, "types", ()),
        getattr(info, "item_type", None),
        getattr(info, "value_type", None),
    ):
        yield from _field_names(inner, seen)
