"""Rules as named parameters: built from their files, overridden by a trainer, listed for a trainee."""

from collections.abc import Iterator, Mapping
from copy import deepcopy
from datetime import time
from decimal import Decimal
from typing import Any, get_args

import msgspec

from engine.model.market import Parameter
from engine.model.refusal import Citation, InputError
from engine.model.validation import with_a_hint
from engine.model.values import Phase
from engine.model.wording import did_you_mean, listed
from engine.rulebooks.schema import Figure, MarketRules, Rulebook, Segment

Table = dict[str, Any]

OVERRIDE = "trainer's override"
_CITATION_KEYS = {"value", "rule", "assumed"}
_FINEST_TICK = Decimal("0.00001")


def build_rulebook(common: Table, markets: Mapping[str, Table], overrides: Mapping[str, Any]) -> Rulebook:
    """`common` fills the gaps in each market's table, section by section."""
    for code in overrides.keys() - markets.keys():
        raise InputError(f'There is no market "{code}" to override.{did_you_mean(code, markets)}')
    rulebook = {}
    for code, own in markets.items():
        table = _merged(deepcopy(common), deepcopy(own))
        _make_room_in_segments(table, overrides.get(code))
        cited = dict(_citations(table))
        for topic, entry in cited.items():
            entry |= {"topic": topic, "assumed": entry.get("assumed", "rule" not in entry)}
        _override(code, cited, overrides.get(code, {}))
        try:
            rulebook[code] = msgspec.convert(table, MarketRules)
        except msgspec.ValidationError as error:
            cause = with_a_hint(error, MarketRules).replace(".value", "")
            raise InputError(f"The rules for {code} cannot be used: {cause}") from None
        _check(code, rulebook[code])
        source = cited.get("cancellation.reference_market", {}).get("value", code)
        if source not in markets:
            raise InputError(f'{code} cancellation.reference_market names no market: "{source}".')
    return rulebook


def citations(section: msgspec.Struct) -> Iterator[Citation]:
    for value in msgspec.structs.astuple(section):
        if isinstance(value, Citation):
            yield value
        elif isinstance(value, msgspec.Struct):
            yield from citations(value)
        elif isinstance(value, dict):
            yield from (c for part in value.values() if isinstance(part, Segment) for c in citations(part))


def explained(citation: Citation, explanations: Mapping[str, str]) -> Parameter:
    topic = citation.topic
    # Every Segment's figures share their explanations.
    shared = f"segments.{topic.rpartition('.')[2]}" if topic.startswith("segments.") else topic
    return Parameter(topic, value_text(citation), citation.plain(), explanations.get(shared, ""))


def value_text(citation: Citation) -> str:
    return _text(citation.value) if isinstance(citation, Figure) else ""


def _text(value: object) -> str:
    match value:
        case bool():
            return "yes" if value else "no"
        case int():
            return f"{value:,}" if value else "none"
        case time():
            return f"{value:%H:%M}"
        case dict():
            return "; ".join(f"{_text(key)}: {_text(item)}" for key, item in value.items())
        case tuple() if value and isinstance(value[0], tuple):
            return "; ".join(" → ".join(map(_text, pair)) for pair in value)
        case tuple():
            return ", ".join(map(_text, value)) or "none"
    return str(value).replace("_", " ")


def _is_citation(entry: object) -> bool:
    return isinstance(entry, dict) and entry.keys() <= _CITATION_KEYS


def _merged(common: Table, own: Table) -> Table:
    for name, entry in common.items():
        if _is_citation(entry):
            own.setdefault(name, entry)
        elif name in own:
            own[name] = entry | own[name]
    return own


def _make_room_in_segments(table: Table, overrides: object) -> None:
    """A trainer may give a Segment a figure that it otherwise leaves to its market."""
    wanted = overrides.get("segments") if isinstance(overrides, dict) else None
    for name, segment in table.get("segments", {}).items():
        figures = wanted.get(name) if isinstance(wanted, dict) else None
        for figure in figures.keys() & set(Segment.__struct_fields__) if isinstance(figures, dict) else ():
            segment.setdefault(figure, {"value": None})


def _citations(table: Table, prefix: str = "") -> Iterator[tuple[str, Table]]:
    for name, entry in table.items():
        if _is_citation(entry):
            yield prefix + name, entry
        elif isinstance(entry, dict):
            yield from _citations(entry, f"{prefix}{name}.")


def _override(code: str, cited: dict[str, Table], overrides: object, prefix: str = "") -> None:
    if not isinstance(overrides, dict):
        raise InputError(f"The overrides for {code} must be a table of names and values.")
    figures = [topic for topic, entry in cited.items() if "value" in entry]
    for name, value in overrides.items():
        topic = prefix + name
        if topic in figures:
            entry = cited[topic]
            both_tables = isinstance(value, dict) and isinstance(entry["value"], dict)
            entry |= {"value": entry["value"] | value if both_tables else value}
            entry |= {"rule": OVERRIDE, "assumed": False}
        elif any(figure.startswith(f"{topic}.") for figure in figures):
            _override(code, cited, value, f"{topic}.")
        else:
            raise InputError(f'{code} has no figure named "{topic}".{did_you_mean(topic, figures)}')


def _check(code: str, rules: MarketRules) -> None:
    for figure in citations(rules):
        value = getattr(figure, "value", None)
        for number in value if isinstance(value, tuple) else [value]:
            if isinstance(number, Decimal) and not (number.is_finite() and 0 < number < 10**9):
                raise InputError(f"{code} {figure.topic} must be a number above zero, not {number}.")
    for tick in (rules.tick, rules.short_tick):
        if tick.value % _FINEST_TICK:
            raise InputError(f"{code} {tick.topic} must be a multiple of {_FINEST_TICK}.")
    order = [phase for phase in get_args(Phase) if phase in rules.hours.value]
    starts = [rules.hours.value[phase] for phase in order]
    if any(start.tzinfo for start in starts) or starts != sorted(set(starts)):
        raise InputError(f"{code} hours must be local times that rise in the order {listed(order, 'and')}.")
