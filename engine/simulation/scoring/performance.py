"""Measures one firm's shift. Par is measured by the same code, in its own market."""

from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from itertools import pairwise
from math import sqrt

from msgspec.structs import replace

from engine.model.commitments import Duties
from engine.model.conduct import ConductAlerts
from engine.model.debrief import TradeMid
from engine.model.desk import Assignment, History, Mandate
from engine.model.economy import Economy
from engine.model.market import Notices
from engine.model.prime import Credit
from engine.model.rfq import Rfqs
from engine.model.scenario import Scorecard
from engine.model.score import Job, Performance, Shift
from engine.model.trades import Position, Positions, RepoTrade, Trade, Trades
from engine.model.values import MILLION
from engine.simulation.scoring.exposure import Bpvs, Step, in_euros, steps
from engine.simulation.scoring.jobs import job_of, order_of
from engine.venue import Venue

# In euros. A large position is marked at a price that buying it has moved, so part of its gain is on paper.
ClosingCost = Callable[[list[Position]], float]

SLIP_BP = 4  # paid against the mid on one trade
_HURRY = timedelta(seconds=30)  # trades one way within it are all judged against the first one's mid
_MANDATE_RISK = 25_000  # the BPV that any daily mandate can be met within
_LIMIT_NAMES = {"bpv": "BPV", "pnl": "P&L"}


