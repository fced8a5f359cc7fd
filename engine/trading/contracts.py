"""Which repo contracts may be traded, and what their cash would be."""

from datetime import date
from decimal import Decimal
from functools import lru_cache

from engine.bonds.calendar import TARGET, add_months
from engine.bonds.repo import TERMS, Pledged, last_indexed_day, repo_figures, term_dates
from engine.model.contract import CollateralKind, Contract, DatedContract
from engine.model.refusal import PROTOCOL, Refusal
from engine.model.repo import RepoFigures
from engine.model.rfq import Leg
from engine.rulebooks.schema import RepoRules
from engine.trading.floor import Floor
from engine.trading.listing import Listing
from engine.trading.market import Market
from engine.trading.repo_listing import RepoListing

Subject = Listing | RepoListing


@lru_cache(maxsize=8)
def standard_terms(today: date) -> dict[str, tuple[date, date]]:
    return {term: term_dates(term, TARGET.following(today)) for term in TERMS}


def repo_rules(market: Market) -> RepoRules:
    if market.rules.repo is None:
        raise market.not_offered("Repo", market.rules.outright_only or market.rules.ways_to_trade)
    return market.rules.repo


class Contracts:
    def __init__(self, floor: Floor) -> None:
        self._floor = floor
        self.baskets = {basket.code: basket for basket in floor.universe.baskets}

    def subject(self, market: Market, isin: str | None, contract: Contract | None) -> Subject:
        """What a request names: a contract on a repo market, and a bond on any other."""
        if market.rules.repo and contract and not isin:
            listing = self.listing(market, self.resolve(market, contract))
            market.require_no_halt(contract.collateral)
            return listing
        if not market.rules.repo and isin and not contract:
            return market.tradable(isin)
        needed = "a repo contract" if market.rules.repo else "an ISIN"
        raise Refusal(
            "terms", PROTOCOL, f"{market.name} needs {needed} to say what is traded, and nothing else."
        )

    def of_leg(self, market: Market, leg: Leg) -> Subject:
        return self.listing(market, leg.contract) if leg.contract else market.listing(leg.isin or "")

    def listing(self, market: Market, contract: DatedContract) -> RepoListing:
        if (key := contract.key) not in market.contracts:
            bond = self._floor.bonds.get(contract.collateral)
            name = bond.name if bond else contract.collateral
            market.contracts[key] = RepoListing(
                market.code, market.rules, contract, name, self._currency(contract.collateral)
            )
        return market.contracts[key]

    def resolve(self, market: Market, asked: Contract) -> DatedContract:
        rules, today = repo_rules(market), self._floor.ledger.now.date()
        basket = self.baskets.get(asked.collateral)
        bond = None if basket else market.listing(asked.collateral).bond
        kind: CollateralKind = basket.kind if basket else "specific"
        if kind == "triparty" and asked.form != "classic":
            raise Refusal("terms", rules.forms, "Tri-party repo is classic only. Choose the classic form.")
        start, end = _dates(rules, asked, today)
        if bond and bond.maturity <= end:
            message = (
                f"{bond.name} matures on {bond.maturity:%d %b %Y}, within the repo. Choose an earlier end."
            )
            raise Refusal("terms", rules.terms, message)
        if bond and (issue := bond.instrument.issue) and issue > start:
            raise Refusal(
                "terms", rules.terms, f"{bond.name} is issued on {issue:%d %b %Y}. Start then or later."
            )
        if bond and bond.convention.indexed and (published := rules.index_published_day):
            last = last_indexed_day(today, published.value)
            if start > last:
                message = f"{bond.name}'s inflation index is known only to {last:%d %b %Y}. Start by then."
                raise Refusal("terms", published, message)
        term = next((term for term, dates in standard_terms(today).items() if dates == (start, end)), None)
        return DatedContract(asked.collateral, kind, term, start, end, asked.form)

    def figures(self, contract: DatedContract, size: int, rate: Decimal) -> RepoFigures:
        specific = contract.collateral in self._floor.bonds
        return repo_figures(contract, size, rate, self.pledged(contract.collateral) if specific else None)

    def pledged(self, isin: str) -> Pledged:
        """At the price that it would be valued at now."""
        return Pledged(self._floor.bonds[isin], self._cash_price(isin))

    def _currency(self, collateral: str) -> str:
        """A basket's is that of its first bond."""
        basket, bonds = self.baskets.get(collateral), self._floor.bonds
        isins = basket.isins if basket else (collateral,)
        return next((bonds[isin].currency for isin in isins if isin in bonds), "EUR")

    def _cash_price(self, isin: str) -> Decimal:
        listings = self._floor.cash_listings[isin]
        public = (
            listing.mid() for listing in listings if self._floor.markets[listing.market].phase != "pre_market"
        )
        reference = (
            listings[0].reference_price if listings else self._floor.bonds[isin].instrument.reference_price
        )
        return next(filter(None, public), reference)


def _dates(rules: RepoRules, asked: Contract, today: date) -> tuple[date, date]:
    start, end, months = asked.start, asked.end, rules.max_months.value
    if asked.term is not None and start is None and end is None:
        if asked.term not in TERMS:
            message = (
                f'There is no term "{asked.term}". Use ON, TN, SN, 1W, 2W, 1M to 12M, or give both dates.'
            )
            raise Refusal("terms", rules.terms, message)
        start, end = standard_terms(today)[asked.term]
    elif asked.term is not None or start is None or end is None:
        raise Refusal("terms", rules.terms, "Give either a term, or both a start and an end.")
    if start < today:
        raise Refusal(
            "terms", rules.terms, f"The start, {start:%d %b %Y}, is in the past. Start today or later."
        )
    if end <= start:
        raise Refusal(
            "terms",
            rules.least_term or rules.terms,
            f"The end must be after the start, {start:%d %b %Y}, by at least a day.",
        )
    for day in (start, end):
        if not TARGET.is_business_day(day):
            message = f"{day:%A %d %b %Y} is not a TARGET business day. The next is {TARGET.following(day):%d %b %Y}."
            raise Refusal("terms", rules.terms, message)
    latest = max(add_months(start, months), TARGET.modified_following(add_months(start, months)))
    if end > latest:
        message = f"A repo runs for at most {months} months. End it by {latest:%d %b %Y}."
        raise Refusal("terms", rules.max_months, message)
    if start > add_months(today, months):
        raise Refusal(
            "terms", rules.max_months, f"A repo starts at most {months} months ahead. Start it earlier."
        )
    return start, end
