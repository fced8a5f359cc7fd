"""`mtstui demo`."""

import sys
from typing import Annotated

from typer import Exit, Option

from engine.model.refusal import InputError


def demo(
    paused: Annotated[
        bool, Option("--paused", help="Wait on the first scene, to step through by hand.")
    ] = False,
) -> None:
    """Watch a narrated trading day, in about three minutes."""
    if not (sys.stdin and sys.stdin.isatty() and sys.stdout.isatty()):
        raise InputError("The demo needs a terminal.")
    from mtstui.demo.show import run_demo

    raise Exit(run_demo(paused))
