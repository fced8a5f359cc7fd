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
from engine.model.reference import Instrument, Participant
from engine.model.refusal import PROTOCOL, Citation, InputError, Refusal
from engine.model.universe_checks import check_universe
from engine.model.wording import listed, role_text, size_text
from engine.trading.floor import Floor


class Admission:
    def __init__(self, floor: Floor) -> None:
        self._floor = floor
        floor.ledger.watch(Admitted, lambda _, admitted: floor.add_participant(admitted.participant))
        floor.ledger.watch(BondListed, lambda _, bond: floor.add_bond(bond.instrument))

    def criteria(self, query: Criteria) -> list[Criterion]:
        if query.application and not query.prospectus:
            return self._for_firm(query.application)
        if query.prospectus and not query.application:
            return self._for_bond(query.prospectus)
        raise Refusal("malformed", PROTOCOL, "Give an application or a prospectus.")

    def admit(self, command: Admit) -> None:
        ledger, firm = self._floor.ledger, command.application.participant
        _require(self._for_firm(command.application))
        ledger.record(Admitted(ledger.now, firm))
        ledger.notify(
            None,
            f"{firm.code} is admitted to {listed((self._floor.markets[code].name for code in firm.roles), 'and')}.",
        )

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

    def _for_firm(self, application: Application) -> list[Criterion]:
        from stdnum import lei

        firm, criteria = application.participant, []
        self._check_fits((*self._floor.participants.values(), firm), (), bool(firm.roles))
        for code, role in firm.roles.items():
            if (rules := self._floor.markets[code].rules.membership) is None:
                continue
            kinds = listed(role_text(kind).lower() for kind in rules.entities.value)
            checks: list[tuple[str, bool, Citation]] = [
                (f"It is a {kinds}", application.entity in rules.entities.value, rules.entities),
                ("It can settle, itself or through an agent", application.settlement_link, rules.entities),
            ]
            if least := rules.min_capital.value:
                checks.append(
                    (
                        f"Its capital is {size_text(least)} or more",
                        application.capital >= least,
                        rules.min_capital,
                    )
                )
            if rules.lei_and_test.value:
                valid = len(application.lei) == 20 and lei.is_valid(application.lei)
                checks.append(("Its LEI is valid", valid, rules.lei_and_test))
                checks.append(
                    (
                        "Its software has passed the conformance test",
                        application.conformance_tested,
                        rules.lei_and_test,
                    )
                )
            if role in rules.market_maker_roles.value:
                makes_markets = application.primary_dealer or "market_maker" in firm.roles.values()
                checks.append(
                    ("It is a market maker or a primary dealer", makes_markets, rules.market_maker_roles)
                )
            criteria += [Criterion(text, met, citation.plain()) for text, met, citation in checks]
        return criteria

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
        for code in terms.markets:
            if (rules := self._floor.markets[code].rules.membership) is None:
                continue
            waived, least = prospectus.discretion and rules.listing_discretion.value, rules.min_outstanding
            if least.value:
                large = prospectus.outstanding >= least.value
                criteria.append(
                    Criterion(
                        f"{size_text(least.value)} or more is outstanding", large or waived, least.plain()
                    )
                )
            if (rating := rules.rating).value != "none":
                exempt = rating.value == "unless_government"
                rated = prospectus.investment_grade or (exempt and prospectus.government)
                criteria.append(
                    Criterion(
                        "It is investment grade" + ", or a government's" * exempt,
                        rated or waived,
                        rating.plain(),
                    )
                )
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
