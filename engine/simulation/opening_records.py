"""What a new session finds already on the operator's books: a morning of quoting, algorithms and sanction cases."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from engine.model.commitments import Duties, QuotingTimes, Stint
from engine.model.economy import Bot, Economy
from engine.model.membership import Algorithm, Sanction, Stage
from engine.oversight.duties import makers
from engine.rulebooks.schema import Figure, SanctionRules
from engine.simulation.bots.books import CashBots
from engine.simulation.chance import dice
from engine.trading.market import Market
from engine.venue import Venue

_WEAK_SHARE = 0.15  # of a person's bonds, which are left behind the pace to give the desk a task
_CHARGES: dict[Stage, str] = {
    "appealed": "Quotes were left in the book with no trader to answer for them.",
    "deciding": "A changed algorithm was used before it had been tested.",
    "notice": "The order-to-trade ratio was over the limit on three days running.",
}


def quote_the_morning(venue: Venue, economy: Economy, books: CashBots) -> None:
    """Credits every Market Maker, people's firms too, with the time before the session began."""
    now, stints = venue.now, list[Stint]()
    for market in venue.floor.markets.values():
        opened, closes = market.trading_hours
        if market.rules.commitments and opened < now < closes:
            elapsed_s = (now - opened).total_seconds()
            for firm, isin, part, spread in _habits(venue, economy, books, market):
                seconds = float(round(part * elapsed_s))
                stints.append(Stint(market.code, firm, isin, seconds, round(seconds * spread, 3), now))
    if stints:
        times = QuotingTimes(now, tuple(stints), simulated=True)
        venue.ledger.events.append(times)
        venue.supervision.quoting.restore(times)


def register_algorithms(venue: Venue, economy: Economy) -> None:
    for code, bot in economy.bots.items():
        venue.ledger.record(Algorithm(venue.now, code, _algorithm(bot), True))


def open_sanction_cases(venue: Venue, economy: Economy) -> None:
    """One at each stage, against the slackest makers, on the markets whose rules allow it."""
    slackest = sorted((-bot.maker.away, code) for code, bot in economy.bots.items() if bot.maker)
    books = [market for market in venue.floor.markets.values() if market.rules.book]
    for (stage, charge), (_, firm) in zip(_CHARGES.items(), slackest, strict=False):
        venues = [
            (market, rules)
            for market in books
            if (rules := market.rules.sanctions) and firm in market.roles
            if stage == "notice" or rules.appeal_days
        ]
        if venues:
            # A market without appeals gets the case that needs none, so that two rulebooks are on show.
            market, rules = min(venues, key=lambda one: one[1].appeal_days is not None)
            case_id = venue.ledger.next_id(Sanction)
            venue.ledger.record(_case(venue.now, case_id, market.code, firm, charge, stage, rules))


def _habits(
    venue: Venue, economy: Economy, books: CashBots, market: Market
) -> Iterator[tuple[str, str, float, float]]:
    """Firm, ISIN, the share of the time quoted, and the average spread."""
    scales = {}
    for (code, isin), bots in books.books.items():
        if code == market.code and not market.listings[isin].holiday:
            scales[isin] = bots.terms.scale
            for quoter in bots.quoters.values():
                yield quoter.firm, isin, 1 - quoter.away, quoter.usual_spread
    for firm in makers(market):
        if firm not in economy.bots:
            draw = dice(economy.seed, market.code, firm, "morning")
            for isin in filter(scales.__contains__, venue.ask(Duties(firm, market.code))):
                part = draw.uniform(0.3, 0.5) if draw.random() < _WEAK_SHARE else draw.uniform(0.75, 0.98)
                yield firm, isin, part, scales[isin] * draw.uniform(0.3, 0.6)


def _algorithm(bot: Bot) -> str:
    return "Quoting engine" if bot.maker or bot.dealer else "Order router" if bot.taker else "RFQ router"


def _case(
    now: datetime, case_id: int, market: str, firm: str, charge: str, stage: Stage, rules: SanctionRules
) -> Sanction:
    """Its last step was yesterday, and the earlier ones are counted back from there."""
    last, week = now - timedelta(days=1), timedelta(days=7)
    closed = last - 2 * week if stage == "appealed" else last
    sent = last if stage == "notice" else closed - timedelta(days=rules.answer_days.value)
    timeline = [(sent, f"Notice is sent: {charge}")]
    allowed: Figure[int] | None = rules.answer_days
    if stage != "notice":
        timeline += [
            (
                sent + (closed - sent) / 2,
                "The firm answers: We dispute the facts, and enclose our own records.",
            ),
            (closed, "The time to answer is over."),
        ]
        allowed = rules.decision_days
    fine = rules.fines.value[0] if stage == "appealed" and rules.fines else None
    if stage == "appealed":
        timeline += [
            (last - week, f"Decision: fine of {fine:,}." if fine else "Decision: censure."),
            (last, "The firm appeals to the Appeals Board."),
        ]
        allowed = rules.ruling_days
    return Sanction(
        now,
        case_id,
        market,
        firm,
        charge,
        stage,
        last + timedelta(days=allowed.value) if allowed else None,
        tuple(timeline),
        answered=stage != "notice",
        measure=("fine" if fine else "censure") if stage == "appealed" else None,
        fine=fine,
    )
