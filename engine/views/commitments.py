"""A Market Maker's own commitments. Other firms' allocations and scores stay out (Italy 10)."""

from decimal import Decimal

from engine.model.book import QuoteChanged
from engine.model.commitments import (
    EXCEPTIONAL,
    ClassProgress,
    Commitment,
    CommitmentReport,
    Commitments,
    Duties,
    RoleChanged,
)
from engine.model.wording import size_text
from engine.oversight.duties import commitment_rules
from engine.oversight.judging import classes_judged
from engine.oversight.quoting_time import BOOK
from engine.oversight.scoring import Reading, average
from engine.oversight.supervision import Supervision
from engine.trading.floor import Floor
from engine.trading.listing import Listing
from engine.trading.market import Market
from engine.trading.quote_register import QuoteRegister


class CommitmentViews:
    def __init__(self, floor: Floor, quotes: QuoteRegister, supervision: Supervision) -> None:
        self._floor = floor
        self._quotes = quotes
        self._supervision = supervision

    def duties(self, query: Duties) -> list[str]:
        market = self._floor.market(query.market)
        market.role_of(query.by)
        isins = self._supervision.duties.to_quote(market, query.by)
        return [isin for isin in isins if not market.listings[isin].holiday]

    def report(self, query: Commitments) -> CommitmentReport:
        market, firm, now = self._floor.market(query.market), query.by, self._floor.ledger.now
        role, rules = market.role_of(firm), commitment_rules(market)
        duties, judging, readings = (
            self._supervision.duties,
            self._supervision.judging,
            self._supervision.quoting.today(market),
        )
        projected = judging.score(market, self._at_this_pace(market, readings)).get(firm)
        points = {bond.isin: bond.points for bond in projected.bonds} if projected else {}
        holiday = duties.holiday(firm, now.date())
        owed, live = set() if holiday else duties.owed(market, firm), self._live_quotes(market, firm)
        rivals: dict[str, list[Reading]] = {}
        for (other, isin), theirs in readings.items():
            if other not in (firm, BOOK):
                rivals.setdefault(isin, []).append(theirs)
        needed_s = round(duties.needed_s(market))
        left_s = max((market.trading_hours[1] - max(now, market.trading_hours[0])).total_seconds(), 0)
        bonds = []
        for isin in [isin for isin in market.listings if isin in owed] + [
            i for i in market.listings if i not in owed and (i in live or (firm, i) in readings)
        ]:
            reading = readings.get((firm, isin))
            seconds, own_spread = reading or (0.0, None)
            quote, listing = live.get(isin), market.listings[isin]
            rivals_s = average(time_s for time_s, _ in rivals.get(isin, ()))
            bonds.append(
                Commitment(
                    isin=isin,
                    owed=isin in owed,
                    counts=bool(quote and quote.market_making),
                    why_not=_why_not(quote, listing),
                    quoted_s=int(seconds),
                    needed_s=needed_s,
                    reachable=seconds + left_s >= needed_s,
                    spread=_spread(quote),
                    max_spread=listing.max_spread,
                    average_spread=own_spread,
                    market_spread=average(spread for _, spread in rivals.get(isin, ())),
                    points=points.get(isin),
                    market_quoted_s=None if rivals_s is None else int(rivals_s),
                )
            )
        days = judging.days(market)
        scores = {
            maker: score
            for maker in duties.makers(market)
            if (score := average(d.score for d in days.get(maker, ()))) is not None
        }
        leaving = self._floor.ledger.table(RoleChanged).get((market.code, firm))
        return CommitmentReport(
            role=role,
            allocates=rules.allocation is not None,
            bonds=bonds,
            classes=self._classes(market, firm, bonds, bool(holiday)),
            exempt=holiday or (EXCEPTIONAL if duties.exceptional(market) else ""),
            simulated_morning=self._supervision.quoting.simulated,
            today=projected.score if projected else None,
            days=days.get(firm, []),
            month_score=scores.get(firm),
            rank=1 + sum(score > scores[firm] for score in scores.values()) if firm in scores else None,
            makers=len(duties.makers(market)),
            months=judging.months(market, firm),
            leaves_on=leaving.pending_until if leaving else None,
            other_today=projected.other_score if projected else None,
            other_month_score=average(day.other_score for day in days.get(firm, ())),
        )

    def _at_this_pace(
        self, market: Market, readings: dict[tuple[str, str], Reading]
    ) -> dict[tuple[str, str], Reading]:
        """The whole day, if everyone goes on quoting the same share of the time."""
        start, end = market.trading_hours
        scale = (end - start).total_seconds() / max(
            (min(self._floor.ledger.now, end) - start).total_seconds(), 1
        )
        return {key: (seconds * scale, spread) for key, (seconds, spread) in readings.items()}

    def _live_quotes(self, market: Market, firm: str) -> dict[str, QuoteChanged]:
        quotes = (quote for quote in self._quotes.of(market.code, firm).values() if quote.bid or quote.ask)
        return {quote.isin: quote for quote in sorted(quotes, key=lambda quote: quote.market_making)}

    def _classes(
        self, market: Market, firm: str, bonds: list[Commitment], excused: bool
    ) -> list[ClassProgress]:
        judging, members = self._supervision.judging, market.classes()
        days = judging.days(market).get(firm, [])
        month, judged = judging.bonds_met(market, days), classes_judged(market, days)
        return [
            ClassProgress(
                name,
                needed,
                sum(b.quoted_s >= b.needed_s for b in own),
                sum(b.counts for b in own),
                month[name],
                excused or all(market.listings[isin].holiday for isin in members[name]),
                bool(days) and name not in judged,
            )
            for name, needed in self._supervision.duties.classes(market, firm).items()
            for own in [[bond for bond in bonds if bond.isin in members[name]]]
        ]


def _spread(quote: QuoteChanged | None) -> Decimal | None:
    return quote.ask.price - quote.bid.price if quote and quote.bid and quote.ask else None


def _why_not(quote: QuoteChanged | None, listing: Listing) -> str:
    if quote is None:
        return "halted" if listing.halt else "no quote"
    if not (quote.bid and quote.ask):
        return f"no {'ask' if quote.bid else 'bid'}"
    if quote.market_making:
        return ""
    if quote.ask.price - quote.bid.price > listing.max_spread:
        return "too wide"
    return f"{size_text(quote.bid.visible)} v {size_text(quote.ask.visible)}"
