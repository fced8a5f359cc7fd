"""Trades that change nothing, and trades agreed beforehand and then played out on the book."""

from collections import defaultdict
from heapq import merge

from engine.model.book import QuoteChanged
from engine.model.trades import RepoTrade, Trade
from engine.model.values import Side, opposite
from engine.model.wording import counted, size_text
from engine.oversight.corrections import STANDING
from engine.oversight.surveillance.alerts import Alerts
from engine.oversight.surveillance.evidence import (
    ON_THE_BOOK,
    QUOTED,
    SIDES,
    AnyTrade,
    Evidence,
    best_of_others,
    conduct_rules,
    ladder,
    level_of,
    party,
    span_words,
    trade_words,
)
from engine.trading.contracts import Subject
from engine.trading.quote_register import QuoteRegister


class Wash:
    def __init__(self, evidence: Evidence, quotes: QuoteRegister, alerts: Alerts) -> None:
        self._evidence = evidence
        self._quotes = quotes
        self._alerts = alerts
        # Trade ids by seller, buyer, subject and size, so that a busy market's other trades are never read.
        self.sales = defaultdict[tuple[str, str, str, int], list[int]](list)

    def follow_trade(self, old: Trade | None, trade: Trade) -> None:
        if old is None:
            seller, buyer = trade.seller_client or trade.seller, trade.buyer_client or trade.buyer
            self.sales[seller, buyer, trade.isin, trade.size].append(trade.id)

    def follow_repo(self, old: RepoTrade | None, trade: RepoTrade) -> None:
        if old is None:
            self.sales[trade.seller, trade.buyer, trade.contract.key, trade.size].append(trade.id)

    def with_itself(self, listing: Subject, trade: AnyTrade) -> None:
        """Two codes of one institution have met. The one that took the other's price answers for it."""
        side = trade.aggressor or "buy"
        firm, other = party(trade, side), party(trade, opposite(side))
        if other in self._evidence.floor.codes_of(firm):
            words = trade_words(listing, trade, side), f"The other side is {other}, the same institution."
            summary = f"The firm traded {size_text(trade.size)} with another of its own codes."
            steps = tuple(map(self._evidence.step, words))
            self._alerts.report("wash_trade", firm, listing, summary, steps, (trade.id,), other)

    def reversed(self, listing: Subject, trade: AnyTrade) -> None:
        """Two firms have traded both ways. Chance does that too, so it takes two of three further signs."""
        rules, pair = conduct_rules(listing), {party(trade, side) for side in SIDES}
        legs = self._legs(listing, trade)
        # A maker cannot choose who takes its prices, so it is a sign if each of the two went to the other.
        takers = {party(leg, side) for leg in legs for side in SIDES if leg.aggressor in (side, None)}
        mutual = takers == pair or trade.origin == "registration"
        repeated = len(legs) >= 2 * rules.repeats.value
        if len(legs) < 2 or mutual + repeated + self._arranged(listing, trade) < 2:
            return
        summary = (
            f"The firm passed {size_text(trade.size)} back and forth with one counterparty at much the same "
            f"price, in {counted(len(legs), 'trade')} within {span_words(legs[0].time, trade.time)}."
        )
        for firm in sorted(pair):
            steps = tuple((leg.time, self._leg_words(listing, leg, firm)) for leg in legs)
            (other,) = pair - {firm}
            self._alerts.report(
                "wash_trade", firm, listing, summary, steps, tuple(leg.id for leg in legs), other
            )

    def awaited(self, listing: Subject, firm: str, side: Side, size: int) -> QuoteChanged | None:
        """The large quote, just put inside the spread, that an order is about to take exactly."""
        best, rules = ladder(listing, opposite(side)).best(), conduct_rules(listing)
        if best is None or best.owner == firm or best.size != size or size < rules.large_size.value:
            return None
        quote, behind = (
            self._evidence.quote(listing, best),
            best_of_others(listing, best.owner, opposite(side)),
        )
        fresh = quote and quote.time >= self._evidence.ago(rules.matched_s) and not (quote.bid and quote.ask)
        return quote if fresh and (behind is None or behind.rank > best.rank) else None

    def matched(self, listing: Subject, firm: str, side: Side, quote: QuoteChanged) -> None:
        """Once is luck. Twice with the same firm is an arrangement."""
        evidence, rules = self._evidence, conduct_rules(listing)
        trade = next(evidence.trades(listing, evidence.now), None)
        if trade is None or (party(trade, side), party(trade, opposite(side))) != (firm, quote.owner):
            return
        terms, wait = f"{size_text(trade.size)} at {level_of(trade)}", span_words(quote.time, trade.time)
        words = f"An {QUOTED['sell']}" if side == "buy" else "A bid"
        step = evidence.step(f"{words} of {terms} is taken whole, {wait} after its entry (trade {trade.id}).")
        seen = evidence.suspicion("prearranged", firm, listing, side)
        if seen.counterparty != quote.owner or seen.time < evidence.ago(rules.repeat_s):
            evidence.keep(seen, counterparty=quote.owner, earlier=(step,), trades=(trade.id,))
            return
        summary = (
            "The firm and one counterparty kept meeting on the book for the same large size, "
            "within seconds of the quote's entry."
        )
        for one, other in ((firm, quote.owner), (quote.owner, firm)):
            steps, trades = (*seen.earlier, step), (*seen.trades, trade.id)
            self._alerts.report("prearranged", one, listing, summary, steps, trades, other)
        evidence.keep(seen, earlier=(step,), trades=(trade.id,))

    def _legs(self, listing: Subject, trade: AnyTrade) -> list[AnyTrade]:
        """The run of trades up to this one that each undid the last, at much the same price. Oldest first."""
        rules, firms = conduct_rules(listing), [party(trade, side) for side in SIDES]
        since, reach = self._evidence.ago(rules.window_s), listing.tick * rules.same_price_ticks.value
        both_ways = {(one, other, listing.key, trade.size) for one, other in (firms, firms[::-1])}
        table, legs = self._evidence.floor.ledger.table(type(trade)), [trade]
        for number in merge(*(reversed(self.sales.get(way, ())) for way in both_ways), reverse=True):
            earlier = table[number]
            if earlier.time < since:
                break
            undone = number < trade.id and party(earlier, "buy") == party(legs[-1], "sell")
            if undone and earlier.status in STANDING and abs(level_of(earlier) - level_of(trade)) <= reach:
                legs.append(earlier)
        return legs[::-1]

    def _arranged(self, listing: Subject, trade: AnyTrade) -> bool:
        """Registered by name, or dealt on a one-sided quote that was just made to measure."""
        if trade.origin == "registration":
            return True
        if trade.origin not in ON_THE_BOOK or trade.aggressor is None:
            return False
        side = opposite(trade.aggressor)
        since = self._evidence.ago(conduct_rules(listing).flash_s)
        for quote in self._quotes.of(listing.market, party(trade, side)).values():
            own, other = (quote.bid, quote.ask) if side == "buy" else (quote.ask, quote.bid)
            if quote.isin == listing.key and quote.time >= since and other is None:
                # Outside the CCP a repo quote is used up some time before its trade.
                used_up = own is None and quote.status == "traded" and not isinstance(trade, Trade)
                if used_up or (own and quote.status == "entered" and own.size == trade.size):
                    return True
        return False

    def _leg_words(self, listing: Subject, leg: AnyTrade, firm: str) -> str:
        where = self._evidence.listing(leg.market, listing.key) or listing
        return trade_words(where, leg, "buy" if party(leg, "buy") == firm else "sell")
