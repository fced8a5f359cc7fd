"""What one market asks of a firm that would join it, and of a bond that would be listed on it."""

from collections.abc import Iterator

from engine.bonds.conventions import convention_of
from engine.model.membership import Application, Criterion, Prospectus, ReportCapital
from engine.model.prime import CLIENT
from engine.model.reference import Instrument, Participant
from engine.model.refusal import Citation
from engine.model.wording import listed, role_text, size_text
from engine.oversight.duties import MAKER
from engine.rulebooks.schema import ListingCheck, MarketRules, MembershipRules

_LISTING_CHECKS: dict[ListingCheck, str] = {
    "listed_elsewhere": "It is listed on another venue",
    "transferable": "It is freely transferable",
    "at_depository": "It is registered with a depository",
}
_EURO_AREA = "AT BE BG CY DE EE ES FI FR GR HR IE IT LT LU LV MT NL PT SI SK"


def for_membership(rules: MembershipRules, papers: Application, role: str) -> Iterator[Criterion]:
    from stdnum import lei

    if role == CLIENT and (vetting := rules.client_vetting):
        yield _criterion("It is fit to connect, with resources and controls", papers.fit_and_proper, vetting)
        yield _criterion("Its Prime has vetted it", papers.vetted, vetting)
        return
    yield _criterion("It is authorised, with fit staff and controls", papers.fit_and_proper, rules.entities)
    yield from _kind_of_firm(rules, papers)
    yield _criterion("It can settle, itself or through an agent", papers.settlement_link, rules.entities)
    if least := rules.min_capital.value:
        text = f"Its capital is {size_text(least)} or more" + ", or is backed" * bool(rules.backed_capital)
        yield _criterion(text, has_capital(rules, papers), rules.min_capital)
    if rules.lei_and_test.value:
        yield _criterion(
            "Its LEI is valid", len(papers.lei) == 20 and lei.is_valid(papers.lei), rules.lei_and_test
        )
        yield _criterion(
            "Its software has passed the conformance test", papers.conformance_tested, rules.lei_and_test
        )
    if rules.contacts:
        yield _criterion("It has named a contact and a deputy", papers.contacts_named, rules.contacts)
    yield from for_role(rules, papers.participant, role, papers)


def has_capital(rules: MembershipRules, shown: Application | ReportCapital) -> bool:
    backed = max(shown.capital + shown.parent_capital, shown.guarantees)
    return (backed if rules.backed_capital else shown.capital) >= rules.min_capital.value


def is_primary_dealer(rules: MembershipRules | None, firm: Participant, market: str) -> bool:
    """To have joined in a role for Primary Dealers is proof, whatever the role since (Domestic 1.1)."""
    theirs = rules.primary_dealer_roles if rules else None
    return firm.primary_dealer or bool(theirs and firm.roles.get(market) in theirs.value)


def for_role(
    rules: MembershipRules, firm: Participant, role: str, papers: Application | None
) -> Iterator[Criterion]:
    """A member that asks for another role has no papers, and is judged on what the venue knows of it."""
    primary = firm.primary_dealer or bool(papers and papers.primary_dealer)
    if role in rules.market_maker_roles.value:
        by_other_title = papers is not None and (
            papers.market_maker_elsewhere or papers.group_consent or papers.primary_dealer_elsewhere > 0
        )
        met = primary or by_other_title or MAKER in firm.roles.values()
        text = "It or a consenting group firm is a maker or Primary Dealer"
        yield _criterion(text, met, rules.market_maker_roles)
    if (roles := rules.primary_dealer_roles) and role in roles.value:
        yield _criterion("It is a Primary Dealer in the Segment's country", primary, roles)
    if (roles := rules.member_elsewhere_roles) and role in roles.value:
        met = len(firm.roles) > 1 or bool(papers and papers.member_elsewhere)
        yield _criterion("It belongs to another MTS market", met, roles)


