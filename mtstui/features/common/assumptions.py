"""Marks for the figures in a pane that no rulebook gives."""

from collections.abc import Mapping

from engine.model.market import Parameters
from engine.model.wording import listed
from mtstui.desk.desk import Desk


def _by_market(_: Desk) -> dict[str, set[str]]:
    return {}


async def assumed_note(desk: Desk, figures: Mapping[str, str]) -> str:
    """Names those that this market assumes. `figures` has a plural for each, by its rule's name."""
    return note_on(figures, await assumed_rules(desk))


async def assumed_rules(desk: Desk) -> set[str]:
    known, market = desk.state(_by_market), desk.market
    if market not in known:
        known[market] = {rule.name for rule in await desk.ask(Parameters(market)) if rule.citation.assumed}
    return known[market]


def note_on(figures: Mapping[str, str], assumed: set[str]) -> str:
    names = dict.fromkeys(words for name, words in figures.items() if name in assumed)
    return f"{listed(names, 'and')} are assumed" if names else ""


def dotted(*parts: str) -> str:
    return " · ".join(filter(None, parts))
