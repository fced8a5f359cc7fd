"""Loads the rulebooks that ship with the engine."""

from collections.abc import Iterator, Mapping
from functools import cache
from importlib.resources import files
from typing import Any

from engine.rulebooks.parameters import build_rulebook
from engine.rulebooks.schema import Rulebook
from engine.store.text import read_toml

# A bond's mark comes from the first of these that has a price for it.
MARKETS = ("italy-cash", "domestic", "ebm", "prime", "bondvision", "gcm", "italy-repo")


@cache
def _read(name: str) -> dict[str, Any]:
    return read_toml(files("engine.rulebooks").joinpath(f"{name}.toml"))


def load_rulebook(overrides: Mapping[str, Any] | None = None) -> Rulebook:
    markets = {code: _read(f"markets/{code}") for code in MARKETS}
    markets["domestic"] = markets["domestic"] | {"segments": _segments()}
    return build_rulebook(_read("common"), markets, overrides or {})


def _segments() -> dict[str, Any]:
    names = sorted(
        file.name.removesuffix(".toml") for file in files("engine.rulebooks").joinpath("segments").iterdir()
    )
    return {name: _read(f"segments/{name}") for name in names}


def load_explanations() -> dict[str, str]:
    return dict(_flattened(_read("explanations"), ""))


def _flattened(table: dict[str, Any], prefix: str) -> Iterator[tuple[str, str]]:
    for name, entry in table.items():
        yield from (
            _flattened(entry, f"{prefix}{name}.") if isinstance(entry, dict) else [(prefix + name, entry)]
        )
