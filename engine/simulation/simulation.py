"""Moves the venue's clock a second at a time and lets everyone act."""

from collections import Counter
from collections.abc import Callable
from datetime import datetime, timedelta

from engine.bonds.calendar import TARGET
from engine.model.base import Command
from engine.model.book import Quote, QuoteChanged
from engine.model.cancellation import PollAnswer, PollAnswers
from engine.model.commitments import RoleChanged
from engine.model.desk import Assignment, Attend, Attending, History, Mandate
from engine.model.economy import Economy
from engine.model.futures import FuturesAccount, FuturesTrade
from engine.model.injections import NewsBooked
from engine.model.membership import BondListed
from engine.model.prices import FlowCarried, Headlines
from engine.model.refusal import DESK_TOOL, Refusal
from engine.model.rfq import DealerRecord, Dealers
from engine.model.scenario import ScenarioProgress
from engine.model.supervision import SkipDays
from engine.model.trades import Position, RepoTrade, Trade
from engine.oversight.supervision import require_operator
from engine.programs.auto_quoter import AutoQuoter
from engine.programs.dealer_tools import DealerTools
from engine.simulation import opening_records
from engine.simulation.bots.compliance import Compliance
from engine.simulation.bots.controls import Controls
from engine.simulation.bots.dealers import with_last_month
from engine.simulation.bots.polls import poll_answers
from engine.simulation.clock import second_of
from engine.simulation.day import Day
from engine.simulation.desk_risk import DeskRisk
from engine.simulation.empty_days import pass_empty_days
from engine.simulation.exchange.exchange import Exchange
from engine.simulation.funding.cover import Cover
from engine.simulation.funding.repo_mids import RepoMids
from engine.simulation.injections import Injections
from engine.simulation.jumps import Jumps
from engine.simulation.mandates import Mandates
from engine.simulation.prices.charts import history
from engine.simulation.prices.curve import Curve
from engine.simulation.prices.news_feed import NewsFeed
from engine.simulation.prices.order_flow import OrderFlow
from engine.simulation.scenarios.referee import Referee
from engine.simulation.scenarios.scripted_events import play_events
from engine.simulation.scoring.shifts import Shifts
from engine.simulation.staffing import attend
from engine.venue import Handlers, Venue

_BEAT = timedelta(seconds=1)


