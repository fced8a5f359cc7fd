"""Answers the debrief query, from the firm's own business alone."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime

from msgspec.structs import replace

from engine.model.book import Quotes
from engine.model.commitments import Commitments, DayScored
from engine.model.conduct import ConductAlerts
from engine.model.debrief import Debrief, DutyDay, Ratio, Refusals, Review
from engine.model.desk import Attending
from engine.model.market import Notice, Notices
from engine.model.refusal import PROTOCOL, Refusal
from engine.model.rfq import Rfqs
from engine.model.scenario import ScenarioReport
from engine.model.trades import Trade, Trades
from engine.model.values import OPERATOR
from engine.reports.earnings import earnings, fills_of, picked_off
from engine.reports.moments import moments
from engine.reports.practice import practice
from engine.trading.market import Market
from engine.venue import Venue


def review(venue: Venue, query: Debrief, scenario: ScenarioReport | None) -> Review:
    firm = query.by
    if firm == OPERATOR:
        raise Refusal("role", PROTOCOL, "The operator does not trade, so it has no debrief. Name a firm.")
    participant, trades = venue.floor.participant(firm), venue.ask(Trades(firm))
    fills = list(fills_of(venue, firm, trades))
    refused = [one for one in venue.ask(Notices(firm)) if one.kind == "refusal" and one.to == firm]
    ended = [rfq for rfq in venue.ask(Rfqs(firm)) if not rfq.live and not rfq.agreed]
    sent = [rfq for rfq in ended if rfq.requester == firm]
    received = [rfq for rfq in ended if rfq.requester != firm and rfq.quotes[0].dealer == firm]
    quoted = [rfq for rfq in received if rfq.quotes[0].levels]
    markets = [market for market in venue.floor.markets.values() if firm in market.roles]
    desk = venue.ledger.table(Attending).get(firm)
    sat_at = desk.sat_at if desk else ()
    found = Review(
        firm=firm,
        name=participant.name or firm,
        first_day=venue.floor.universe.date,
        time=venue.now,
        trades=sum(trade.status == "active" for trade in trades),
        cancelled=sum(trade.status in ("cancelled", "void") for trade in trades),
        repriced=sum(
            t.status == "active" and isinstance(t, Trade) and bool(t.original_price) for t in trades
        ),
        without_mid=len({fill.trade.id for fill in fills if fill.mid is None}),
        earnings=earnings(venue, firm, trades, fills),
        quote_fills=sum(fill.later_mid is not None for fill in fills),
        picked_off=picked_off(fills),
        picked_off_s=sorted({book.picked_off_s.value for market in markets if (book := market.rules.book)}),
        answered=Ratio(len(quoted), len(received)),
        won=Ratio(sum(rfq.result == "won" for rfq in quoted), len(quoted)),
        traded=Ratio(sum(rfq.result == "traded" for rfq in sent), len(sent)),
        commitments=[day for market in markets for day in _duties_taken_on(venue, market, firm, sat_at)],
        refusals=_by_article(refused),
        practise=[],
        abuse=[alert for alert in venue.ask(ConductAlerts(firm)) if alert.stands],
    )
    roles = {
        one.code: f"{'repo_' if one.rules.repo else 'prime_' if one.rules.prime else ''}{one.roles[firm]}"
        for one in markets
    }
    played_first = dict.fromkeys([*sat_at, *(trade.market for trade in trades), *roles])
    advised = [roles[code] for code in played_first if code in roles]
    found = replace(found, moments=moments(venue.floor, found, trades, fills, scenario))
    # Someone who has sat at a desk is not sent to the lessons of the firm's other desks.
    played = advised[: len(sat_at)] or advised
    return replace(found, practise=practice(found, refused, played, query.passed))


def _duties_taken_on(venue: Venue, market: Market, firm: str, sat_at: tuple[str, ...]) -> list[DutyDay]:
    """None on a book that the person neither sat at nor quoted on. A firm with no desk answers for all."""
    days = [day for day in duty_days(venue, market, firm) if day.bonds.out_of]
    quoted = venue.ask(Quotes(firm, market.code)) if days else []
    met = any(day.final and day.bonds.hits for day in days)
    return days if not sat_at or market.code in sat_at or quoted or met else []


def duty_days(venue: Venue, market: Market, firm: str) -> Iterator[DutyDay]:
    if market.rules.commitments is None:
        return
    classes, members = venue.supervision.duties.classes(market, firm), market.classes()

    def tally(owed: dict[str, bool]) -> Ratio:
        if not classes or not owed:
            return Ratio(sum(owed.values()), len(owed))
        # Nothing is owed in a class on its Segment's holiday.
        due = {name: needed for name, needed in classes.items() if owed.keys() & members[name]}
        met = (
            min(needed, sum(owed.get(isin, False) for isin in members[name])) for name, needed in due.items()
        )
        return Ratio(sum(met), sum(due.values()))

    least = market.rules.commitments.min_bonds
    assumed = least is not None and least.assumed
    scored, today = venue.ledger.table(DayScored), venue.now.date()
    for day in scored.values():
        if (day.market, day.firm) == (market.code, firm) and day.time.date() >= venue.floor.universe.date:
            owed = {bond.isin: bond.share >= 1 for bond in day.bonds if bond.owed}
            yield DutyDay(day.time.date(), market.name, tally(owed), final=True, assumed=assumed)
    if market.phase != "closed" and (market.code, firm, today) not in scored:
        report = venue.ask(Commitments(firm, market.code))
        owed = {
            b.isin: b.quoted_s >= b.needed_s or (b.counts and b.reachable) for b in report.bonds if b.owed
        }
        if not report.exempt:
            yield DutyDay(today, market.name, tally(owed), final=False, assumed=assumed)


def _by_article(refused: list[Notice]) -> list[Refusals]:
    groups = defaultdict[str, list[tuple[datetime, str]]](list)
    for notice in refused:
        cited = notice.citation
        groups[cited.source if cited and cited.is_rule else "No article"].append(
            (notice.time, notice.message)
        )
    return sorted((Refusals(*group) for group in groups.items()), key=lambda group: -len(group.messages))
