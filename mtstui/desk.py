"""One person's desk: who they are, what they have selected, and their line to the venue."""

from collections import deque
from collections.abc import Awaitable, Callable, Sequence
from contextlib import suppress
from datetime import datetime
from decimal import Decimal
from typing import Protocol, TypeVar

from engine.model.base import Command, Event, Outcome, Query
from engine.model.book import Depth, Level
from engine.model.market import Instruments, ListedBond, MarketStatus, Notices, Status
from engine.model.refusal import InputError, Refusal
from engine.model.trades import Trades
from mtstui.client.interface import Client
from mtstui.layout import DeskLayout
from mtstui.messages import Message, describe, headline
from mtstui.preferences import Preferences
from mtstui.typed.bonds import matching
from mtstui.widgets.dialog import Dialog, Option

T = TypeVar("T")

_LOG_LENGTH = 5_000


class Shell(Protocol):
    """What a desk needs from the screen around it."""

    async def open_dialog(self, dialog: Dialog) -> None: ...

    async def run_action_named(self, name: str) -> None: ...

    async def show_page(self, name: str) -> None: ...

    async def turn_page(self, step: int) -> None: ...

    def next_pane(self, step: int) -> None: ...

    def sort_options(self) -> list[Option]: ...

    def role_options(self) -> tuple[list[Option], int]: ...

    def toggle_theme(self) -> None: ...

    def quit_app(self) -> None: ...


class Desk:
    def __init__(
        self,
        client: Client,
        shell: Shell,
        layout: DeskLayout,
        market: str,
        firm: str,
        preferences: Preferences,
    ) -> None:
        self.client = client
        self.shell = shell
        self.layout = layout
        self.market = market
        self.firm = firm
        self.preferences = preferences
        self.now = datetime.min
        self.status: MarketStatus
        self.bonds: dict[str, ListedBond] = {}  # of this market
        self.all_bonds: dict[str, ListedBond] = {}
        self.isin = ""
        self.row: object = None  # under the cursor of the active pane
        self.search = ""
        self.watchlist_only = False
        self.message = Message(self.now, "tip", layout.welcome)
        self.explained: Message | None = None  # the latest that cites a rule
        self.log = deque[Message](maxlen=_LOG_LENGTH)
        self.typed: list[str] = []
        self._logged = 0

    async def open(self) -> None:
        self.client.follow(self.firm)
        await self.catch_up()
        past: list[Event] = [*await self.ask(Notices(self.firm)), *await self.ask(Trades(self.firm))]
        self._add_to_log(sorted(past, key=lambda event: event.time)[-_LOG_LENGTH:])
        liquid = [bond for bond in self.bonds.values() if bond.instrument.liquid] or list(self.bonds.values())
        self.isin = min(liquid, key=lambda bond: abs(bond.years - 7.5)).isin if liquid else ""

    async def ask(self, query: Query[T]) -> T:
        return await self.client.ask(query)

    async def send(self, command: Command) -> Outcome:
        """Reports what happened on the message line. Raises `Refusal`."""
        await self.catch_up()
        try:
            return await self.client.send(command)
        finally:
            await self.catch_up(own_doing=True)

    async def attempt(self, act: Callable[[], Awaitable[object]]) -> None:
        """Whatever goes wrong for a reason the user can mend ends on the message line."""
        try:
            await act()
        except Refusal as refusal:
            self.message = self.explained = Message(self.now, "refusal", refusal.message, refusal.citation)
        except InputError as error:
            self.say(str(error), "refusal")

    async def catch_up(self, own_doing: bool = False) -> None:
        venue = await self.ask(Status(self.firm))
        if venue.time.date() != self.now.date():
            self.bonds = {bond.isin: bond for bond in await self.ask(Instruments(self.firm, self.market))}
            self.all_bonds = {bond.isin: bond for bond in await self.ask(Instruments(self.firm))} | self.bonds
        self.now = venue.time
        self.status = next(status for status in venue.markets if status.market == self.market)
        messages = self._add_to_log(self.client.take_events())
        self.explained = next((message for message in reversed(messages) if message.citation), self.explained)
        self.message = headline(messages, own_doing) or self.message

    def say(self, text: str, kind: str = "tip") -> None:
        self.message = Message(self.now, kind, text)

    def name(self, isin: str) -> str:
        return self.all_bonds[isin].name if isin in self.all_bonds else isin

    def bond(self) -> ListedBond:
        """The selected bond. Raises `InputError` if it cannot be traded from here."""
        if not self.isin:
            raise InputError(f"No bond is listed on {self.status.name}. Press r to change market.")
        if self.isin not in self.bonds:
            raise InputError(
                f"{self.name(self.isin)} is not traded on {self.status.name}. Press r to change market."
            )
        return self.bonds[self.isin]

    async def touch(self, bond: ListedBond) -> tuple[Level | None, Level | None]:
        """The best bid and ask."""
        depth = await self.ask(Depth(self.firm, self.market, bond.isin))
        return next(iter(depth.bids), None), next(iter(depth.asks), None)

    async def mid(self, bond: ListedBond) -> Decimal:
        """Failing a mid, the reference price."""
        bid, ask = await self.touch(bond)
        return (bid[0] + ask[0]) / 2 if bid and ask else bond.reference_price

    async def joining_prices(self, bond: ListedBond) -> tuple[Decimal, Decimal]:
        """The best bid and ask, or failing those a modest spread around what is known."""
        bid, ask = await self.touch(bond)
        if bid and ask and bid[0] < ask[0]:
            return bid[0], ask[0]
        centre, half = await self.mid(bond) // bond.tick, max(bond.max_spread / 4 // bond.tick, Decimal(1))
        return (centre - half) * bond.tick, (centre + half) * bond.tick

    def bonds_in_view(self) -> list[ListedBond]:
        found = matching(self.search, self.bonds.values()) if self.search else self.bonds.values()
        return [bond for bond in found if not self.watchlist_only or bond.isin in self.preferences.watchlist]

    def save_preferences(self) -> None:
        # A read-only folder should not stop the trading; the choice still holds for this run.
        with suppress(OSError):
            self.preferences.save()

    def _add_to_log(self, events: Sequence[Event]) -> list[Message]:
        messages = [message for event in events if (message := describe(self, event))]
        for message in messages:
            if message.logged:
                self._logged += 1
                message.number = self._logged
                self.log.appendleft(message)
        return messages
