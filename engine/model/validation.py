"""Turning data from outside into typed values, with errors that a person can act on."""

import re
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Any, TypeVar

import msgspec
import msgspec.inspect

from engine.model.limits import MAX_SIGNIFICANT_DIGITS, too_precise
from engine.model.wording import listed, suggestion

T = TypeVar("T")

MAX_DIGITS = 15
FIRST_YEAR, LAST_YEAR = 1950, 2199

_LONGEST_WORD = 64
_UNKNOWN_FIELD = re.compile(r"unknown field `(.*?)`(?: - at `\$(.*)`|$)")
_UNKNOWN_WORD = re.compile(r"Invalid (?:enum )?value '(.*?)' - at (`key` in )?`\$(.*)`")
_STEP = re.compile(r"\.(\w+)|\[[^\]]*\]")


def convert(data: object, shape: type[T]) -> T:
    """Raises `msgspec.ValidationError`."""
    try:
        value = msgspec.convert(data, shape)
    except msgspec.ValidationError as error:
        raise msgspec.ValidationError(with_a_hint(error, shape)) from None
    except UnicodeError:
        raise msgspec.ValidationError("Some of the text is not valid Unicode.") from None
    check_range(value, "the value")
    return value


def with_a_hint(error: msgspec.ValidationError, shape: object) -> str:
    return f"{str(error).replace('`$.', '`')}.{_hint(str(error), shape)}"


def check_range(value: object, name: str) -> None:
    """Keeps numbers and dates where arithmetic on them is exact and quick."""
    match value:
        case Decimal() if (
            not value.is_finite() or value.copy_abs() >= 10**MAX_DIGITS or value.adjusted() < -30
        ):
            raise msgspec.ValidationError(
                f"`{name}` must be an ordinary number of up to {MAX_DIGITS} digits."
            )
        case Decimal() if too_precise(value):
            raise msgspec.ValidationError(f"`{name}` has more than {MAX_SIGNIFICANT_DIGITS} digits.")
        case int() if abs(value) >= 10**18:
            raise msgspec.ValidationError(f"`{name}` is too large a number.")
        case str() if not value.isprintable():
            code = next(ord(char) for char in value if not char.isprintable())
            raise msgspec.ValidationError(
                f"`{name}` holds a control character or a special space, U+{code:04X}."
            )
        case date() if not FIRST_YEAR <= value.year <= LAST_YEAR:
            raise msgspec.ValidationError(f"`{name}` must be a date from {FIRST_YEAR} to {LAST_YEAR}.")
        case msgspec.Struct():
            for field in value.__struct_fields__:
                check_range(getattr(value, field), field.rstrip("_"))
        case tuple() | list():
            for item in value:
                check_range(item, name)
        case dict():
            check_range([*value, *value.values()], name)
        case float() if not abs(value) < 10**MAX_DIGITS:
            check_range(Decimal(value), name)


def _hint(error: str, shape: object) -> str:
    """What was probably meant, going by what is allowed at the place of the error."""
    if word := _UNKNOWN_WORD.search(error):
        infos = [
            info.key_type if word[2] else info
            for info in _types_at(word[3], shape)
            if not word[2] or hasattr(info, "key_type")
        ]
        allowed = [str(value) for info in infos for value in getattr(info, "values", ())]
        return suggestion(word[1], allowed)
    unknown = _UNKNOWN_FIELD.search(error)
    if not unknown:
        return ""
    name, here = unknown[1][:_LONGEST_WORD], _types_at(unknown[2] or "", shape)
    fields = [field for info in here for field in getattr(info, "fields", ())]
    if homes := [f"`{field.encode_name}`" for field in fields if name in _names_within(field.type)]:
        return f" It belongs inside {listed(dict.fromkeys(homes))}."
    names = [field.encode_name for field in fields if field.encode_name != name]
    return suggestion(name, names)


def _types_at(path: str, shape: object) -> list[Any]:
    """The types that a path such as `.legs[0].side` may lead to."""
    infos = list(_alternatives(msgspec.inspect.type_info(shape)))
    for name in _STEP.findall(path):
        inner = (
            [
                field.type
                for info in infos
                for field in getattr(info, "fields", ())
                if field.encode_name == name
            ]
            if name
            else [item for info in infos for item in _items(info)]
        )
        infos = [one for info in inner for one in _alternatives(info)]
    return infos


def _alternatives(info: Any) -> Iterator[Any]:
    for one in getattr(info, "types", (info,)):
        yield one.type if isinstance(one, msgspec.inspect.Metadata) else one


def _items(info: Any) -> list[Any]:
    single = getattr(info, "item_type", None) or getattr(info, "value_type", None)
    return [single] if single else list(getattr(info, "item_types", ()))


def _names_within(info: Any) -> Iterator[str]:
    for one in _alternatives(info):
        yield from (field.encode_name for field in getattr(one, "fields", ()))
        for item in _items(one):
            yield from _names_within(item)
