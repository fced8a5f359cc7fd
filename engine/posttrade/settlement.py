"""What becomes of each delivery (Italy 11, 19; EBM 5.1). Its whole life follows from the trade and the bonds held."""

from collections.abc import Callable, Iterator
from datetime import date, datetime
from random import Random

from engine.bonds.calendar import TARGET
from engine.model.refusal import Citation
from engine.model.settlement import Sender, SettlementState, SettlementStep
from engine.model.trades import RepoTrade, Trade
from engine.model.wording import counted
from engine.posttrade.deliveries import Delivery, deliveries
from engine.rulebooks.schema import Figure, MarketRules, SettlementRules
from engine.trading.floor import Floor

Life = list[SettlementStep]  # in order of time, and reaching into the future
# Whether the deliverer has the bonds on a day. None if that is not tracked, and chance decides.
CanDeliver = Callable[[Delivery, date], bool | None]


def lives(
    floor: Floor, trade: Trade | RepoTrade, can_deliver: CanDeliver | None = None
) -> Iterator[tuple[Delivery, Life]]:
    rules, life = floor.markets[trade.market].rules, Life()
    for delivery in deliveries(floor, trade):
        missed = _without_bonds(floor, delivery)
        if delivery.sent is None:
            life = [_waiting(trade, rules), *missed]
        else:
            start = life[-1] if delivery.leg == "end" else None
            attempts = _attempts(floor, delivery, delivery.sent, start, can_deliver)
            before = [step for step in missed if step.time < delivery.sent]
            life = [*before, _instructed(delivery, delivery.sent, rules), *attempts]
        yield delivery, _corrected(delivery, life, rules)


def sender(trade: Trade | RepoTrade, rules: MarketRules) -> tuple[Sender, Citation]:
    if isinstance(trade, RepoTrade) and rules.repo and rules.repo.instructions and not trade.cleared:
        return "parties" if trade.instructions == "manual" else "venue", rules.repo.instructions
    return rules.settlement.sent_by.value, rules.settlement.sent_by


def last_chance(floor: Floor, trade: RepoTrade) -> datetime:
    """When a General Collateral repo with no bonds named is given up: as recycling ends, or as the repo does."""
    rules = floor.markets[trade.market].rules.settlement
    days = _recycling(floor, trade, rules)[0].value
    return datetime.combine(min(TARGET.add(trade.start, days), trade.end), rules.cut_off.value)


def _recycling(
    floor: Floor, trade: Trade | RepoTrade, rules: SettlementRules, isin: str | None = None
) -> tuple[Figure[int], bool]:
    """For how many days a fail is tried again, and whether the CCP then closes it out."""
    if rules.recycled_country:
        basket = next((one.isins for one in floor.universe.baskets if one.code == trade.subject), None)
        bonds = [floor.bonds[one].instrument for one in ([isin] if isin else basket or [trade.subject])]
        if all((bond.country, bond.sector) == (rules.recycled_country.value, "government") for bond in bonds):
            return rules.recycle_days, False
    if trade.cleared and not (isinstance(trade, RepoTrade) and trade.lacks_bonds):
        return rules.buy_in_days, True
    return rules.other_recycle_days or rules.recycle_days, False


def _without_bonds(floor: Floor, delivery: Delivery) -> Life:
    """What becomes of a General Collateral leg for as long as its bonds are not named."""
    trade, rules = delivery.trade, floor.markets[delivery.trade.market].rules
    if not (isinstance(trade, RepoTrade) and trade.allocate_by and rules.repo):
        return []
    rule, last = rules.repo.unallocated, last_chance(floor, trade)
    due = max(datetime.combine(delivery.due, rules.settlement.cut_off.value), trade.allocate_by)
    failed = [_step(due, "failed", "The seller had not named the bonds.", rule)] if due < last else []
    return [*failed, _step(last, "cancelled", "The bonds were never named, so no cash moved.", rule)]


def _step(time: datetime, state: SettlementState, reason: str, rule: Citation) -> SettlementStep:
    return SettlementStep(time, state, reason, rule.plain())


def _waiting(trade: Trade | RepoTrade, rules: MarketRules) -> SettlementStep:
    assert rules.repo
    if trade.status in ("pending", "void") and rules.repo.agent_clearing:
        reason = "The Agent Member and the CCP must accept the trade first."
        return _step(trade.time, "waiting", reason, rules.repo.agent_clearing)
    return _step(trade.time, "waiting", "The seller must name the bonds first.", rules.repo.allocation_s)


