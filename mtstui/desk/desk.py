"""One person's desk: who they are, what they have selected, and their line to the venue."""

from collections import deque
from collections.abc import Awaitable, Callable, Hashable, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from decimal import Decimal
from typing import Any, Protocol, TypedDict, TypeVar, Unpack, cast

from msgspec import structs

from engine.model.base import Command, Event, Outcome, Query
from engine.model.book import Depth, Level
from engine.model.contract import Contract
from engine.model.desk import LegValues
from engine.model.market import (
    Instruments,
    ListedBond,
    MarketStatus,
    Notice,
    Notices,
    Parameter,
    Parameters,
    Status,
)
from engine.model.prime import Credit
from engine.model.refusal import InputError, Refusal
from engine.model.repo import RepoDirectory, RepoTerms
from engine.model.rfq import Leg
from engine.model.trades import Deal, Trades
from engine.model.values import OPERATOR
from mtstui.client.interface import Client
from mtstui.desk.lists import Lists
from mtstui.desk.messages import Message, headline
from mtstui.desk.names import Names
from mtstui.desk.selection import Selection
from mtstui.desk.sentences import sentences
from mtstui.desk.tips import Tips
from mtstui.settings.layout_model import DeskLayout
from mtstui.settings.preferences import Preferences
from mtstui.typed.bonds import matching, shorthand_for
from mtstui.widgets.dialog import Dialog, Option

T = TypeVar("T")
E = TypeVar("E", bound=Event)

_LOG_LENGTH = 5_000
_FIRST_BOND_YEARS = 7.5


class _PaceChanges(TypedDict, total=False):
    speed: float
    paused: bool
    jump: tuple[datetime, datetime] | None


