"""Quotes, orders and trades as they are published one by one (BondVision 4.6, 6.1).

Another firm's item is listed only as far as the public sees it, so a withheld one is not listed at all.
"""

from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal
from itertools import takewhile

from engine.model.negotiation import Proposal
from engine.model.publication import ItemKind, PublicItem, Verdict
from engine.model.rfq import LIVE, Rfq
from engine.model.values import OPERATOR, rounded
from engine.posttrade.recent_past import RecentPast, delay, listed_for
from engine.posttrade.transparency import quote_verdict, verdict
from engine.trading.floor import Floor
from engine.trading.market import Market
from engine.trading.rfq_life import quote_state

_AVERAGE_PLACES = 4

Quoted = dict[str, tuple[Decimal, datetime]]  # by dealer: its price, and when it sent it


class PublicItems:
    """One market's items for one viewer."""

    def __init__(self, floor: Floor, past: RecentPast, market: Market, by: str) -> None:
        self._floor = floor
        self._past = past
        self._market = market
        self._by = by

    def recent(self) -> list[PublicItem]:
        start = self._floor.ledger.now - listed_for(self._market.rules)
        items: list[PublicItem] = []
        before: dict[int, Rfq] = {}
        for talk in self._past.talks(self._market.code):
            if isinstance(talk, Rfq):
                items += self._quotes(before.get(talk.id), talk) if talk.time >= start else ()
                before[talk.id] = talk
            elif talk.kind == "click" and talk.state == "waiting" and talk.time >= start:
                items.append(self._order(talk))
        return sorted([*items, *self._trades(start)], key=lambda item: item.time)

    def _quotes(self, old: Rfq | None, rfq: Rfq) -> Iterator[PublicItem]:
        rules = self._market.rules.rfq
        assert rules
        kind: ItemKind = "indicative" if rfq.state == "collecting" else "quote"
        for index, leg in enumerate(rfq.legs):
            if rfq.state not in LIVE or rfq.fills[index]:
                continue
            quoted, earlier = (
                _quoted(rfq, index),
                _quoted(old, index) if old and old.state == rfq.state else {},
            )
            if quoted == earlier:
                continue
            ruling = (
                verdict("withheld", "A quote is only published once it is executable.", rules.two_phases)
                if kind == "indicative"
                else quote_verdict(self._floor, rfq, leg)
            )
            fresh = {dealer: quote[0] for dealer, quote in quoted.items() if earlier.get(dealer) != quote}
            own = [price for dealer, price in fresh.items() if self._owns(rfq.requester, dealer)]
            about = rfq.time, kind, leg.subject, ruling
            if ruling.treatment == "shown":
                for dealer, price in fresh.items():
                    yield self._shown(*about, price, leg.size, self._owns(rfq.requester, dealer))
            elif ruling.treatment == "withheld":
                yield from (self._item(*about, (price, leg.size), (None, None)) for price in own)
            elif quoted:
                average = _average([price for price, _ in quoted.values()])
                yield from (self._item(*about, (price, leg.size), (average, None)) for price in own)
                if not own:
                    yield self._item(*about, (None, None), (average, None))

    def _order(self, click: Proposal) -> PublicItem:
        rules, leg = self._market.rules.click, click.leg
        assert rules
        reason = "An Executable Order is published at once, whatever its size, and without names."
        ruling = verdict("shown", reason, rules.inventory)
        own = self._owns(click.sender, click.receiver)
        return self._shown(click.time, "order", leg.subject, ruling, click.level, leg.size, own)

    def _trades(self, start: datetime) -> Iterator[PublicItem]:
        reason = "A trade is published at once, without names. The operator may defer some; the simulator never does."
        ruling = verdict("shown", reason, self._market.rules.publication.shows)
        for isin in self._market.listings:
            latest = takewhile(lambda trade: trade.time >= start, self._past.trades(self._market.code, isin))
            for trade in reversed(list(latest)):
                own = self._owns(trade.buyer, trade.seller)
                yield self._shown(trade.time, "trade", isin, ruling, trade.price, trade.size, own)

    def _owns(self, one: str, other: str) -> bool:
        return self._by in (one, other, OPERATOR)

    def _shown(
        self, time: datetime, kind: ItemKind, isin: str, ruling: Verdict, price: Decimal, size: int, own: bool
    ) -> PublicItem:
        return self._item(time, kind, isin, ruling, (price, size) if own else (None, None), (price, size))

    def _item(
        self,
        time: datetime,
        kind: ItemKind,
        isin: str,
        ruling: Verdict,
        own: tuple[Decimal | None, int | None],
        public: tuple[Decimal | None, int | None],
    ) -> PublicItem:
        free_at = None if public[0] is None else time + delay(self._market.rules)
        return PublicItem(time, kind, isin, *own, *public, free_at, ruling)


def _quoted(rfq: Rfq, leg: int) -> Quoted:
    return {
        dealer: (price, answer.time)
        for dealer, answer in rfq.answers.items()
        if quote_state(rfq, answer) in ("indicative", "executable") and (price := answer.levels[leg])
    }


def _average(prices: list[Decimal]) -> Decimal:
    return rounded(sum(prices) / Decimal(len(prices)), _AVERAGE_PLACES)