def _instructed(delivery: Delivery, sent: datetime, rules: MarketRules) -> SettlementStep:
    who, rule = sender(delivery.trade, rules)
    by = "The venue sent it" if who == "venue" else "Each party sent its own"
    to = "to the CCP" if delivery.trade.cleared else "to the depository, to settle bilaterally"
    return _step(sent, "instructed", f"{by} {to}{', at the new price' if delivery.corrects else ''}.", rule)


def _attempts(
    floor: Floor,
    delivery: Delivery,
    sent: datetime,
    start: SettlementStep | None,
    can_deliver: CanDeliver | None,
) -> Iterator[SettlementStep]:
    """`start` is how a repo's start ended, for its end leg."""
    trade = delivery.trade
    market = floor.markets[trade.market].rules
    rules, isin = market.settlement, None if market.settles_on_target else delivery.isin
    calendar = floor.bonds[isin].convention.calendar if isin else TARGET

    def cut_off(day: date) -> datetime:
        return max(datetime.combine(day, rules.cut_off.value), sent)

    first = cut_off(calendar.following(max(delivery.due, sent.date())))
    if start and start.time > first:
        reason = "The repo's start has not settled, so nothing can go back."
        yield _step(first, "failed", reason, start.citation.as_assumption())
    if start and start.state == "cancelled":
        yield _step(start.time, "cancelled", "The repo's start never settled.", start.citation)
        return
    if start and start.time > first:
        yield _step(start.time, "settled", "It settled together with the repo's late start.", rules.cut_off)
        return

    # Both sides, and every later look, throw the same dice.
    dice = Random(f"{trade.time} {trade.id} {delivery.leg} {delivery.piece}")

    def in_hand(day: date) -> bool | None:
        return can_deliver(delivery, day) if can_deliver else None

    held = in_hand(first.date())
    if held or (held is None and dice.randrange(100) >= rules.fail_percent.value):
        yield _step(first, "settled", "Bonds and cash changed hands.", rules.cut_off)
        return
    no_cash = held is None and dice.randrange(100) < rules.cash_fail_percent.value
    cause = "The cash was not paid." if no_cash else "The bonds were not delivered."
    if held is None:
        yield _step(first, "failed", cause, rules.fail_percent)
    else:
        yield _step(
            first, "failed", "The deliverer neither held the bonds nor had borrowed them.", rules.cut_off
        )

    (limit, closed_out), day = _recycling(floor, trade, rules, delivery.isin), first.date()
    for late in range(1, limit.value + 1):
        day = calendar.add(day, 1)
        yield _step(
            datetime.combine(day, datetime.min.time()), "recycled", f"Day {late} of {limit.value}.", limit
        )
        if dice.randrange(100) < rules.recovery_percent.value if held is None else in_hand(day):
            reason = f"It settled {counted(late, 'business day')} late."
            yield _step(cut_off(day), "settled", reason, rules.recovery_percent if held is None else limit)
            return
    if not closed_out:
        reason = "Recycling has run out. The parties may still agree to settle between themselves."
        yield _step(cut_off(day), "cancelled", reason, limit)
    elif no_cash:
        yield _step(cut_off(day), "sold_out", "The CCP sold the bonds at the failing firm's cost.", limit)
    else:
        yield _step(cut_off(day), "bought_in", "The CCP bought the bonds at the failing firm's cost.", limit)


def is_withdrawn(delivery: Delivery) -> bool:
    """Whether a change to the trade has taken the instruction back."""
    return delivery.superseded or delivery.trade.status in ("cancelled", "void")


def _corrected(delivery: Delivery, life: Life, rules: MarketRules) -> Life:
    trade = delivery.trade
    if not is_withdrawn(delivery):
        return life
    when = trade.revised or trade.time
    past = [step for step in life if step.time <= when]
    reason = (
        f"The trade was {'repriced' if delivery.superseded else trade.status.replace('void', 'refused')}."
    )
    rule = rules.cancellation.test if rules.cancellation and trade.status != "void" else past[0].citation
    if past[-1].state == "settled":
        # No article says what becomes of a delivery that was already made.
        reason, rule = f"{reason} It had settled, so the parties must reverse it.", rule.as_assumption()
    return [*past, _step(when, "cancelled", reason, rule)]
