"""Options that several commands share."""

import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from engine.model.refusal import InputError

if TYPE_CHECKING:
    from mtstui.client.sessions import Start

Date = Annotated[
    str | None, Option("--date", metavar="YYYY-MM-DD", help="The trading day. Default: 2027-01-12.")
]
Time = Annotated[str | None, Option("--time", metavar="HH:MM", help="The market time to start at.")]
Speed = Annotated[float | None, Option(metavar="N", help="Market seconds a second; 0 starts paused.")]
Seed = Annotated[
    int | None,
    Option("--seed", metavar="N", min=0, max=2**63 - 1, help="The same seed gives the same day. Default: 1."),
]
SessionPath = Annotated[
    Path | None,
    Option("--session", metavar="PATH", help="Save to this file, or carry on from it if it exists."),
]
Rules = Annotated[
    Path | None, Option("--rules", metavar="FILE", help="A TOML file that overrides rule figures.")
]
Scenario = Annotated[
    str | None,
    Option(
        "--scenario",
        metavar="NAME|PATH",
        help="Practise calm-day, central-bank, sell-off, auction, fat-finger, incident, repo-squeeze or your own file.",
    ),
]


def require_terminal(what: str, otherwise: str) -> None:
    """A browser's terminal, which `mtstui web` provides, will do."""
    in_browser = "web_driver" in os.environ.get("TEXTUAL_DRIVER", "")
    if not (in_browser or (sys.stdin and sys.stdout and sys.stdin.isatty() and sys.stdout.isatty())):
        raise InputError(f"{what} needs a terminal. {otherwise}")


def overrides(rules: Path | None) -> dict[str, Any]:
    from engine.store.rulebooks import load_rulebook
    from engine.store.text import read_toml

    if rules is None:
        return {}
    table = read_toml(rules)
    try:
        load_rulebook(table)
    except InputError as error:
        raise InputError(f"{rules}: {error}") from None
    return table


def start(
    day: str | None, at: str | None, seed: int | None, rules: Path | None, scenario: str | None = None
) -> "Start":
    from mtstui.client.scenarios import find_scenario
    from mtstui.client.sessions import Start
    from mtstui.typed.moments import parse_date, parse_time

    if scenario is not None and at:
        raise InputError("A scenario sets its own start time. Leave out --time.")
    path = None if scenario is None else find_scenario(scenario)
    return Start(
        parse_date(day) if day else None, parse_time(at) if at else None, seed, overrides(rules), path
    )