class Measurer:
    def __init__(self, venue: Venue, economy: Economy, closing_cost: ClosingCost) -> None:
        self._closing_cost = closing_cost
        self._venue = venue
        self._economy = economy
        self._bpvs = Bpvs(venue.floor)
        self._order = {goal.bond: size for goal, size in order_of(economy.scenario) if goal.bond}
        self._charts: dict[tuple[str, datetime], float] = {}

    def job(self, shift: Shift) -> Job:
        return job_of(self._venue.floor.markets[shift.market], shift.role, self._economy.scenario)

    def pnl(self, firm: str) -> float:
        portfolio = self._venue.ask(Positions(firm))
        totals = portfolio.totals.get("EUR")
        return float(totals.total_pnl) - self._closing_cost(portfolio.positions) if totals else 0.0

    def quoted_s(self, firm: str, market: str, role: str) -> int:
        if role != "market_maker" or not self._venue.floor.markets[market].rules.commitments:
            return 0
        # Not from the commitments report, which scores every maker: a class's shifts all begin at once.
        where, watch = self._venue.floor.markets[market], self._venue.supervision
        return sum(int(watch.quoting.seconds(where, firm, isin)) for isin in watch.duties.owed(where, firm))

    def measure(self, shift: Shift) -> Performance:
        venue, firm, job = self._venue, shift.owner, self.job(shift)
        trades = venue.ask(Trades(firm))
        mandate = venue.ask(Mandate(firm, shift.market))
        found = Performance(
            venue.now,
            done=_done(mandate),
            pnl=self.pnl(firm) - shift.pnl,
            refusals=sum(
                one.kind == "refusal" and one.to == firm and one.time >= shift.since
                for one in venue.ask(Notices(firm))
            ),
            alerts=tuple(
                f"{alert.offence.name} in {alert.name} at {alert.raised:%H:%M}"
                for alert in venue.ask(ConductAlerts(firm))
                if alert.stands and alert.raised >= shift.since
            ),
        )
        path: list[Step] = []
        if job in ("borrowing", "funding"):
            found = self._repos(found, shift, [t for t in trades if isinstance(t, RepoTrade)])
        elif job == "credit":
            found = self._credit(found, firm)
        else:
            cash = in_euros(trades)
            path = list(steps(venue.floor, self._bpvs, firm, cash, self._order))
            found = self._fills(found, shift, [trade for trade in cash if trade.time >= shift.since], job)
            found = replace(found, risk=self._risk(shift, path, job), quoting=self._quoting(shift))
        if job in ("dealing", "funding"):
            asked = [
                rfq
                for rfq in venue.ask(Rfqs(firm, shift.market, since=shift.since))
                if not (rfq.live or rfq.agreed or rfq.requester == firm)
            ]
            answered = sum(bool(rfq.quotes[0].levels) for rfq in asked)
            found = replace(found, asked=len(asked), answered=answered)
        return replace(found, breaches=tuple(self._breaches(shift, path, mandate, found.pnl)))

    def _fills(self, found: Performance, shift: Shift, trades: list[Trade], job: Job) -> Performance:
        mids, firm = self._venue.ledger.table(TradeMid), shift.owner
        made = kept = taken = paid = shortfall = ordered = 0.0
        runs: dict[tuple[str, int], tuple[datetime, float]] = {}
        slips = set()
        for trade in trades:
            way, price, noted = 1 if trade.bought_by(firm) else -1, float(trade.price), mids.get(trade.id)
            bpv, per_point = trade.size * self._bpvs.of(trade.isin, trade.time.date()), trade.size / 100
            mid = float((noted.before if noted else trade.mid) or trade.price)
            passive = trade.aggressor == ("sell" if way > 0 else "buy") and trade.origin != "mid"
            if passive and job in ("making", "dealing"):
                made += bpv
                later = float(noted.after) if noted and noted.after else None
                if noted and not (later or noted.look_again):
                    # A halt or an empty side leaves no mid, and those are the fills that lose most.
                    later = self._charted(firm, trade.isin, noted.time)
                kept += way * ((later or mid) - price) * per_point
                continue
            run = runs.get((trade.isin, way))
            if run is None or trade.time - run[0] > _HURRY:
                run = runs[trade.isin, way] = trade.time, mid
            taken += bpv
            paid += way * (price - (max if way < 0 else min)(run[1], mid)) * per_point
            if job == "executing":
                ordered += bpv
                shortfall += way * (price - (self._charted(firm, trade.isin, shift.since) or mid)) * per_point
            if trade.origin != "order" and way * (price - mid) * per_point > SLIP_BP * max(bpv, 250):
                slips.add((trade.time, trade.isin))
        return replace(
            found,
            made=made,
            kept=kept,
            taken=taken,
            paid=paid,
            shortfall=shortfall,
            ordered=ordered,
            slips=len(slips),
        )

    def _charted(self, firm: str, isin: str, moment: datetime) -> float | None:
        """As the desk's chart has it."""
        if (isin, moment) in self._charts:
            return self._charts[isin, moment]
        points = self._venue.ask(History(firm, isin))
        price = next((price for time, price in reversed(points) if time <= moment), None)
        if price and points[-1][0] > moment:
            self._charts[isin, moment] = price
        return price

    def _repos(self, found: Performance, shift: Shift, repos: list[RepoTrade]) -> Performance:
        mids, firm = self._venue.ledger.table(TradeMid), shift.owner
        made = kept = taken = paid = shortfall = 0.0
        slips = 0
        for repo in repos:
            if repo.time < shift.since or repo.status not in ("active", "pending"):
                continue
            way, size, noted = 1 if repo.bought_by(firm) else -1, repo.size / MILLION, mids.get(repo.id)
            gain_bp = way * float(repo.rate - noted.before) * 100 if noted and noted.before is not None else 0
            shortfall -= way * float(repo.rate) * 100 * size
            slips += gain_bp < -5 * SLIP_BP
            if repo.aggressor == ("sell" if way > 0 else "buy"):
                made, kept = made + size, kept + gain_bp * size
            else:
                taken, paid = taken + size, paid - gain_bp * size
        return replace(
            found,
            made=made,
            kept=kept,
            taken=taken,
            paid=paid,
            shortfall=shortfall,
            ordered=made + taken,
            slips=slips,
        )

    def _credit(self, found: Performance, firm: str) -> Performance:
        lines = self._venue.ask(Credit(firm))
        unused = sum(100 * MILLION if one.free is None else one.free for one in lines if not one.blocked)
        return replace(found, made=sum(one.traded for one in lines) / MILLION, risk=unused / MILLION)

    def _risk(self, shift: Shift, path: list[Step], job: Job) -> float:
        needed, now = _MANDATE_RISK if job == "executing" and not self._order else 0, self._venue.now
        total = sum(
            max(risk - needed, 0) ** 2 * max((end - max(start, shift.since)).total_seconds(), 0)
            for (start, risk), (end, _) in pairwise([*((one.time, one.risk) for one in path), (now, 0.0)])
        )
        return sqrt(total / max((now - shift.since).total_seconds(), 1))

    def _quoting(self, shift: Shift) -> float | None:
        firm, market = shift.owner, self._venue.floor.markets[shift.market]
        if market.roles.get(firm) != "market_maker" or not market.rules.commitments:
            return None
        now, duties = self._venue.now, self._venue.supervision.duties
        if duties.holiday(firm, now.date()) or not (owed := self._venue.ask(Duties(firm, market.code))):
            return None
        excused_s = duties.exceptional_s(market, shift.since, now)
        due_s = (now - shift.since).total_seconds() - excused_s
        if excused_s and due_s < 1:
            return None
        quoted_s = self.quoted_s(firm, market.code, shift.role) - shift.quoted_s
        return max(min(quoted_s / len(owed) / max(due_s, 1), 1), 0)

    def _breaches(
        self, shift: Shift, path: list[Step], mandate: Assignment | None, pnl: float
    ) -> Iterator[str]:
        """In free play the limits are the usual ones, whatever the desk has set for itself."""
        if scenario := self._economy.scenario:
            card = self._venue.ledger.table(Scorecard).get(shift.owner)
            for breach in card.breaches if card else ():
                measure = scenario.limits[breach.limit].measure
                yield f"{_LIMIT_NAMES.get(measure, measure)} limit at {breach.time:%H:%M}"
            return
        limits, today = self._economy.limits, [step for step in path if step.time >= shift.since]
        for name, limit, figures in (
            ("BPV", limits.bpv, (abs(step.net) for step in today)),
            ("position", limits.position, (abs(step.held) for step in today)),
        ):
            over = (step for step, figure in zip(today, figures, strict=True) if figure > limit)
            if limit and (first := next(over, None)):
                yield f"{name} limit at {first.time:%H:%M}"
        if limits.loss and -pnl > limits.loss:
            yield "loss limit"
        for one in mandate.limits if mandate else ():
            if not one.met:
                yield f"limit on {one.label.lower()}"


def _done(mandate: Assignment | None) -> float:
    """A goal with no size, such as keeping cash level, halves it if it is missed."""
    sized = [goal for goal in mandate.goals if goal.target] if mandate else []
    if not (mandate and sized):
        return 0.0
    share = sum(max(min(float(goal.achieved / goal.target), 1), 0) for goal in sized) / len(sized)
    return share if all(goal.met for goal in mandate.goals if not goal.target) else share / 2
