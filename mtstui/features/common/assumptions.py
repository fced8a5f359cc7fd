"""Marks for the figures in a pane that no rulebook gives."""

from collections.abc import Mapping

from engine.model.wording import listed
from mtstui.desk.desk import Desk


async def assumed_note(desk: Desk, figures: Mapping[str, str]) -> str:
    """Names those that this market assumes. `figures` has a plural for each, by its rule's name."""
    return note_on(figures, await assumed_rules(desk))


async def assumed_rules(desk: Desk) -> set[str]:
    return {name for name, rule in (await desk.rules()).items() if rule.citation.assumed}


def note_on(figures: Mapping[str, str], assumed: set[str]) -> str:
    names = dict.fromkeys(words for name, words in figures.items() if name in assumed)
    return f"{listed(names, 'and')} are assumed" if names else ""


def dotted(*parts: str) -> str:
    return " · ".join(filter(None, parts))