class Shell(Protocol):
    """What a desk needs from the screen around it."""

    def download(self, name: str, data: bytes) -> None: ...

    async def open_dialog(self, dialog: Dialog) -> None: ...

    def close_dialogs(self) -> None: ...

    async def run_action_named(self, name: str) -> None: ...

    async def show_page(self, name: str) -> None: ...

    async def show_pane(self, name: str, activate: bool = True) -> bool: ...

    async def turn_page(self, step: int) -> None: ...

    def next_pane(self, step: int) -> None: ...

    def sort_options(self) -> list[Option]: ...

    async def row_details(self) -> Dialog | None: ...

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
        self.barred = False
        self.markets: dict[str, MarketStatus] = {}
        self.bonds: dict[str, ListedBond] = {}  # of this market
        self.all_bonds: dict[str, ListedBond] = {}
        self.repo: RepoTerms | None = None
        self.names = Names(self.all_bonds)
        self.lists = Lists(lambda: self.now)
        self.selection = Selection()
        self.tips = Tips(layout)
        self.message = Message(self.now, "tip", self.tips.on_desk(layout.welcome))
        self.explained: Message | None = None  # the latest that cites a rule
        self.cut_short: Message | None = None  # the one on the message line, if that cannot hold it
        self.log = deque[Message](maxlen=_LOG_LENGTH)
        self.typed: list[str] = []
        self.sent_with: dict[int, int] = {}  # for each fill of an order sent from here, the id of its first
        # Tried whenever the venue changes, until each says that it is done. The next desk takes them over.
        self.follow_ups: list[Callable[[Desk], Awaitable[bool]]] = []
        self._on_books: dict[str, ListedBond] = {}
        self._rules: dict[str, dict[str, Parameter]] = {}
        self._heard: dict[Hashable, Any] = {}
        self._states: dict[object, Any] = {}
        self._logged = self._listed = 0

    async def open(self) -> None:
        self.client.follow(self.firm)
        self.lists.forget()
        self._rules = {}
        await self._name_prime()
        await self.catch_up()
        self.log.clear()  # what has just been heard is among the past too
        past: list[Event] = [*await self.ask(Notices(self.firm))]
        past += [] if self.supervises else await self.ask(Trades(self.firm, limit=_LOG_LENGTH))
        self._add_to_log(sorted(past, key=lambda event: event.time)[-_LOG_LENGTH:])
        self._choose_a_bond()
        if self.repo:
            self.selection.contract = Contract(
                next((basket.code for basket in self.repo.baskets), self.selection.isin), "1W"
            )

    async def reread(self) -> None:
        """For when what the desk has been told no longer holds, or is not all. The selection stays."""
        self._heard, self.explained, selection = {}, None, self.selection
        kept = selection.isin, selection.chosen_isin, selection.contract
        await self.open()
        if kept[1] in self.bonds:
            selection.isin, selection.chosen_isin, selection.contract = kept
        selection.forget()

    @property
    def supervises(self) -> bool:
        return self.firm == OPERATOR

    @property
    def runs_clock(self) -> bool:
        return not {"clock", "replay"}.isdisjoint(self.layout.actions)

    @property
    def in_class(self) -> bool:
        return not {"trainee", "instructing", "watching"}.isdisjoint(self.layout.actions)

    def clock_tip(self, text: str) -> str:
        """A sentence that names a clock key, to follow another. Nothing where the key would be dead."""
        return f" {text}" if self.runs_clock else ""

    async def look_at(self, market: str) -> None:
        """The supervisor's desk turns to another market without leaving its pages."""
        self.market, self.status = market, self.markets[market]
        await self._read_directories()
        if self.selection.chosen_isin not in self.bonds:
            self._choose_a_bond()

    async def ask(self, query: Query[T]) -> T:
        return await self.client.ask(query)

    async def rules(self, market: str | None = None) -> dict[str, Parameter]:
        """By name, of this market unless another is given. A session's rules never change."""
        if (market := market or self.market) not in self._rules:
            self._rules[market] = {rule.name: rule for rule in await self.ask(Parameters(market))}
        return self._rules[market]

    async def classmates(self) -> dict[str, str]:
        """The other trainees' names, by firm."""
        return {}

    async def send(self, command: Command) -> Outcome:
        """Reports what happened on the message line. Raises `Refusal`."""
        await self.catch_up()
        try:
            return await self.client.send(command)
        finally:
            await self.catch_up(own_doing=True)

    async def steer(self, **changes: Unpack[_PaceChanges]) -> None:
        await self.client.steer(replace(self.client.pace, **changes))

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
        self.markets = {status.market: status for status in venue.markets}
        self.status = self.markets[self.market]
        self.barred = venue.barred
        if venue.time.date() != self.now.date() or venue.bonds != self._listed:
            self.lists.forget()
            await self._read_directories()
            self._listed = venue.bonds
        self.now = venue.time
        messages = self._add_to_log(events := self.client.take_events())
        fills = [event.id for event in events if own_doing and isinstance(event, Deal)]
        for fill in fills:
            self.sent_with.setdefault(fill, fills[0])
        self.explained = next((message for message in reversed(messages) if message.citation), self.explained)
        self.message = headline(messages, own_doing) or self.message

    async def follow_up(self) -> None:
        self.follow_ups = [act for act in self.follow_ups if not await act(self)]

    def say(self, text: str, kind: str = "tip") -> None:
        self.message = Message(self.now, kind, self.tips.on_desk(text))

    def state(self, make: Callable[["Desk"], T]) -> T:
        """A feature's own state on this desk. It is made when first asked for, and lasts as long as the desk."""
        if make not in self._states:
            self._states[make] = make(self)
        return cast(T, self._states[make])

    def last_heard(self, key: Hashable, event: E) -> E | None:
        """The event of this kind and key that came before, so that a sentence can tell what changed."""
        before: E | None = self._heard.get((type(event), key))
        self._heard[type(event), key] = event
        return before

    def bond(self) -> ListedBond:
        """The selected bond. Raises `InputError` if it cannot be traded from here."""
        isin = self.selection.isin
        if not self.bonds:
            raise InputError(f"No bond is listed on {self.status.name}. Press r to change market.")
        if not isin:
            raise InputError("No bond is selected. Press Esc to see them all, then pick one with ↑↓.")
        if isin not in self.bonds:
            raise InputError(
                f"{self.names.bond(isin)} is not traded on {self.status.name}. Press r to change market."
            )
        return self.bonds[isin]

    def bond_at_hand(self) -> ListedBond | None:
        """The selected bond, or else any of this market's."""
        return self.bonds.get(self.selection.isin) or next(iter(self.bonds.values()), None)

    def example_bond(self) -> str:
        """As it would be typed."""
        return shorthand_for(bond, self.bonds.values()) if (bond := self.bond_at_hand()) else "BOND"

    def on_book(self, bond: ListedBond) -> ListedBond:
        """The bond where this desk sends its orders: here, or on the first book that it hedges on."""
        if not self.layout.hedges_on:
            return bond
        if bond.isin not in self._on_books:
            raise InputError(
                f"{bond.name} is on no order book that {self.firm} belongs to. Choose another bond."
            )
        return self._on_books[bond.isin]

    def listed(self, market: str, isin: str) -> ListedBond | None:
        """On this desk's market, or on a book that it hedges on."""
        return (self.bonds if market == self.market else self._on_books).get(isin)

    async def touch(self, bond: ListedBond) -> tuple[Level | None, Level | None]:
        """The best bid and ask on the bond's book."""
        depth = await self.ask(Depth(self.firm, bond.market, bond.isin))
        return next(iter(depth.bids), None), next(iter(depth.asks), None)

    async def mid(self, bond: ListedBond) -> Decimal:
        """Of other firms' prices, or failing those the latest price known."""
        (value,) = await self.ask(LegValues(self.firm, bond.market, (Leg("buy", 0, bond.isin),)))
        return value.mid or bond.reference_price

    def bonds_in_view(self) -> list[ListedBond]:
        search, watched = self.selection.search, self.preferences.watchlist
        found = matching(search, self.bonds.values()) if search else self.bonds.values()
        return [bond for bond in found if not self.selection.watchlist_only or bond.isin in watched]

    def isins_in_view(self) -> set[str]:
        return {bond.isin for bond in self.bonds_in_view()}

    def save_preferences(self) -> None:
        # A read-only folder should not stop the trading; the choice still holds for this run.
        with suppress(OSError):
            self.preferences.save()

    async def _name_prime(self) -> None:
        if "{prime}" in self.layout.welcome:
            prime = next((line.prime for line in await self.ask(Credit(self.firm))), "your Prime")
            self.layout = structs.replace(self.layout, welcome=self.layout.welcome.replace("{prime}", prime))
            self.say(self.layout.welcome)

    def _choose_a_bond(self) -> None:
        if bonds := self.bonds.values():
            self.selection.choose(
                min(bonds, key=lambda bond: (not bond.instrument.liquid, abs(bond.years - _FIRST_BOND_YEARS)))
            )

    async def _read_directories(self) -> None:
        async def bonds_of(market: str | None) -> dict[str, ListedBond]:
            return {bond.isin: bond for bond in await self.ask(Instruments(self.firm, market))}

        self.bonds, self._on_books = await bonds_of(self.market), {}
        self.all_bonds.update(await bonds_of(None) | self.bonds)
        for market in self.layout.hedges_on:
            if self.markets[market].role:
                self._on_books = await bonds_of(market) | self._on_books
        if self.layout.repo:
            self.repo = await self.ask(RepoDirectory(self.firm, self.market))

    def _describe(self, event: Event) -> Message | None:
        found = sentences().get(type(event))
        message = found.words(self, event) if found and (found.operator_too or not self.supervises) else None
        if message and not isinstance(event, Notice):  # which may hold what a person typed
            message.text = self.tips.on_desk(message.text)
        return message

    def _add_to_log(self, events: Sequence[Event]) -> list[Message]:
        messages = [message for event in events if (message := self._describe(event))]
        for message in messages:
            if message.logged:
                self._logged += 1
                message.number = self._logged
                self.log.appendleft(message)
        return messages
