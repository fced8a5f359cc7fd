"""The moments that cost or risked most, for the top of a debrief. Only business in euros is weighed."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime, timedelta
from decimal import Decimal
from itertools import groupby
from statistics import median

from engine.model.debrief import Moment, Review
from engine.model.scenario import ScenarioReport
from engine.model.trades import RepoTrade, Trade
from engine.model.values import MILLION
from engine.model.wording import counted, size_text
from engine.reports.earnings import Fill
from engine.simulation.scoring.exposure import Bpvs, Step, in_euros, steps
from engine.simulation.scoring.jobs import order_in
from engine.trading.floor import Floor

_SHOWN = 4
_A_DAYS_MOVE_BP = 5
_LEAST_EUROS = 500
_LEAST_RISK = 10_000  # of BPV
_LARGE_ORDER, _TIMES_USUAL = 25 * MILLION, 5  # an order that is both was probably mistyped
_TOGETHER = timedelta(seconds=30)


def moments(
    floor: Floor,
    review: Review,
    trades: list[Trade | RepoTrade],
    fills: list[Fill],
    scenario: ScenarioReport | None,
) -> list[Moment]:
    """An alert comes first, and a broken limit next, whatever they cost."""
    order = order_in(one.target for one in scenario.goals) if scenario else []
    ordered = {goal.bond: size for goal, size in order if goal.bond}
    path = list(steps(floor, Bpvs(floor), review.firm, in_euros(trades), ordered))
    fills = [fill for fill in fills if fill.trade.currency == "EUR" and _own_doing(fill, review.firm)]
    weighed = [
        *_largest_risk(floor, path, fills),
        *_dearest_order(fills),
        *_worst_run_of_fills(fills),
        *_worst_repo(review),
    ]
    weighed = sorted((one for one in weighed if one.euros >= _LEAST_EUROS), key=lambda one: -one.euros)
    alerts = [
        Moment(alert.raised, "conduct", f"{alert.offence.name} in {alert.name}. {alert.summary}")
        for alert in review.abuse
    ]
    breaches = [
        Moment(
            one.breach.time,
            "limit",
            f"You broke the {one.target.measure.replace('bpv', 'BPV')} limit, at {one.breach.figure:,.0f}.",
        )
        for one in (scenario.limits if scenario else ())
        if one.breach
    ]
    return [*alerts[:2], *breaches[:1], *weighed][:_SHOWN]


def _largest_risk(floor: Floor, path: list[Step], fills: list[Fill]) -> Iterator[Moment]:
    peak = max(path, key=lambda step: step.risk, default=None)
    if peak is None or peak.risk < _LEAST_RISK:
        return
    until_then = {step.isin: step for step in path if step.time <= peak.time}
    largest = max(until_then.values(), key=lambda step: abs(step.bpv))
    euros = Decimal(round(peak.risk * _A_DAYS_MOVE_BP, -2))
    risk = f"{_A_DAYS_MOVE_BP} bp against you, an ordinary day's move, would have cost {euros:,.0f}."
    if largest.isin is None or abs(largest.bpv) < peak.risk / 2:
        lean = f"net {'long' if peak.net > 0 else 'short'}" if abs(peak.net) == peak.risk else "between bonds"
        text = f"Your risk peaked at a BPV of {peak.risk:,.0f}, {lean}. {risk}"
        yield Moment(peak.time, "risk", text, euros)
        return
    held = f"{'long' if largest.held > 0 else 'short'} {size_text(abs(largest.held))}"
    name, orders = floor.bonds[largest.isin].name, _orders(fills)
    own = [
        order for order in orders if order[0].trade.isin == largest.isin and order[0].trade.time <= peak.time
    ]
    biggest = max(own, key=_size, default=[])
    others = [_size(order) for order in orders if order is not biggest]
    if _size(biggest) >= max(_TIMES_USUAL * median(others) if others else 2 * _LARGE_ORDER, _LARGE_ORDER):
        usual = f", where you usually dealt in {size_text(int(round(median(others), -5)))}" if others else ""
        text = f"A fat finger? One order for {size_text(_size(biggest))} left you {held} of {name}{usual}. {risk}"
        yield Moment(biggest[0].trade.time, "slip", text, euros, largest.isin)
    else:
        yield Moment(
            peak.time, "risk", f"You were {held} of {name}, your largest risk. {risk}", euros, largest.isin
        )


def _own_doing(fill: Fill, firm: str) -> bool:
    """A client's trade is in its Prime's name, but the Prime did not choose it."""
    return (fill.trade.buyer_client if fill.side == "buy" else fill.trade.seller_client) in (None, firm)


def _orders(fills: list[Fill]) -> list[list[Fill]]:
    """The fills of each order or request that the firm sent."""
    taken = (fill for fill in fills if fill.took)
    return [list(same) for _, same in groupby(taken, lambda f: (f.trade.time, f.trade.isin, f.side))]


def _size(fills: list[Fill]) -> int:
    return sum(fill.trade.size for fill in fills)


def _dearest_order(fills: list[Fill]) -> Iterator[Moment]:
    if order := min(_orders(fills), key=lambda order: sum(fill.spread for fill in order), default=None):
        first, cost, prices = order[0], -sum(fill.spread for fill in order), {f.trade.price for f in order}
        through = f" through {len(prices)} prices" if len(prices) > 1 else ""
        text = (
            f"You {'bought' if first.side == 'buy' else 'sold'} {size_text(_size(order))} of {first.bond}{through}, "
            f"and paid {cost:,.0f} against the mid: {cost * 10_000 / _size(order):.1f} cents."
        )
        yield Moment(first.trade.time, "cost", text, Decimal(cost), first.trade.isin)


def _worst_run_of_fills(fills: list[Fill]) -> Iterator[Moment]:
    runs, start = defaultdict[datetime, list[tuple[Fill, Decimal]]](list), datetime.min
    for fill in fills:
        gain = fill.spread if fill.later_mid is None else fill.gain_at(fill.later_mid)
        if not fill.took and gain < 0:
            start = start if fill.trade.time - _TOGETHER <= start else fill.trade.time
            runs[start].append((fill, -gain))
    if runs:
        time, run = max(runs.items(), key=lambda pair: sum(loss for _, loss in pair[1]))
        worst, lost = max(run, key=lambda pair: pair[1])[0], sum((loss for _, loss in run), Decimal(0))
        text = (
            f"Your prices were picked off: {counted(len(run), 'fill')} lost {lost:,.0f} against the mid, "
            f"{'the most ' * (len(run) > 1)}in {worst.bond}."
        )
        yield Moment(time, "picked_off", text, lost, worst.trade.isin)


def _worst_repo(review: Review) -> Iterator[Moment]:
    for repo in (repo for one in review.earnings if one.currency == "EUR" for repo in one.repos[:1]):
        text = (
            f"You {'lent' if repo.lent else 'borrowed'} {repo.cash:,.0f} against {repo.contract} at {repo.rate}%, "
            f"with the mid at {repo.mid:.3f}%. It cost {-repo.gain:,.0f}."
        )
        yield Moment(repo.time, "cost", text, -repo.gain)
