"""Runs the commands that came in together, and saves them with one write to the disk."""

import asyncio
from collections.abc import Callable
from typing import Any, TypeVar

from engine.store.database import SessionError
from mtstui.client.embedded import EmbeddedClient

T = TypeVar("T")


class Committer:
    """Nothing else runs between a change and its save, so no query can see what is not yet safe."""

    def __init__(self, venue: EmbeddedClient) -> None:
        self._venue = venue
        self._waiting: list[tuple[Callable[[], Any], asyncio.Future[Any]]] = []

    async def run(self, change: Callable[[], T]) -> T:
        """Raises `SessionError` if the result could not be saved."""
        loop = asyncio.get_running_loop()
        if not self._waiting:
            loop.call_soon(self._commit)
        future: asyncio.Future[T] = loop.create_future()
        self._waiting.append((change, future))
        return await future

    def _commit(self) -> None:
        batch, self._waiting = self._waiting, []
        done = []
        for change, future in batch:
            if not future.cancelled():
                try:
                    done.append((future, change()))
                except Exception as error:
                    future.set_exception(error)
        try:
            self._venue.confirm()
        except SessionError as error:
            for future, _ in done:
                future.set_exception(error)
        else:
            for future, result in done:
                future.set_result(result)
