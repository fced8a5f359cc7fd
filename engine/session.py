"""A running venue with its bots and its file. What a caller is told has always been saved first."""

from collections.abc import Callable
from contextlib import suppress
from datetime import datetime, timedelta
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Self, TypeVar

from msgspec.structs import replace

from engine.model.base import Command, Event, Outcome, Query, Value
from engine.model.debrief import Debrief
from engine.model.economy import Economy
from engine.model.funding import FundingTerms
from engine.model.reference import Participant, Universe
from engine.model.refusal import PROTOCOL, Refusal
from engine.model.scenario import ScenarioProgress
from engine.model.score import ParOrder, Score
from engine.model.universe_checks import check_universe
from engine.posttrade.trade_mids import TradeMids
from engine.readers.rulebooks import load_explanations
from engine.reports.debrief import review
from engine.reports.kinds import Reports
from engine.reports.scores import ParInProcess, Scores
from engine.rulebooks.schema import Rulebook
from engine.simulation.bots.reference_mid import mid_of_bots
from engine.simulation.funding.opening import check_terms, opening_terms
from engine.simulation.simulation import Simulation
from engine.store.database import SessionError
from engine.store.session_file import SessionFile
from engine.venue import Handlers, Head, Venue
from engine.views.events import seen_by

if TYPE_CHECKING:
    from engine.simulation.scoring.par.policy import Policy
    from engine.simulation.scoring.par.run import ParRun

T = TypeVar("T")

SNAPSHOT_EVERY = 5_000  # events; bounds both the pause for a snapshot and the work of resuming
LONGEST_JUMP = timedelta(days=5 * 366)
_SAVE_EVERY = timedelta(minutes=2)


class Setup(Value, frozen=True):
    universe: Universe
    rulebook: Rulebook
    economy: Economy | None = None
    funding: FundingTerms | None = None  # without it, bonds settle whoever holds them, and nothing has carry


