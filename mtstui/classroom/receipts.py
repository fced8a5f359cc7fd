"""The reply to each client's last numbered command, so that sending it again cannot run it again."""

from collections.abc import Iterable

from engine.model.base import Value
from engine.model.refusal import PROTOCOL, Refusal
from engine.session import Session

_CLIENTS_KEPT = 16


class _Receipt(Value, frozen=True):
    number: int
    reply: str


class Receipts:
    """A receipt is saved with its command, or neither is."""

    def __init__(self, session: Session, firms: Iterable[str]) -> None:
        assert session.file
        self._session = session
        self._kept = {firm: session.file.read(_name(firm), dict[str, _Receipt]) or {} for firm in firms}

    def earlier_reply(self, firm: str, client: str, number: int) -> str | None:
        last = self._kept[firm].get(client)
        if last and number < last.number:
            message = f"Command {last.number} has already been answered. Give each new command a higher `n`."
            raise Refusal("state", PROTOCOL, message)
        return last.reply if last and number == last.number else None

    def keep(self, firm: str, client: str, number: int, reply: str) -> None:
        others = [item for item in self._kept[firm].items() if item[0] != client][1 - _CLIENTS_KEPT :]
        self._kept[firm] = dict(others) | {client: _Receipt(number, reply)}
        self._session.remember(_name(firm), self._kept[firm])


def _name(firm: str) -> str:
    return f"class_receipts {firm}"
