"""Commands in, events out. The venue routes; the modules below it decide."""

from collections.abc import Callable, Iterable, Mapping
from datetime import datetime, time
from decimal import Decimal
from functools import partial
from typing import Any, TypeVar

from engine.model import (
    book,
    cancellation,
    commitments,
    conduct,
    desk,
    market,
    membership,
    mid_price,
    negotiation,
    prime,
    proceedings,
    publication,
    repo,
    rfq,
    settlement,
    supervision,
    trades,
)
from engine.model.base import Command, Event, Query, Record, Sent, Value
from engine.model.funding import FundingTerms
from engine.model.negotiation import Indication
from engine.model.reference import Universe
from engine.model.refusal import PROTOCOL, Citation, Refusal
from engine.model.values import OPERATOR
from engine.oversight.supervision import Supervision
from engine.oversight.surveillance.monitor import Monitor
from engine.oversight.throttle import Throttle
from engine.posttrade.allocation import Allocation
from engine.posttrade.clearing import Clearing
from engine.posttrade.funding.treasury import Treasury
from engine.posttrade.marks import Marks
from engine.posttrade.positions import Holdings
from engine.posttrade.recent_past import RecentPast
from engine.posttrade.splits import Splitting
from engine.posttrade.statistics import DailyStatistics
from engine.rulebooks.schema import Rulebook
from engine.trading.cash_books import CashBooks
from engine.trading.clients import Clients
from engine.trading.contracts import Contracts
from engine.trading.floor import Floor
from engine.trading.indications import Indications
from engine.trading.kill_switch import KillSwitch
from engine.trading.listing import Listing
from engine.trading.market import Market, Tallies
from engine.trading.mid_book import MidBook
from engine.trading.primes import Primes
from engine.trading.proposals import Proposals
from engine.trading.quote_register import QuoteRegister
from engine.trading.registration import Registration
from engine.trading.repo_books import RepoBooks
from engine.trading.rfq import RfqMachine
from engine.trading.trade_register import TradeRegister
from engine.views.books import BookViews
from engine.views.commitments import CommitmentViews
from engine.views.directory import Directory
from engine.views.leg_values import LegValuation
from engine.views.negotiation import NegotiationViews
from engine.views.publication import PublicViews
from engine.views.repo import RepoViews
from engine.views.seat import Seat
from engine.views.settlement import SettlementViews
from engine.views.supervision import SupervisionViews
from engine.views.trades import TradeViews

T = TypeVar("T")

Handlers = Mapping[Any, Callable[[Any], Any]]  # by the class of a command or a query

FIRST_MOMENT = time(6)


class Head(Value, frozen=True):
    """The little state that no event carries."""

    now: datetime
    throttle: dict[str, int]
    entries: dict[str, dict[str, Tallies | list[int]]]  # for the order-to-trade ratio


