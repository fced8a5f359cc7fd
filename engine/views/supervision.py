"""Cases, halts and sanctions as their parties see them, and the operator's view of everything."""

from collections.abc import Iterator

from engine.model.book import QuoteChanged
from engine.model.cancellation import Cancellation, Cancellations, Case, CaseLine, CaseView
from engine.model.conduct import ConductAlert
from engine.model.membership import (
    OPERATORS_STAGES,
    Algorithm,
    Algorithms,
    FirmLine,
    Firms,
    Sanction,
    Sanctions,
    Segments,
    Standing,
)
from engine.model.negotiation import Indication, Proposal, Task
from engine.model.proceedings import AnyProceeding, Applied, Inquiry, Invoice, Proceedings
from engine.model.refusal import PROTOCOL, Refusal
from engine.model.supervision import (
    Alert,
    Audit,
    AuditEntry,
    BreakerLine,
    Breakers,
    Halt,
    Halts,
    Impact,
    MarketLine,
    MarketRegister,
    Overview,
    RegisterLine,
    Supervise,
    TodaysTrades,
    Touched,
)
from engine.model.trades import RepoTrade
from engine.model.values import OPERATOR, rounded
from engine.oversight.corrections import STANDING
from engine.oversight.halts import halted_name
from engine.oversight.incidents import to_cancel
from engine.oversight.sanctions import WAITS_FOR
from engine.oversight.scoring import average
from engine.oversight.supervision import Supervision, require_operator
from engine.oversight.unilateral import cancellation_rules
from engine.posttrade.statistics import DailyStatistics
from engine.trading.floor import Floor
from engine.trading.listing import Listing
from engine.trading.market import Market
from engine.trading.quote_register import QuoteRegister
from engine.trading.rfq import RfqMachine
from engine.trading.trade_register import TradeRegister
from engine.views.cases import assumed_deadlines, case_view
from engine.views.events import own_trade


