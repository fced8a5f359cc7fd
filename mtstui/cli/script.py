"""`mtstui script`."""

import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import Annotated, BinaryIO

from typer import Argument

from engine.model.refusal import InputError
from mtstui.cli import options


def script(
    file: Annotated[str, Argument(metavar="FILE", help="One JSON request a line; - for standard input.")],
    session: options.SessionPath = None,
    rules: options.Rules = None,
) -> None:
    """Run the line protocol against a venue with no bots."""
    from engine.protocol import Interpreter, malformed, refused
    from engine.store.session_file import SessionFile
    from engine.store.text import lines
    from mtstui.client.sessions import Start

    overrides = options.overrides(rules)
    with ExitStack() as stack:
        source = stack.enter_context(_opened(file))
        saved = stack.enter_context(closing(SessionFile(session))) if session else None
        interpreter = Interpreter(lambda: Start().setup().universe, saved, overrides)
        try:
            for line in lines(source):
                if isinstance(line, InputError):
                    print(refused(malformed(str(line))), flush=True)
                elif (request := line.strip()) and not request.startswith("#"):
                    print(interpreter.answer(request), flush=True)
        except BrokenPipeError:
            # The reader has gone, as with `| head`. Python would complain again when it flushes at exit.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


@contextmanager
def _opened(file: str) -> Iterator[BinaryIO]:
    if file == "-":
        yield sys.stdin.buffer
        return
    try:
        stream = Path(file).open("rb")  # noqa: SIM115 - only the opening may be reported as such
    except OSError as error:
        raise InputError(f"{file} cannot be read: {error.strerror}.") from None
    with stream:
        yield stream
