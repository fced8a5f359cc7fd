"""What each firm did in one issuer's bonds (EBM 6.3, Domestic 6.3, BondVision 6.4)."""

from collections import Counter, defaultdict
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from engine.model.reference import Participant
from engine.model.refusal import PROTOCOL, Refusal
from engine.model.rfq import Rfq
from engine.model.trades import RepoTrade
from engine.model.wording import listed
from engine.oversight.duties import MAKER
from engine.oversight.entry_criteria import is_primary_dealer
from engine.reports import commitments
from engine.reports.scope import Scope, percent
from engine.trading.market import Market

Key = tuple[date, str, str, str]  # day, market, ISIN, firm

_WHOM = {
    "all": "Every firm",
    "primary_dealers": "Only Primary Dealers",
    "market_makers": "Only Market Makers",
    "none": "No firm",
}


class Row(NamedTuple):
    day: date
    market: str
    description: str
    firm: str
    trades: int
    bought: int
    sold: int
    currency: str
    share_percent: Decimal | None  # of both sides of the bond's volume
    time_percent: Decimal | None  # of the quoting time required
    rfqs_quoted: int
    type: str
    firm_name: str
    isin: str


def rows(scope: Scope) -> list[Row]:
    floor, issued = scope.floor, _bonds_of_issuer(scope)
    counts: defaultdict[Key, Counter[str]] = defaultdict(Counter)
    sides = Counter[tuple[date, str, str]]()
    for trade in scope.trades():
        if trade.status == "active":
            pieces = trade.nominals if isinstance(trade, RepoTrade) else ()
            for isin, size in pieces or [(trade.subject, trade.size)]:
                where = trade.time.date(), trade.market, isin
                sides[where] += 2 * size
                counts[*where, trade.buyer].update(bought=size)
                counts[*where, trade.seller].update(sold=size)
                for firm in {trade.buyer, trade.seller}:
                    counts[*where, firm].update(trades=1)
    for rfq in floor.ledger.table(Rfq).values():
        for dealer, answer in rfq.answers.items() if scope.covers(rfq.market, rfq.created) else ():
            for leg, level in zip(rfq.legs, answer.levels, strict=False):
                if level is not None:
                    counts[rfq.created.date(), rfq.market, leg.subject, dealer].update(quoted=1)
    times = {(row.day, row.market, row.isin, row.firm): row.time_percent for row in commitments.rows(scope)}

    def row(key: Key) -> Row:
        (day, market, isin, firm), count = key, counts[key]
        return Row(
            day=day,
            market=market,
            description=scope.describe(isin),
            firm=firm,
            trades=count["trades"],
            bought=count["bought"],
            sold=count["sold"],
            currency=floor.bonds[isin].currency,
            share_percent=percent(count["bought"] + count["sold"], sides[day, market, isin]),
            time_percent=times.get(key),
            rfqs_quoted=count["quoted"],
            type="repo" if floor.markets[market].rules.repo else "cash",
            firm_name=floor.participants[firm].name or firm,
            isin=isin,
        )

    disclosed = _disclosed(scope)
    return [
        row(key) for key in sorted({*counts, *times}) if key[2] in issued and (key[1], key[3]) in disclosed
    ]


def _bonds_of_issuer(scope: Scope) -> set[str]:
    countries = {
        isin: bond.instrument.country
        for isin, bond in scope.floor.bonds.items()
        if bond.instrument.sector == "government"
    }
    issuer = (scope.query.issuer or "").upper()
    if issuer not in countries.values():
        cause = (
            f'No bond here is issued by "{issuer}".' if issuer else "A debt office sees only its own bonds."
        )
        raise Refusal(
            "terms", PROTOCOL, f"{cause} Give the issuer: {listed(sorted(set(countries.values())))}."
        )
    return {isin for isin, country in countries.items() if country == issuer}


def _disclosed(scope: Scope) -> set[tuple[str, str]]:
    """The firms that each market tells a debt office about. Says so in a note wherever that is not all."""
    found: set[tuple[str, str]] = set()
    limits: defaultdict[str, list[str]] = defaultdict(list)
    for market in scope.markets:
        rule = market.rules.debt_office
        if rule.value != "all" or rule.assumed:
            limits[f"{_WHOM[rule.value]} ({rule.source})"].append(market.name)
        found |= {
            (market.code, code) for code, firm in scope.floor.participants.items() if _told_of(market, firm)
        }
    scope.notes += [f"{limit}: {listed(names, 'and')}." for limit, names in limits.items()]
    return found


def _told_of(market: Market, firm: Participant) -> bool:
    role, membership = market.roles.get(firm.code), market.rules.membership
    match market.rules.debt_office.value:
        case "primary_dealers":
            return is_primary_dealer(membership, firm, market.code)
        case "market_makers":
            return role == MAKER
    return market.rules.debt_office.value == "all"