class SupervisionViews:
    def __init__(
        self,
        floor: Floor,
        register: TradeRegister,
        quotes: QuoteRegister,
        rfqs: RfqMachine,
        statistics: DailyStatistics,
        supervision: Supervision,
    ) -> None:
        self._floor = floor
        self._ledger = floor.ledger
        self._register = register
        self._quotes = quotes
        self._rfqs = rfqs
        self._statistics = statistics
        self._supervision = supervision

    def case(self, query: Cancellation) -> CaseView:
        trade = self._register.find(query.by, query.trade)
        if (case := self._ledger.table(Case).get(trade.id)) is None:
            raise Refusal(
                "unknown", PROTOCOL, f"Nobody has asked to cancel trade {trade.id}, so it has no case."
            )
        return case_view(query.by, case)

    def cases(self, query: Cancellations) -> list[CaseLine]:
        own = (
            case
            for case in self._ledger.table(Case).values()
            if query.by in (case.buyer, case.seller, OPERATOR)
            if not query.since
            or max(case.time, self._register.find(OPERATOR, case.trade).revised or case.time) >= query.since
        )
        return [
            CaseLine(
                case_view(query.by, case),
                own_trade(query.by, self._register.find(query.by, case.trade)),
                assumed_deadlines(case, cancellation_rules(self._floor.markets[case.market])),
            )
            for case in own
        ]

    def tasks(self, by: str) -> Iterator[Task]:
        for case in self._supervision.cancellations.open.values():
            if by == (case.counterparty if case.status == "awaiting_reply" else OPERATOR):
                yield Task("cancellation", case.trade, case.market, case.due or case.time)
        for alert in self._ledger.table(ConductAlert).values() if by == OPERATOR else ():
            if alert.status == "new":
                yield Task("abuse", alert.id, alert.market, alert.deadline)

    def halts(self, _: Halts) -> list[Halt]:
        return [halt for market in self._floor.markets.values() for halt in market.halts.values()]

    def sanctions(self, query: Sanctions) -> list[Sanction]:
        return [case for case in self._ledger.table(Sanction).values() if query.by in (case.firm, OPERATOR)]

    def proceedings(self, query: Proceedings) -> list[AnyProceeding]:
        table = self._ledger.table
        found: list[AnyProceeding] = [
            *table(Inquiry).values(),
            *table(Applied).values(),
            *table(Invoice).values(),
        ]
        return sorted((one for one in found if query.by in (one.firm, OPERATOR)), key=lambda one: one.id)

    def segments(self, query: Segments) -> dict[str, str]:
        return {code: one.name for code, one in self._floor.market(query.market).rules.segments.items()}

    def algorithms(self, query: Algorithms) -> list[Algorithm]:
        return [one for one in self._ledger.table(Algorithm).values() if query.by in (one.owner, OPERATOR)]

    def audit(self, query: Audit) -> list[AuditEntry]:
        require_operator(query.by)
        entries = self._ledger.table(AuditEntry).values()
        return [entry for entry in entries if not query.since or entry.time >= query.since]

    def breakers(self, query: Breakers) -> list[BreakerLine]:
        require_operator(query.by)
        return [
            self._breaker(listing)
            for listing in self._floor.market(query.market).listings.values()
            if not listing.matured
        ]

    def todays_trades(self, query: TodaysTrades) -> MarketRegister:
        require_operator(query.by)
        market = self._floor.market(query.market)
        incident = self._supervision.incidents.under_review(market.code)
        trades = self._register.since(incident.since.date() if incident else self._ledger.now.date(), market)
        # An earlier day's repo stays in view for as long as the operator may have to name its parties.
        listed = {trade.id for trade in trades}
        trades = [*(late for late in self._overdue(market) if late.id not in listed), *trades]
        if query.since:
            trades = [trade for trade in trades if (trade.revised or trade.time) >= query.since]
        return MarketRegister(
            incident, [RegisterLine(trade, bool(incident and to_cancel(incident, trade))) for trade in trades]
        )

    def firms(self, query: Firms) -> list[FirmLine]:
        require_operator(query.by)
        market, judging = self._floor.market(query.market), self._supervision.judging
        ratios, lines = self._supervision.ratios.today(market), []
        for code, role in market.roles.items():
            score = average(day.score for day in judging.days(market).get(code, ()))
            failed = sum(month.failed or month.other_failed for month in judging.months(market, code))
            name, standing = (
                self._floor.participants[code].name or code,
                self._ledger.table(Standing).get(code),
            )
            lines.append(
                FirmLine(
                    code,
                    name,
                    role,
                    standing,
                    ratios.get(code),
                    score,
                    failed,
                    judging.demotable(market, code),
                    self._floor.participants[code].primary_dealer,
                    tuple(self._floor.codes_of(code)[1:]),
                    market.code,
                )
            )
        return lines

    def impact(self, query: Impact) -> Touched:
        require_operator(query.by)
        floor = self._floor
        markets = [floor.market(query.market).code] if query.market else list(floor.markets)
        isin = floor.bond(query.isin).isin if query.isin else None
        firm = floor.participant(query.participant).code if query.participant else None

        def in_scope(subject: str) -> bool:
            # A basket belongs to no class, whatever its code starts with.
            bond_class = floor.bonds[subject].instrument.country if subject in floor.bonds else None
            return isin in (None, subject) and query.bond_class in (None, bond_class)

        reached = {code: set(floor.with_clients(floor.markets[code], firm or "")) for code in markets}

        def covers(market: str, subject: str, *firms: str) -> bool:
            return (
                market in markets and in_scope(subject) and not (firm and reached[market].isdisjoint(firms))
            )

        prices: list[tuple[str, QuoteChanged | Indication]] = [(quote.owner, quote) for quote in self._quotes]
        prices += [(shown.dealer, shown) for shown in self._ledger.table(Indication).values()]
        owners = [
            owner
            for owner, price in prices
            if (price.bid or price.ask)
            and covers(price.market, price.contract.collateral if price.contract else price.isin or "", owner)
        ]
        rfqs = sum(
            any(covers(rfq.market, leg.subject, rfq.requester, *rfq.dealers) for leg in rfq.legs)
            for rfq in self._rfqs.live.values()
        )
        proposals = sum(
            one.state == "waiting" and covers(one.market, one.leg.subject, one.sender, one.receiver)
            for one in self._ledger.table(Proposal).values()
        )
        trades = sum(
            trade.status in STANDING and covers(trade.market, trade.subject, *trade.parties)
            for trade in (self._register.all() if isin or firm else ())
        )
        bonds = {listed for code in markets for listed in floor.markets[code].listings if in_scope(listed)}
        return Touched(len(bonds), len(owners), rfqs + proposals, trades, len(set(owners)), rfqs)

    def overview(self, query: Supervise) -> Overview:
        require_operator(query.by)
        markets = self._floor.markets.values()
        alerts = [
            *(alert for market in markets for alert in self._market_alerts(market)),
            *self._firm_alerts(),
        ]
        return Overview([self._line(market) for market in markets], alerts, self._ledger.now.date())

    def _line(self, market: Market) -> MarketLine:
        today, supervision = self._ledger.now.date(), self._supervision
        trades, volume = self._statistics.turnover(today, market.code, OPERATOR)
        flags = {
            "halted": "" in market.halts,
            "incident": supervision.incidents.under_review(market.code),
            "exceptional": supervision.duties.exceptional(market),
        }
        books = [bond.book for bond in market.listings.values()] + [c.book for c in market.contracts.values()]
        return MarketLine(
            market=market.code,
            name=market.name,
            phase=market.rules.phase_name(market.phase),
            until=market.until,
            trades=trades,
            volume=volume,
            quotes=sum(len(book.bids.by_quote.keys() | book.asks.by_quote.keys()) for book in books),
            requests=sum(rfq.market == market.code for rfq in self._rfqs.live.values()),
            halts=len(market.halts),
            cases=sum(case.market == market.code for case in supervision.cancellations.open.values()),
            flags=tuple(name for name, raised in flags.items() if raised),
        )

    def _overdue(self, market: Market) -> list[RepoTrade]:
        """General Collateral repos whose bonds were not named in time, and still are not."""
        repos = self._ledger.table(RepoTrade).values() if market.rules.repo else ()
        return [repo for repo in repos if repo.overdue and repo.unallocated and repo.market == market.code]

    def _market_alerts(self, market: Market) -> Iterator[Alert]:
        supervision, code = self._supervision, market.code
        for target, halt in market.halts.items():
            if halt.cause != "auction withdrawn":
                name = halted_name(market, target)
                yield Alert("halt", target, code, f"{name} is halted: {halt.cause}", halt.expected_end)
        for case in supervision.cancellations.open.values():
            if case.market == code:
                yield Alert(
                    "case",
                    str(case.trade),
                    code,
                    f"Trade {case.trade}: {case.status.replace('_', ' ')}",
                    case.due,
                )
        if incident := supervision.incidents.under_review(code):
            yield Alert(
                "incident",
                str(incident.id),
                code,
                f"Incident: {'review its trades' if incident.until else 'still running'}",
                None,
            )
        for repo in self._overdue(market):
            text = f"Trade {repo.id}: {repo.seller}'s allocation is overdue"
            yield Alert("allocation", str(repo.id), code, text, repo.allocate_by)
        for firm, ratio in supervision.ratios.today(market).items():
            if ratio.over_limit:
                yield Alert("ratio", firm, code, f"{firm}'s order-to-trade ratio is over the limit", None)
        for firm in market.roles:
            if supervision.judging.demotable(market, firm):
                yield Alert("commitments", firm, code, f"{firm} may be demoted", None)

    def _firm_alerts(self) -> Iterator[Alert]:
        for found in self._ledger.table(ConductAlert).values():
            if found.status == "new":
                text = f"{found.firm}: suspected {found.offence.name.lower()}"
                yield Alert("abuse", str(found.id), found.market, text, found.deadline)
        for case in self._ledger.table(Sanction).values():
            if case.stage in OPERATORS_STAGES:
                yield Alert(
                    "sanction",
                    str(case.id),
                    case.market,
                    f"{case.firm}'s case waits for {WAITS_FOR[case.stage]}",
                    case.deadline,
                )
        for proceeding in self.proceedings(Proceedings(OPERATOR)):
            if proceeding.turn == "operator" or proceeding.state == "overdue":
                text = f"{proceeding.firm}'s {proceeding.noun} {proceeding.id}: {proceeding.state}"
                yield Alert("matter", str(proceeding.id), proceeding.market, text, proceeding.deadline)
        for standing in self._ledger.table(Standing).values():
            market = next(
                (code for code, market in self._floor.markets.items() if standing.firm in market.roles), ""
            )
            if standing.review_on and standing.review_on <= self._ledger.now.date():
                yield Alert(
                    "membership",
                    standing.firm,
                    market,
                    f"{standing.firm}'s precautionary suspension is due to end",
                    None,
                )
            if standing.capital_due:
                yield Alert(
                    "membership", standing.firm, market, f"{standing.firm} is short of capital", standing.due
                )

    def _breaker(self, listing: Listing) -> BreakerLine:
        today, rules, breakers = self._ledger.now.date(), listing.rules.breakers, self._supervision.breakers
        log = self._statistics.log(today, listing.market, listing.isin)
        reference = breakers.static_reference(listing, rules) if rules else listing.reference_price
        last = next((trade.price for trade in log.latest(1)), None)
        static, dynamic = breakers.thresholds(listing, rules) if rules else (None, None)
        moved = rounded((last / reference - 1) * 100, 2) if last else None
        grey = (listing.bond.instrument.issue or today) > today
        return BreakerLine(
            listing.isin,
            last,
            reference,
            moved,
            static,
            dynamic,
            listing.halt.cause if listing.halt else None,
            grey,
            len(log),
        )
