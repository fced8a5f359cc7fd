"""Whether a request for quotes is as the rules demand: its legs, its dealers and its value date."""

from collections import Counter
from datetime import date, timedelta

from engine.bonds.calendar import TARGET
from engine.model.refusal import PROTOCOL, Refusal
from engine.model.rfq import AskedLeg, Leg, RequestQuotes, RfqKind
from engine.model.wording import counted, listed, role_text
from engine.rulebooks.schema import RfqRules
from engine.trading.contracts import Contracts, repo_rules
from engine.trading.floor import Floor
from engine.trading.listing import Listing
from engine.trading.market import TRADING, Market

_SHAPES: dict[RfqKind, tuple[list[int], str]] = {
    "outright": ([1], "An outright has one leg. For more, send a list."),
    "switch": ([1, 1], "A switch has two legs, one to buy and one to sell."),
    "butterfly": ([1, 2], "A butterfly has three legs, two on one side and one on the other."),
}


def rfq_rules(market: Market) -> RfqRules:
    if market.rules.rfq is None:
        raise market.not_traded_by("A request for quotes")
    return market.rules.rfq


class RfqTerms:
    def __init__(self, floor: Floor, contracts: Contracts) -> None:
        self._floor = floor
        self._contracts = contracts

    def askable(self, market: Market, by: str) -> list[str]:
        rules, firms = rfq_rules(market), self._floor.participants
        responders = (
            code for code, role in market.roles.items() if role in rules.responders.value and code != by
        )
        enabled = (code for code in responders if firms[code].rfq or not rules.needs_enabling.value)
        barred = self._floor.barred_on(market.code)
        return [code for code in enabled if code not in barred]

    def check(self, market: Market, request: RequestQuotes) -> tuple[Leg, ...]:
        rules, by = rfq_rules(market), request.by
        market.require_role(by, rules.requesters.value, rules.requesters, "request quotes")
        if rules.needs_enabling.value and not self._floor.participants[by].rfq:
            raise Refusal(
                "role", rules.needs_enabling, f"{by} is not enabled for RFQs. Use the order book instead."
            )
        if request.kind not in rules.life_s.value:
            message = f"{market.name} has no {request.kind} requests. Use {listed(rules.life_s.value)}."
            raise Refusal("role", rules.kinds, message)
        market.require_phase(TRADING, "Requests")
        self._check_dealers(market, rules, request)
        _check_shape(rules, request)
        legs: list[Leg] = []
        for number, asked in enumerate(request.legs, 1):
            try:
                leg = self.leg(market, asked, request.settlement, request.cleared)
                if leg.contract and leg.contract in (earlier.contract for earlier in legs):
                    name = self._contracts.listing(market, leg.contract).name
                    raise Refusal(
                        "terms", rules.kinds, f"{name} is in the list twice. Name each contract once."
                    )
            except Refusal as refusal:
                which = f"Leg {number} of {len(request.legs)}: " if len(request.legs) > 1 else ""
                raise Refusal(refusal.code, refusal.citation, which + refusal.message) from None
            legs.append(leg)
        return tuple(legs)

    def leg(self, market: Market, asked: AskedLeg, settlement: date | None, cleared: bool) -> Leg:
        subject = self._contracts.subject(market, asked.isin, asked.contract)
        subject.sizes.check(asked.size)
        if settlement is not None:
            if market.rules.rfq is None:
                cycle = market.rules.settlement_days
                raise market.not_offered("A value date of your own", None if cycle.assumed else cycle)
            self._check_value_date(
                market.rules.rfq, subject if isinstance(subject, Listing) else None, settlement
            )
        if isinstance(subject, Listing):
            return Leg(asked.side, asked.size, subject.isin, None, settlement or subject.settlement)
        bond = self._floor.bonds.get(subject.contract.collateral)
        eligibility = repo_rules(market).clearing_eligibility
        if cleared and eligibility and bond and not bond.instrument.ccp_eligible:
            message = f"The CCP does not take {bond.name}. Settle bilaterally, or choose other collateral."
            raise Refusal("terms", eligibility, message)
        return Leg(asked.side, asked.size, None, subject.contract)

    def _check_dealers(self, market: Market, rules: RfqRules, request: RequestQuotes) -> None:
        dealers, least, most = request.dealers, rules.min_dealers.value, rules.max_dealers.value
        if not least <= len(dealers) <= most:
            rule = rules.min_dealers if len(dealers) < least else rules.max_dealers
            allowed = f"{least} to {most}{rules.max_dealers.mark_under(rule)}"
            raise Refusal("terms", rule, f"This asks {counted(len(dealers), 'firm')}. Ask from {allowed}.")
        askable = self.askable(market, request.by)
        for dealer in dealers:
            self._floor.participant(dealer)
            if dealers.count(dealer) > 1 or dealer == request.by:
                raise Refusal("terms", PROTOCOL, f"Name each firm once, and not your own: {dealer}.")
            if market.roles.get(dealer) not in rules.responders.value:
                role = listed(map(role_text, rules.responders.value))
                raise Refusal(
                    "terms", rules.responders, f"{dealer} is not a {role} on {market.name}. Ask another firm."
                )
            if dealer in self._floor.barred_on(market.code):
                raise Refusal(
                    "terms",
                    self._floor.barred_under(dealer, market) if market.rules.membership else rules.responders,
                    f"{dealer} may not trade at present. Ask another firm.",
                )
            if dealer not in askable:
                raise Refusal(
                    "terms", rules.needs_enabling, f"{dealer} is not enabled for RFQs. Ask another firm."
                )

    def _check_value_date(self, rules: RfqRules, listing: Listing | None, day: date) -> None:
        figure, today = rules.value_date_days, self._floor.ledger.now.date()
        if listing is None or not figure.value:
            raise Refusal("terms", figure, "This market has no bespoke value dates. Leave the date out.")
        bond = listing.bond
        first = max(today, bond.instrument.issue or today)
        last = min(today + timedelta(days=figure.value), bond.maturity - timedelta(days=1))
        if not first <= day <= last:
            message = f"{bond.name} can settle from {first:%d %b %Y} to {last:%d %b %Y}. Choose a date in that range."
            raise Refusal("terms", figure, message)
        if not (TARGET.is_business_day(day) and bond.convention.calendar.is_business_day(day)):
            raise Refusal(
                "terms", figure, f"{day:%A %d %b %Y} is not a business day. Choose another value date."
            )


def _check_shape(rules: RfqRules, request: RequestQuotes) -> None:
    count, most = len(request.legs), rules.max_legs.value
    if request.kind == "list":
        if not 1 <= count <= most:
            raise Refusal(
                "terms", rules.max_legs, f"This list has {counted(count, 'leg')}. Give from 1 to {most}."
            )
        return
    shape, message = _SHAPES[request.kind]
    if sorted(Counter(leg.side for leg in request.legs).values()) != shape:
        raise Refusal("terms", rules.kinds, message)
