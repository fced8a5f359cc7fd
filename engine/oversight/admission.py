"""Admitting a firm and listing a bond, each against its markets' criteria."""

from msgspec.structs import replace

from engine.model.membership import (
    Admit,
    Admitted,
    Application,
    BondListed,
    Criteria,
    Criterion,
    ListBond,
    Prospectus,
)
from engine.model.prime import CLIENT
from engine.model.reference import Instrument, Participant
from engine.model.refusal import PROTOCOL, InputError, Refusal
from engine.model.universe_checks import check_universe
from engine.model.wording import listed
from engine.oversight.entry_criteria import for_listing, for_membership, for_role, for_terms
from engine.oversight.resignations import Resignations
from engine.rulebooks.segmenting import in_its_segment
from engine.trading.floor import Floor
from engine.trading.market import Market


class Admission:
    def __init__(self, floor: Floor, resignations: Resignations) -> None:
        self._resignations = resignations
        self._floor = floor
        floor.ledger.watch(Admitted, lambda _, admitted: floor.add_participant(admitted.participant))
        floor.ledger.watch(BondListed, lambda _, bond: floor.add_bond(bond.instrument))

    def criteria(self, query: Criteria) -> list[Criterion]:
        if query.application and not query.prospectus:
            return self.for_firm(query.application)
        if query.prospectus and not query.application:
            return self._for_bond(query.prospectus)
        raise Refusal("malformed", PROTOCOL, "Give an application or a prospectus.")

    def admit(self, command: Admit) -> None:
        ledger, firm = self._floor.ledger, command.application.participant
        _require(self.for_firm(command.application))
        firm = replace(firm, primary_dealer=firm.primary_dealer or command.application.primary_dealer)
        ledger.record(Admitted(ledger.now, firm))
        if segment := command.application.segment:
            others = [name for name in self._floor.segmented(segment).rules.segments if name != segment]
            self._resignations.leave_segments(firm.code, others, ledger.now.date())
        roles = {self._floor.markets[code].name: role for code, role in firm.roles.items()}
        if public := [name for name, role in roles.items() if role != CLIENT]:
            ledger.notify(None, f"{firm.code} is admitted to {listed(public, 'and')}.")
        for name in roles.keys() - public:
            for to in self._floor.confidants(firm.code):
                ledger.notify(to, f"{firm.code} is admitted to {name}, as a client of {firm.prime}.")

    def list_bond(self, command: ListBond) -> None:
        ledger, terms = self._floor.ledger, command.prospectus.instrument
        _require(self._for_bond(command.prospectus))
        ledger.record(BondListed(ledger.now, terms))
        grey = (
            f" It is in the grey market until {terms.issue:%d %b}."
            if terms.issue and terms.issue > ledger.now.date()
            else ""
        )
        ledger.notify(None, f"{self._floor.bonds[terms.isin].name} is listed.{grey}")

    def for_firm(self, application: Application) -> list[Criterion]:
        firm = application.participant
        self._check_fits((*self._floor.participants.values(), firm), (), bool(firm.roles))
        if (
            application.segment is not None
            and (home := self._floor.segmented(application.segment)).code not in firm.roles
        ):
            raise Refusal(
                "terms", PROTOCOL, f"A Segment needs a role on {home.name}. Give one, or no segment."
            )
        for market in (self._floor.markets[code] for code, role in firm.roles.items() if role == CLIENT):
            if market.code not in self._floor.roles_of(firm.prime or ""):
                message = f"{firm.prime} is no longer a Prime on {market.name}. Name one that is."
                raise Refusal("state", market.rules.roles, message)
        if firm.same_firm_as in self._floor.barred:
            raise Refusal(
                "state", PROTOCOL, f"{firm.same_firm_as} may not trade, so it gets no further code."
            )
        return [
            criterion
            for code, role in firm.roles.items()
            if (rules := self._floor.markets[code].rules.membership)
            for criterion in for_membership(rules, application, role)
        ]

    def require_role_open_to(self, member: Participant, market: Market) -> None:
        if rules := market.rules.membership:
            _require(list(for_role(rules, member, member.roles[market.code], None)))

    def _for_bond(self, prospectus: Prospectus) -> list[Criterion]:
        from stdnum import isin

        terms = prospectus.instrument
        self._check_fits(
            (), (*(bond.instrument for bond in self._floor.bonds.values()), terms), bool(terms.markets)
        )
        criteria = [
            Criterion("Its ISIN's check digit is right", isin.is_valid(terms.isin), PROTOCOL),
            Criterion("It has not matured", terms.maturity > self._floor.ledger.now.date(), PROTOCOL),
        ]
        placed = in_its_segment(terms, {code: market.rules for code, market in self._floor.markets.items()})
        for code in terms.markets:
            criteria += for_terms(self._floor.markets[code].rules, replace(prospectus, instrument=placed))
            if rules := self._floor.markets[code].rules.membership:
                criteria += for_listing(rules, prospectus)
        return criteria

    def _check_fits(
        self, firms: tuple[Participant, ...], bonds: tuple[Instrument, ...], has_market: bool
    ) -> None:
        if not has_market:
            raise Refusal("terms", PROTOCOL, "Name at least one market.")
        universe = replace(self._floor.universe, participants=firms, instruments=bonds, baskets=())
        try:
            check_universe(
                universe, {code: market.rules.roles.value for code, market in self._floor.markets.items()}
            )
            for terms in bonds[-1:]:
                in_its_segment(terms, {code: market.rules for code, market in self._floor.markets.items()})
        except InputError as error:
            raise Refusal("terms", PROTOCOL, str(error)) from None


def _require(criteria: list[Criterion]) -> None:
    for criterion in criteria:
        if not criterion.met:
            raise Refusal(
                "terms",
                criterion.citation,
                f"This criterion is not met: {criterion.text}. Mend that and apply again.",
            )