def for_listing(rules: MembershipRules, prospectus: Prospectus) -> Iterator[Criterion]:
    waived, least = prospectus.discretion and rules.listing_discretion.value, rules.min_outstanding
    if least.value:
        large = prospectus.outstanding >= least.value
        yield _criterion(f"Its size is {size_text(least.value)} or more", large or waived, least)
    if (rating := rules.rating).value != "none":
        exempt = rating.value == "unless_government"
        rated = prospectus.investment_grade or (exempt and _is_government_security(prospectus))
        yield _criterion(
            "It is investment grade" + ", or a government's in its own currency" * exempt,
            rated or waived,
            rating,
        )
    if checks := rules.listing_checks:
        for name in checks.value:
            yield _criterion(_LISTING_CHECKS[name], getattr(prospectus, name) or waived, checks)


def for_terms(rules: MarketRules, prospectus: Prospectus) -> Iterator[Criterion]:
    """What the operator's discretion does not reach."""
    terms = prospectus.instrument
    if (least := rules.least_min_size) and terms.min_size:
        text = f"Its minimum size is {size_text(least.value)} or more"
        yield _criterion(text, terms.min_size >= least.value, least)
    segment = rules.segments.get(terms.segment or "")
    if (least := rules.least_increment) and terms.increment and not (segment and segment.increment):
        text = f"Its increment is {size_text(least.value)} or more"
        yield _criterion(text, terms.increment >= least.value, least)
    if rules.membership and (rule := rules.membership.foreign_currency_sovereigns):
        # Every other kind is one that only a government issues.
        state = terms.kind != "fixed" or (prospectus.government and terms.sector == "government")
        at_home = state and _in_own_currency(terms) is True
        yield _criterion("It is not a government's bond in its own currency", not at_home, rule)
    if rules.membership and (sectors := rules.membership.listed_sectors):
        yield _criterion(f"Its sector is {listed(sectors.value)}", terms.sector in sectors.value, sectors)


def _is_government_security(prospectus: Prospectus) -> bool:
    """EBM 2.1. A government's bond in a foreign currency is a Sovereign Security instead."""
    terms = prospectus.instrument
    return prospectus.government and terms.sector == "government" and _in_own_currency(terms) is not False


def _in_own_currency(terms: Instrument) -> bool | None:
    """None for an international bond in euros that names no country, as it may be any state's."""
    usual = convention_of(terms).currency
    currency, country = terms.currency or usual, terms.country
    if terms.kind != "fixed":
        return currency == usual
    if currency == "EUR":
        return None if country in ("XS", "EU") else country in _EURO_AREA.split()
    # A national currency's code begins with its country's.
    return currency[:2] == country


def _kind_of_firm(rules: MembershipRules, papers: Application) -> Iterator[Criterion]:
    kinds, countries = rules.entities, rules.primary_dealer_countries
    excepted = papers.discretion and countries is not None
    # Where Primary Dealers are a kind of their own, a firm of any other kind may be one.
    # An older session lists them as investment firms.
    dealers = ("primary_dealer", "investment_firm") if countries else ()
    by_kind = [kind for kind in kinds.value if kind not in dealers]
    if papers.entity in by_kind or not countries:
        names = listed(
            [*(role_text(kind).lower() for kind in by_kind), *["Primary Dealer"] * bool(countries)]
        )
        rule = (rules.public_bodies if papers.entity == "public_body" else None) or kinds
        yield _criterion(f"It is a {names}", papers.entity in by_kind, rule)
    else:
        here = papers.primary_dealer or papers.participant.primary_dealer
        met = here or papers.primary_dealer_elsewhere >= countries.value or excepted
        yield _criterion(
            f"It is a Primary Dealer here, or in {countries.value} other countries", met, countries
        )


def _criterion(text: str, met: bool, rule: Citation) -> Criterion:
    return Criterion(text, met, rule.plain())