class Simulation:
    """With no economy there are no bots, and only the desks' own programs act."""

    def __init__(self, venue: Venue, economy: Economy | None) -> None:
        self._dealer_tools = DealerTools(venue)
        self.refusals = Counter[str]()
        self._venue = venue
        self._economy = economy
        ledger, universe = venue.ledger, venue.floor.universe
        self._curve = economy and Curve(
            economy.curve, universe.indices, economy.seed, universe.date, economy.scenario
        )
        self._flow = economy and OrderFlow(ledger, economy)
        self._referee = (
            Referee(venue, economy, economy.scenario, self._closing_cost)
            if economy and economy.scenario
            else None
        )
        self.shifts = Shifts(venue, economy, self._closing_cost) if economy else None
        self._mandates = Mandates(venue, economy.seed if economy else 1)
        self._today: Day | None = None
        self._jumps = Jumps(venue, economy.bots if economy else ())
        self._controls = Controls(venue.floor, venue.primes, venue.supervision.gates)
        factors = self._curve.factors if self._curve else None
        news = NewsFeed(ledger, factors)
        self._auto_quoter = AutoQuoter(venue, news.is_near)
        exchange = Exchange(venue.floor, economy, self.day, self._running_day)
        cover = Cover(venue, self.day)
        RepoMids(venue, economy.bots if economy else (), self.day)
        self.handlers: Handlers = {
            **cover.handlers,
            **exchange.handlers,
            **DeskRisk(venue, economy, exchange, cover.positions).handlers,
            **self._auto_quoter.handlers,
            **self._dealer_tools.handlers,
            **Injections(venue, factors, self._running_day).handlers,
            Attend: lambda command: attend(venue.floor, command),
            Dealers: self._dealers,
            Headlines: news.board,
            History: self._history,
            Mandate: self._mandate,
            PollAnswers: self._poll_answers,
            ScenarioProgress: self._referee.report if self._referee else lambda _: None,
        }
        if economy:
            for kind in (BondListed, RoleChanged, NewsBooked):
                ledger.watch(kind, self._regroup)
            ledger.watch(Trade, self._follow_trade)
            ledger.watch(RepoTrade, self._follow_repo)
            ledger.watch(FuturesTrade, self._follow_future)
            ledger.watch(FuturesAccount, self._follow_account)
            venue.quotes.on_change.append(self._follow_quote)

    def execute(self, command: Command) -> int | None:
        """Sends a person's command, and stops whichever of the desk's programs it overrides."""
        if isinstance(command, SkipDays):
            self._skip(command)
            return None
        self._jump(False)
        day = self.day()
        given_id = self._auto_quoter.execute(command)
        self._dealer_tools.after(command)
        if day and day is self._today:
            self._start(day)
            if isinstance(command, Quote):
                day.books.uncross(command.market, command.isin, second_of(self._venue.now))
            day.react()
        return given_id

    def warm_up(self) -> None:
        """Brings a new session to its start time with trades behind it and full books."""
        if not (self._economy and self._flow):
            return
        start = self._economy.start
        if day := self.day():
            day.books.sketch(start)
        self._venue.advance(start)
        if day:
            # The sketch follows the background path, so its trades move no price.
            day.prices.start_from(self._flow.carried(start))
            self._start(day)
            day.fill(second_of(start))
            opening_records.quote_the_morning(self._venue, self._economy, day.books)
        opening_records.register_algorithms(self._venue, self._economy)
        opening_records.open_sanction_cases(self._venue, self._economy)

    def advance(self, to: datetime, keep_going: Callable[[], bool] | None = None, jump: bool = False) -> None:
        """Stops early, on a whole second, once `keep_going` says no."""
        venue = self._venue
        self._jump(jump and not (self._referee and self._referee.is_judging()))
        while self._economy or self._auto_quoter.running or self._dealer_tools.running:
            moment = self._next_beat()
            if moment > to:
                break
            venue.advance(moment)
            self._beat(second_of(moment), moment)
            if keep_going and not keep_going():
                return
        venue.advance(to)
        self._jump(False)
        if self._today and self._today.date == to.date():
            self._today.react()  # to a deadline that made or undid a trade

    def day(self) -> Day | None:
        """Today's prices and bots, or None on a holiday or with no bots. It records nothing."""
        today = self._venue.now.date()
        if self._today is None or self._today.date != today:
            if not (self._economy and self._curve and self._flow and TARGET.is_business_day(today)):
                return None
            self._today = Day(
                self._venue, self._economy, self._curve, self._flow, self._jumps.unwatched, self._send
            )
        return self._today

    def _running_day(self) -> Day | None:
        if day := self.day():
            self._start(day)
        return day

    def _jump(self, on: bool) -> None:
        if self._economy and self._jumps.turn(on) and (day := self._running_day()):
            day.catch_up(second_of(self._venue.now))

    def _start(self, day: Day) -> None:
        stored = self._venue.ledger.table(FlowCarried).get(None)
        if stored is not day.prices.carried and stored != day.prices.carried:
            self._venue.ledger.record(day.prices.carried)

    def _skip(self, command: SkipDays) -> None:
        venue, economy = self._venue, self._economy
        if economy and economy.scenario and venue.now < datetime.combine(economy.start, economy.scenario.end):
            raise Refusal(
                "state", DESK_TOOL, "A scenario is being played. Days can be skipped once it is over."
            )
        venue.execute(command)
        pass_empty_days(venue, Compliance(venue, economy, self._send) if economy else None, self._running_day)

    def _next_beat(self) -> datetime:
        now, markets = self._venue.now, self._venue.floor.markets.values()
        for market in markets:
            if market.phase != "closed":
                return now.replace(microsecond=0) + _BEAT
        return min(market.until for market in markets)

    def _beat(self, second: int, now: datetime) -> None:
        if day := self._running_day():
            day.second(second, now)
            day.react()
        # After the bots, so that a bond just readmitted has their prices to peg to.
        self._auto_quoter.run()
        self._dealer_tools.run(second)
        if day:
            self._run_scenario(day, now)
            day.react()
        if day and self.shifts:
            self.shifts.second(now)

    def _run_scenario(self, day: Day, now: datetime) -> None:
        economy = self._economy
        if self._referee and economy and economy.scenario and day.date == economy.start.date():
            play_events(self._venue, economy.scenario, day.books, day.abusers, day.send, now)
            self._referee.second(now)

    def _regroup(self, *_: object) -> None:
        """The news or who quotes what has changed, so the day's bots are gathered again."""
        self._today = None

    def _follow_trade(self, old: Trade | None, trade: Trade) -> None:
        if self._today:
            self._today.follow(old, trade)

    def _follow_repo(self, old: RepoTrade | None, trade: RepoTrade) -> None:
        if self._today:
            self._today.follow_repo(old, trade)

    def _follow_future(self, _: FuturesTrade | None, trade: FuturesTrade) -> None:
        if self._today and self._today.date == trade.time.date():
            self._today.follow_future(trade)

    def _follow_account(self, old: FuturesAccount | None, account: FuturesAccount) -> None:
        if self._today:
            self._today.hedges.follow_account(old, account)

    def _follow_quote(self, quote: QuoteChanged) -> None:
        if self._today:
            self._today.books.follow(quote)

    def _send(self, command: Command) -> bool:
        if not self._controls.allow(command):
            return False
        try:
            self._venue.execute(command)
        except Refusal as refusal:
            self.refusals[refusal.code] += 1
            return False
        return True

    def _closing_cost(self, positions: list[Position]) -> float:
        day = self.day()
        held = {one.isin: one.nominal for one in positions if day and one.isin in day.prices.fair}
        return day.prices.closing_cost(held) if day and any(held.values()) else 0

    def _mandate(self, query: Mandate) -> Assignment | None:
        return (self._referee and self._referee.order(query)) or self._mandates.assignment(query)

    def _dealers(self, query: Dealers) -> list[DealerRecord]:
        bots = self._economy.bots if self._economy else {}
        staffed = {
            seat.owner for seat in self._venue.ledger.table(Attending).values() if seat.market == query.market
        }
        records = [
            r for r in self._venue.dealers(query) if not bots or r.dealer in bots or r.dealer in staffed
        ]
        return [with_last_month(record, bots.get(record.dealer)) for record in records]

    def _poll_answers(self, query: PollAnswers) -> list[PollAnswer]:
        require_operator(query.by)
        trade, day = self._venue.register.find(query.by, query.trade), self.day()
        return poll_answers(self._venue, self._economy, day.pricer, trade) if self._economy and day else []

    def _history(self, query: History) -> list[tuple[datetime, float]]:
        self._venue.floor.bond(query.isin)
        return history(self._venue.floor, day.prices, query.isin) if (day := self.day()) else []