class Venue:
    """Deterministic: no wall clock, no randomness, no I/O. Call `start` or `restore` first."""

    def __init__(
        self,
        universe: Universe,
        rulebook: Rulebook,
        explanations: Mapping[str, str],
        services: Callable[["Venue"], Handlers] = lambda _: {},
        funding: FundingTerms | None = None,
        reference_mid: Callable[["Venue", Listing], Decimal | None] | None = None,
    ) -> None:
        """`services` builds whatever stands on the venue, and gives the handlers of its commands and queries.

        `reference_mid` stands in for a bond's own mid in the cancellation test.
        """
        self.floor = floor = Floor(
            universe, rulebook, datetime.combine(universe.date, FIRST_MOMENT), self._barred_under
        )
        self.ledger = floor.ledger
        self._accepted: list[Sent] = []
        self._throttle = Throttle()
        self._strictest = min(
            (rules.messages_per_second for rules in rulebook.values()), key=lambda f: f.value
        )

        self.contracts = contracts = Contracts(floor)
        mid = partial(reference_mid, self) if reference_mid else Listing.mid
        self.register = register = TradeRegister(floor, contracts, mid)
        self._proposals = proposals = Proposals(floor, contracts, register)
        self.quotes = quotes = QuoteRegister(floor, contracts, proposals)
        clients = Clients(floor, quotes)
        cash_books = CashBooks(floor, quotes, register, clients)
        repo_books = RepoBooks(floor, quotes, register, clients, contracts, proposals)
        self._rfqs = rfqs = RfqMachine(floor, contracts, register, clients)
        self._indications = indications = Indications(floor, contracts)
        registration = Registration(floor, contracts, rfqs, proposals)
        self.allocation = allocation = Allocation(floor, contracts, register)
        clearing = Clearing(floor, register)

        self.statistics = statistics = DailyStatistics(floor.ledger)
        self.marks = marks = Marks(floor, statistics)
        self._holdings = Holdings(floor, marks)
        self._book_views = book_views = BookViews(floor, quotes, statistics, marks)
        trade_views = TradeViews(floor, statistics, self._holdings)
        repo_views = RepoViews(floor, contracts, register, indications, trade_views)
        self.treasury = treasury = Treasury(floor, funding) if funding else None
        settlements = SettlementViews(floor, trade_views, treasury.can_deliver if treasury else None)
        self.past = RecentPast(floor, quotes, statistics)
        directory = Directory(floor, explanations)

        self.mid_book = mid_book = MidBook(floor, register)
        kill_switch = KillSwitch(floor, quotes, indications, rfqs, proposals, mid_book)
        self.primes = primes = Primes(floor, clients, quotes, kill_switch)
        self.supervision = oversight = Supervision(
            floor, register, quotes, kill_switch, statistics, marks, self._holdings
        )
        self._breakers, self._gates = oversight.breakers, oversight.gates
        self.monitor = monitor = Monitor(
            floor,
            register,
            contracts,
            quotes,
            indications,
            mid_book,
            statistics,
            self._holdings,
            oversight.inquiries,
        )
        floor.on_phase.append(lambda _: self._cross_mid_orders())
        cases = SupervisionViews(floor, register, quotes, rfqs, statistics, oversight)
        promises = CommitmentViews(floor, quotes, oversight)
        self._talks = talks = NegotiationViews(floor, rfqs, proposals, indications, marks, cases.tasks)

        self.dealers = talks.dealers
        self.bond_positions = trade_views.positions

        commands: Handlers = {
            book.Quote: cash_books.quote,
            book.Withdraw: cash_books.withdraw,
            book.Order: cash_books.order,
            book.WithdrawAll: kill_switch.withdraw_all,
            mid_price.EnterMidOrder: mid_book.enter,
            mid_price.WithdrawMidOrder: mid_book.withdraw,
            prime.SetCreditLine: primes.set_line,
            prime.BlockClient: primes.block,
            prime.DeleteClientQuote: primes.delete_quote,
            rfq.RequestQuotes: rfqs.request,
            rfq.QuoteRfq: rfqs.quote,
            rfq.WithdrawFromRfq: rfqs.withdraw,
            rfq.ExecuteRfq: rfqs.execute,
            rfq.ExtendRfq: rfqs.extend,
            rfq.CancelRfq: rfqs.cancel,
            rfq.AcceptRfq: rfqs.accept,
            negotiation.ShowInventory: indications.show,
            negotiation.ShowPage: indications.show,
            negotiation.ShowIndicative: indications.show_rates,
            negotiation.Click: indications.click,
            negotiation.Register: registration.register,
            negotiation.Reply: registration.answer,
            negotiation.Counter: registration.counter,
            negotiation.Retract: proposals.retract,
            negotiation.Split: Splitting(floor, register).split,
            repo.RepoQuote: repo_books.quote,
            repo.RepoWithdraw: repo_books.withdraw,
            repo.RepoOrder: repo_books.order,
            repo.Allocate: allocation.allocate,
            repo.Reveal: oversight.audited(allocation.reveal),
            repo.Clear: clearing.clear,
            repo.ChooseInstructions: clearing.choose_instructions,
            settlement.ChooseDepository: settlements.depositories.choose,
            conduct.TakeUpAlert: oversight.audited(monitor.alerts.take_up),
            conduct.DismissAlert: oversight.audited(monitor.alerts.dismiss),
            **oversight.commands(),
        }
        queries: Handlers = {
            book.Depth: book_views.depth,
            book.Best: book_views.best,
            book.Quotes: book_views.quotes,
            trades.Trades: trade_views.trades,
            trades.Tape: trade_views.tape,
            trades.Statistics: trade_views.statistics,
            trades.Positions: trade_views.positions,
            mid_price.MidOrders: mid_book.orders,
            mid_price.MidPrices: mid_book.prices,
            prime.Credit: primes.credit,
            prime.DropCopy: primes.drop_copy,
            prime.ClientQuotes: primes.client_quotes,
            prime.PeriodStatistics: trade_views.periods,
            settlement.Settlements: settlements.settlements,
            settlement.ReadInstruction: settlements.read,
            publication.Publication: PublicViews(floor, self.past, book_views).publication,
            rfq.Rfqs: talks.rfqs,
            rfq.Dealers: talks.dealers,
            negotiation.Proposals: talks.proposals,
            negotiation.Indications: talks.indications,
            negotiation.Mids: talks.mids,
            negotiation.Splits: talks.splits,
            negotiation.Waiting: talks.waiting,
            repo.RepoDepth: repo_views.depth,
            repo.Rates: repo_views.rates,
            repo.Repos: repo_views.repos,
            repo.RepoDirectory: repo_views.directory,
            repo.CalculateRepo: repo_views.calculate,
            repo.AllocationRules: allocation.terms,
            desk.LegValues: LegValuation(floor, marks, repo_views).values,
            cancellation.Cancellation: cases.case,
            cancellation.Cancellations: cases.cases,
            cancellation.CancellationRoutes: oversight.cancellations.routes,
            commitments.Commitments: promises.report,
            commitments.Duties: promises.duties,
            supervision.Halts: cases.halts,
            supervision.Breakers: cases.breakers,
            supervision.TodaysTrades: cases.todays_trades,
            supervision.Audit: cases.audit,
            supervision.Impact: cases.impact,
            supervision.Supervise: cases.overview,
            membership.Firms: cases.firms,
            membership.Sanctions: cases.sanctions,
            membership.Algorithms: cases.algorithms,
            membership.Criteria: oversight.admission.criteria,
            membership.LateFee: oversight.fees.late_fee,
            membership.Segments: cases.segments,
            membership.LeftTogether: oversight.resignations.left_together,
            conduct.ConductAlerts: monitor.alerts.seen_by,
            proceedings.Proceedings: cases.proceedings,
            settlement.Depositories: settlements.depositories.choices,
            market.Status: directory.status,
            market.Notices: directory.notices,
            market.Instruments: directory.instruments,
            market.Participants: directory.participants,
            market.Parameters: directory.parameters,
            market.Calculate: directory.calculate,
        }
        self.handlers: Handlers = {**commands, **monitor.watching(commands), **queries, **services(self)}

    @property
    def now(self) -> datetime:
        return self.ledger.now

    def start(self) -> None:
        self.floor.start()

    def execute(self, command: Command) -> int | None:
        """Carries out a command, or raises `Refusal` with nothing changed. Returns the id it gave, if any."""
        by, counts = command.by, self._throttle.counts
        if by not in self.floor.participants and by != OPERATOR:
            self.floor.participant(by)
        if by in self.floor.barred:
            self.supervision.standings.check(command)
        if self._gates.any and (refusal := self._gates.refusal(command)):
            raise refusal
        sent = counts.get(by, 0)
        if sent >= self._strictest.value and command.throttled:
            self._check_throttle(command, sent)
        given_id: int | None = self.handlers[type(command)](command)
        if self.mid_book.contested:
            self._cross_mid_orders()
        if self.monitor.changed:
            self.monitor.examine()
        if self._breakers.tripped:
            self._breakers.halt_tripped()
        counts[by] = sent + 1
        self._accepted.append((self.ledger.now, command))
        return given_id

    def ask(self, query: Query[T]) -> T:
        if (by := getattr(query, "by", None)) not in (None, OPERATOR):
            self.floor.participant(str(by))
        answer: T = self.handlers[type(query)](query)
        return answer

    def seat(self, code: str) -> Seat:
        return Seat(code, self.ask, self._book_views, self.quotes, self._holdings, self._indications)

    def shown_in(self, listing: Listing) -> Iterable[Indication]:
        return self._indications.by_subject.get((listing.market, listing.isin), {}).values()

    def negotiating(self) -> list[str]:
        """The firms that are part of a live request or have a proposal to answer."""
        return self._talks.negotiating()

    def live_rfqs(self) -> list[rfq.Rfq]:
        return [self._rfqs.live[key] for key in sorted(self._rfqs.live)]

    def waiting_proposals(self) -> list[negotiation.Proposal]:
        return sorted(self._proposals.waiting.values(), key=lambda proposal: (proposal.id, proposal.part))

    def unfinished_repos(self) -> list[trades.RepoTrade]:
        """For the back office: those that wait for clearing or for their bonds to be named."""
        return self._talks.unfinished_repos()

    def require_not_past(self, to: datetime) -> None:
        if to < self.now:
            message = f"The clock is at {self.now:%Y-%m-%d %H:%M:%S} and cannot go back. Give a later time."
            raise Refusal("state", PROTOCOL, message)

    def advance(self, to: datetime) -> None:
        self.require_not_past(to)
        self._throttle.move(self.now, to)
        self.ledger.advance(to)

    def pending(self) -> tuple[list[Sent], list[Event]]:
        """The accepted commands and the events that have not been saved."""
        return self._accepted, self.ledger.events

    def forget_pending(self) -> None:
        self._accepted, self.ledger.events = [], []

    def head(self) -> Head:
        return Head(
            self.now,
            self._throttle.counts,
            {code: dict(one.entries) for code, one in self.floor.markets.items()},
        )

    def snapshot(self) -> list[Event]:
        """The live state that is not a record."""
        return [*self.quotes, self.supervision.quoting.snapshot()]

    def restore(self, events: Iterable[Event], head: Head) -> None:
        for event in events:
            if isinstance(event, Record):
                self.ledger.restore(event)
            elif isinstance(event, book.QuoteChanged):
                self.quotes.restore(event)
            elif isinstance(event, commitments.QuotingTimes):
                self.supervision.quoting.restore(event)
        self.monitor.changed.clear()
        self.ledger.now = head.now
        self._throttle.counts = head.throttle
        for code, entries in head.entries.items():
            self.floor.markets[code].restore_entries(entries)

    def _barred_under(self, firm: str, where: Market) -> Citation:
        return self.supervision.standings.cited_to_others(firm, where)

    def _cross_mid_orders(self) -> None:
        # A bond that has just tripped its breaker must not go on to cross in the dark.
        self._breakers.halt_tripped()
        self.mid_book.retry()
        self._breakers.halt_tripped()

    def _check_throttle(self, command: Command, sent: int) -> None:
        named = self.floor.markets.get(getattr(command, "market", ""))
        limit = named.rules.messages_per_second if named else self._strictest
        if sent >= limit.value:
            raise self._throttle.refusal(limit)