class Session:
    def __init__(self, setup: Setup, file: SessionFile | None) -> None:
        self.setup = setup
        self.file = file
        mid = partial(mid_of_bots, setup.economy.bots) if setup.economy else None
        self.venue = Venue(
            setup.universe, setup.rulebook, load_explanations(), self._services, setup.funding, mid
        )
        self.before_save: list[Callable[[list[Event]], None]] = []  # they may `remember` something
        self.followers: list[Callable[[list[Event]], None]] = []
        self._unsaved_meta: dict[str, object] = {}

    def _services(self, venue: Venue) -> Handlers:
        economy = self.setup.economy
        self.simulation = Simulation(venue, economy)
        TradeMids(venue.floor, venue.register, economy.bots if economy else ())
        shifts, progress = self.simulation.shifts, self.simulation.handlers[ScenarioProgress]
        self.scores: Scores | None = None
        if shifts:
            self.scores = Scores(
                venue,
                shifts,
                self.file,
                self.remember,
                lambda order: ParInProcess(par_run(self.setup, order)),
            )
        scores = self.scores
        return {
            **self.simulation.handlers,
            Score: scores.report if scores else lambda _: None,
            ScenarioProgress: (lambda query: scores.judged(query, progress(query))) if scores else progress,
            **Reports(venue, self.file).handlers,
            Debrief: lambda query: review(venue, query, progress(ScenarioProgress(query.by))),
        }

    @classmethod
    def create(cls, setup: Setup, file: SessionFile | None = None) -> Self:
        check_universe(setup.universe, {code: rules.roles.value for code, rules in setup.rulebook.items()})
        setup = _with_holdings(setup)
        session = cls(setup, file)
        session.venue.start()
        session.simulation.warm_up()
        session.remember("setup", setup)
        return session

    @classmethod
    def resume(cls, file: SessionFile, bots: bool = True) -> Self | None:
        """None if nothing was ever saved in the file."""
        setup, head = file.read("setup", Setup), file.read("head", Head)
        if setup is None or head is None:
            return None
        with file.restoring():
            session = cls(setup if bots else replace(setup, economy=None), file)
            session.venue.restore(file.state(), head)
        session.venue.past.resume_from(file.since)
        return session

    @property
    def now(self) -> datetime:
        return self.venue.now

    @property
    def path(self) -> Path | None:
        return self.file.path if self.file else None

    def seats(self) -> list[Participant]:
        """The firms that no bot plays."""
        bots = self.setup.economy.bots if self.setup.economy else {}
        return [firm for firm in self.setup.universe.participants if firm.code not in bots]

    def submit(self, command: Command) -> Outcome:
        """Raises `Refusal`, or `SessionError` if the result could not be saved."""
        outcome = self.execute(command)
        self.save(durable=True)
        return outcome

    def attempt(self, command: Command) -> Outcome:
        """As `submit`, and a refusal is kept in its sender's message log."""
        try:
            return self.submit(command)
        except Refusal as refusal:
            self.note_refusal(command.by, refusal)
            self.save()
            raise

    def execute(self, command: Command) -> Outcome:
        """For several commands with one save. Call `save` before showing anyone the result."""
        events = self.venue.ledger.events
        before = len(events)
        given_id = self.simulation.execute(command)
        return Outcome(visible(command.by, events[before:]), given_id)

    def ask(self, query: Query[T]) -> T:
        return self.venue.ask(query)

    def advance(self, to: datetime, keep_going: Callable[[], bool] | None = None, jump: bool = False) -> None:
        """Runs the market on; with `jump`, only to get there. Call `save` before showing anyone the result."""
        self.check_move(to)
        self.simulation.advance(to, keep_going, jump)

    def check_move(self, to: datetime) -> None:
        """Raises `Refusal` if the clock cannot go there."""
        self.venue.require_not_past(to)
        if to - self.now > LONGEST_JUMP:
            raise Refusal(
                "limit", PROTOCOL, "The clock moves at most five years at a time. Give an earlier time."
            )

    def run_until(self, end: datetime) -> None:
        """Saves as it goes, so that a long run holds little in memory."""
        while self.now < end:
            self.advance(min(self.now + _SAVE_EVERY, end))
            self.save()

    def note_refusal(self, to: str, refusal: Refusal) -> None:
        """Keeps a person's refusal in their message log, from the next save."""
        self.venue.ledger.notify(to, refusal.message, refusal.citation, "refusal")

    def remember(self, name: str, value: object) -> None:
        """Stores a value in the file with the next save."""
        self._unsaved_meta[name] = value

    def save(self, durable: bool = False) -> list[Event]:
        """Writes all that has happened, and only then tells the followers. After a failure it can be retried."""
        commands, events = self.venue.pending()
        for prepare in self.before_save:
            prepare(events)
        if self.file:
            meta = self._unsaved_meta | {"head": self.venue.head()}
            self.file.write(commands, events, meta, self.now, durable)
        self.venue.forget_pending()
        self._unsaved_meta.clear()
        for follow in self.followers:
            follow(events)
        if self.file and self.file.snapshot_due(SNAPSHOT_EVERY):
            self._snapshot(self.file)
        return events

    def close(self) -> None:
        if self.scores:
            self.scores.close()
        if self.file:
            try:
                self.save(durable=True)
            finally:
                self.file.close()

    def _snapshot(self, file: SessionFile) -> None:
        # The journal already holds everything, so a snapshot that fails loses nothing and is tried again.
        with suppress(SessionError):
            file.snapshot(self.venue.snapshot(), self.now)


def _with_holdings(setup: Setup) -> Setup:
    terms = setup.funding or (setup.economy.funding if setup.economy else None)
    if terms:
        check_terms(setup.universe, terms)
    if terms and setup.economy:
        setup = replace(setup, funding=opening_terms(setup.universe, setup.economy, terms))
    return setup


def par_run(setup: Setup, order: ParOrder, policy: "type[Policy] | None" = None) -> "ParRun":
    """A second market on the same seed, from the start of the shift. `policy` takes par's place."""
    from engine.simulation.scoring.par.run import ParRun

    assert setup.economy
    economy = replace(setup.economy, start=order.shift.since)
    twin = Session(replace(_with_holdings(setup), economy=economy), None)
    return ParRun(twin.venue, twin.simulation, economy, order, policy)


def visible(viewer: str, events: list[Event]) -> list[Event]:
    return [seen for event in events if (seen := seen_by(viewer, event))]
