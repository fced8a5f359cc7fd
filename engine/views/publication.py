"""The public's view of a market beside a participant's (EBM 6.4, Prime 21, BondVision 6.1)."""

from datetime import datetime

from engine.model.book import BookDepth, Depth
from engine.model.publication import LastTrade, Publication, PublicBond, PublicView, Verdict
from engine.model.trades import Trade
from engine.model.wording import counted, size_text
from engine.posttrade.recent_past import RecentPast, delay
from engine.posttrade.transparency import verdict
from engine.rulebooks.schema import PublicationRules
from engine.trading.floor import Floor
from engine.trading.market import Market
from engine.views.books import BookViews
from engine.views.public_items import PublicItems

_NO_BOOK = BookDepth([], [])


class PublicViews:
    def __init__(self, floor: Floor, past: RecentPast, books: BookViews) -> None:
        self._floor = floor
        self._past = past
        self._books = books

    def publication(self, query: Publication) -> PublicView:
        market = self._floor.viewed(query.by, query.market)
        rules, as_of = market.rules.publication, self._floor.ledger.now - delay(market.rules)
        regime = rules.shows.value
        bonds = self._bonds(query.by, market, as_of) if regime in ("book", "last_trade") else []
        items = PublicItems(self._floor, self._past, market, query.by).recent() if regime == "quotes" else []
        return PublicView(regime, as_of, _on_market(rules), bonds, items)

    def _bonds(self, by: str, market: Market, as_of: datetime) -> list[PublicBond]:
        rules, code = market.rules.publication, market.code
        on_book, lines = _on_book(market, as_of), []
        on_trade = verdict(
            "delayed", f"The last trade's price, size and time, {_late(rules)}.", rules.delay_s
        )
        withheld = on_book.treatment == "withheld"
        reason = f"Quotes come out {_late(rules)}, and at {as_of:%H:%M} this session had none."
        on_empty = verdict("delayed", reason, rules.delay_s)
        for isin in (isin for isin, listing in market.listings.items() if not listing.matured):
            published = next((trade for trade in self._past.trades(code, isin) if trade.time <= as_of), None)
            hidden = _hidden_size(rules, published)
            book = _NO_BOOK if withheld else self._past.depth(code, isin)
            lines.append(
                PublicBond(
                    isin=isin,
                    live=self._books.depth(Depth(by, code, isin)) if market.rules.book else _NO_BOOK,
                    public=book,
                    live_last=_last(next(iter(self._past.trades(code, isin)), None), with_size=True),
                    public_last=_last(published, with_size=hidden is None),
                    book_verdict=on_book if withheld or book != _NO_BOOK else on_empty,
                    trade_verdict=hidden or on_trade,
                )
            )
        return lines


def _last(trade: Trade | None, with_size: bool) -> LastTrade | None:
    return LastTrade(trade.time, trade.price, trade.size if with_size else None) if trade else None


def _late(rules: PublicationRules) -> str:
    minutes, seconds = divmod(rules.delay_s.value, 60)
    return f"{counted(rules.delay_s.value, 'second') if seconds else counted(minutes, 'minute')} late"


def _on_market(rules: PublicationRules) -> Verdict:
    match rules.shows.value:
        case "book":
            reason = f"The best prices and the last trade are free {_late(rules)}, and live for a fee."
        case "last_trade":
            reason = f"Only each bond's last trade is published, {_late(rules)}."
        case "quotes":
            reason = f"Executable Quotes, orders and trades are live for a fee, and free {_late(rules)}."
        case "nothing":
            return verdict("withheld", "Nothing from this market is published.", rules.shows)
    # Each reason gives the delay, which not every rulebook does.
    return verdict("delayed", reason, rules.delay_s if rules.delay_s.assumed else rules.shows)


def _on_book(market: Market, as_of: datetime) -> Verdict:
    rules = market.rules.publication
    if rules.shows.value != "book" or rules.levels is None:
        return verdict("withheld", "Quotes on this market are for its participants only.", rules.shows)
    if market.rules.book and market.phase_at(as_of)[0] == "pre_market":
        reason = f"At {as_of:%H:%M} the market was in Pre-Market, where quotes are private."
        return verdict("withheld", reason, market.rules.book.pre_market_roles)
    reason = f"The best {rules.levels.value} prices a side, without names or hidden size, {_late(rules)}."
    return verdict("delayed", f"{reason} Live for a fee.", rules.levels)


def _hidden_size(rules: PublicationRules, trade: Trade | None) -> Verdict | None:
    limit = rules.hide_size_above
    if trade is None or limit is None or trade.size <= limit.value:
        return None
    reason = f"Its size, which is over {size_text(limit.value)}. Price and time are published {_late(rules)}."
    return verdict("withheld", reason, limit)
