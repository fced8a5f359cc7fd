"""What is open to all: the phases, the bonds, the firms, the rules and the bond calculator."""

from collections.abc import Mapping

from engine.bonds.valuation import NoSolution
from engine.model.market import (
    BondFigures,
    Calculate,
    Instruments,
    ListedBond,
    MarketStatus,
    Member,
    Notice,
    Notices,
    Parameter,
    Parameters,
    Participants,
    Status,
    VenueStatus,
)
from engine.model.membership import Standing
from engine.model.prime import CLIENT
from engine.model.refusal import DESK_TOOL, PROTOCOL, Refusal
from engine.model.values import OPERATOR, rounded
from engine.rulebooks.parameters import citations, explained
from engine.trading.floor import Floor
from engine.trading.listing import Listing
from engine.trading.market import Market
from engine.views.events import seen_by


class Directory:
    def __init__(self, floor: Floor, explanations: Mapping[str, str]) -> None:
        self._floor = floor
        self._explanations = explanations

    def status(self, query: Status) -> VenueStatus:
        standing = self._floor.ledger.table(Standing).get(query.by)
        left = standing.left_markets if standing else ()
        markets = [_status(market, query.by, market.code in left) for market in self._floor.markets.values()]
        return VenueStatus(
            self._floor.ledger.now, markets, len(self._floor.bonds), query.by in self._floor.barred
        )

    def notices(self, query: Notices) -> list[Notice]:
        return [notice for notice in self._floor.ledger.table(Notice).values() if seen_by(query.by, notice)]

    def instruments(self, query: Instruments) -> list[ListedBond]:
        if query.market is None:
            first: dict[str, Listing] = {}
            for market in self._floor.markets.values():
                first = market.listings | first
            return [self._listed(first[isin]) for isin in self._floor.bonds if isin in first]
        listings = self._floor.market(query.market).listings.values()
        return [self._listed(listing) for listing in listings if not listing.matured]

    def participants(self, query: Participants) -> list[Member]:
        members = []
        for firm in self._floor.participants.values():
            roles = self._floor.roles_of(firm.code)
            if CLIENT in firm.roles.values() and query.by not in self._floor.confidants(firm.code):
                roles = {market: role for market, role in roles.items() if role != CLIENT}
                if len(firm.roles) == 1:
                    continue
            # Knowing who clears could unmask the firm behind a CCP trade.
            clears = firm.ccp if query.by in (firm.code, OPERATOR) else None
            members.append(Member(firm.code, firm.name or firm.code, roles, clears))
        return members

    def parameters(self, query: Parameters) -> list[Parameter]:
        cited = [*citations(self._floor.market(query.market).rules), DESK_TOOL, PROTOCOL]
        return [explained(c, self._explanations) for c in cited]

    def calculate(self, query: Calculate) -> BondFigures:
        bond = self._floor.bond(query.isin)
        settlement = query.settlement or bond.settlement_date(self._floor.ledger.now.date())
        if settlement >= bond.maturity:
            message = f"{bond.name} matures on {bond.maturity}. Give a settlement date before that."
            raise Refusal("terms", PROTOCOL, message)
        if query.size is not None and query.size <= 0:
            raise Refusal("size", PROTOCOL, "The size must be above zero. Give the nominal amount.")
        valuation = bond.valuation(settlement)
        try:
            if query.price is not None and query.yield_ is None:
                price, yield_ = query.price, valuation.yield_(query.price)
                if price <= 0 or abs(valuation.price(float(yield_)) / float(price) - 1) > 1e-5:
                    raise NoSolution
            elif query.yield_ is not None and query.price is None:
                exact = valuation.price(float(query.yield_))
                if not 0 < exact < 1e9:
                    raise NoSolution
                price, yield_ = rounded(exact, 8), query.yield_
            else:
                raise Refusal("malformed", PROTOCOL, 'Give either "price" or "yield".')
            bpv, duration = valuation.bpv(price), valuation.modified_duration(float(yield_))
        except NoSolution:
            message = f"{bond.name} cannot have that price or yield. Try one near {bond.instrument.reference_price}."
            raise Refusal("price", PROTOCOL, message) from None
        return BondFigures(
            price=price,
            yield_=yield_,
            accrued=rounded(valuation.accrued, 8),
            bpv=rounded(bpv, 6),
            rate_bpv=rounded(bond.rate_bpv(settlement, price), 6),
            modified_duration=rounded(duration, 6),
            index_ratio=valuation.index_ratio,
            settlement=settlement,
            amount=None if query.size is None else valuation.amount(price, query.size),
        )

    def _listed(self, listing: Listing) -> ListedBond:
        bond, today = listing.bond, self._floor.ledger.now.date()
        return ListedBond(
            market=listing.market,
            isin=bond.isin,
            name=bond.name,
            currency=bond.currency,
            instrument=bond.instrument,
            convention=bond.convention.description,
            years=bond.years_left(today),
            settlement=listing.settlement,
            next_coupon=bond.next_coupon(listing.settlement),
            tick=listing.tick,
            min_size=listing.sizes.minimum,
            increment=listing.sizes.increment,
            reference_price=listing.reference_price,
            max_spread=listing.max_spread,
            assumed=listing.assumed_terms(),
        )


def _status(market: Market, by: str, resigned: bool) -> MarketStatus:
    rules = market.rules
    following, _ = market.phase_at(market.until)
    return MarketStatus(
        market=market.code,
        name=market.name,
        role=market.roles.get(by),
        phase=market.phase,
        until=market.until,
        next_phase=following,
        halted="" in market.halts,
        phase_names={phase: rules.phase_name(phase) for phase in rules.hours.value},
        hidden_size=bool(rules.book and rules.book.hidden_size.value),
        strikers=bool(rules.book and rules.book.strikers.value),
        resigned=resigned,
        commitments=rules.commitments is not None,
        no_ccp=rules.no_ccp is not None,
        agent_clearing=bool(rules.repo and rules.repo.agent_clearing),
        allocation_assumed=bool(rules.repo and rules.repo.allocation_s.assumed),
    )
