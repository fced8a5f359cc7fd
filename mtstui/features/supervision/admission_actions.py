"""Admitting a firm and listing a bond, with each criterion checked as the form is filled in."""

from collections.abc import Sequence
from datetime import timedelta
from itertools import count
from typing import get_args

from engine.bonds.calendar import has_bank_holidays
from engine.model.membership import (
    Admit,
    Application,
    Criteria,
    Criterion,
    Entity,
    ListBond,
    Prospectus,
    Segments,
)
from engine.model.prime import CLIENT
from engine.model.proceedings import FileApplication
from engine.model.reference import Instrument, Kind, Participant, Sector
from engine.model.refusal import InputError
from engine.model.wording import listed, role_text
from engine.readers.bond_lists.countries import country_of
from mtstui.desk.actions import action
from mtstui.desk.desk import Desk
from mtstui.desk.fields import yes_or_no
from mtstui.desk.form import Form, Notes
from mtstui.features.membership.leaving import segment_named
from mtstui.features.supervision.picking import rules_of
from mtstui.typed.moments import parse_day
from mtstui.typed.numbers import parse_number, parse_size, parse_whole
from mtstui.widgets.fields import Choice, Field, TextField, Ticks
from mtstui.widgets.spans import Span

_ENTITIES: dict[Entity, str] = {
    "bank": "Bank",
    "investment_firm": "Investment firm",
    "public_body": "Public body",
    "other": "Other",
}
_KINDS: dict[Kind, str] = {"btp": "BTP", "fixed": "Annual coupon"}
_SECTORS: dict[Sector, str] = {sector: sector.title() for sector in get_args(Sector)}
_FACTS = {  # each with the rule that asks about it
    "fit": ("Fit staff", "membership.entities"),
    "settles": ("A way to settle", "membership.entities"),
    "tested": ("Tested software", "membership.lei_and_test"),
    "primary": ("Primary Dealership", "debt_office"),  # a market in government bonds has one
    "maker": ("MTS market making", "membership.market_maker_roles"),
    "group": ("Its group's consent", "membership.market_maker_roles"),
    "elsewhere": ("Another MTS market", "membership.member_elsewhere_roles"),
    "exception": ("An exception", "membership.primary_dealer_countries"),
    "contacts": ("Named contacts", "membership.contacts"),
    "vetted": ("Been vetted", "membership.client_vetting"),
}
_USUAL_FACTS = ("fit", "settles", "tested", "contacts", "vetted")
_BOND_FACTS = {  # as the listing checks are worded
    "listed elsewhere": "Listed elsewhere",
    "transferable": "Transferable",
    "at depository": "At a depository",
}
_MADE_UP_LEI = "0000MTSTUI00000000"  # without its check digits


class _Papers:
    """An application's fields. Each market shows only those that its rules ask about."""

    def __init__(self, desk: Desk, rules: dict[str, str], segments: dict[str, str]) -> None:
        from stdnum.iso7064.mod_97_10 import calc_check_digits

        self._market, self._segments = desk.market, segments
        roles = {
            name: role_text(name) for name in rules["roles"].replace(", ", ",").replace(" ", "_").split(",")
        }
        self._code, self._name = TextField("Code", "NUOV", 6), TextField("Name", "Nuova Banca", 22)
        self._capital = TextField("Capital", "50m", 8)
        self._role, self._entity = (
            Choice("Role", roles, next(iter(roles))),
            Choice[Entity]("Kind", _ENTITIES, "bank"),
        )
        self._lei = TextField("LEI", _MADE_UP_LEI + calc_check_digits(_MADE_UP_LEI), 22)
        self._home = TextField("Home country", "IT" if "commitments.exemptions" in rules else "", 4)
        self._segment, self._countries = (
            TextField("Segment", "", 14, "all"),
            TextField("Primary Dealer abroad in", "0", 3),
        )
        self._parent, self._guarantees = (
            TextField("Parent", "", 12, "its capital"),
            TextField("Guarantees", "", 8),
        )
        self._prime, self._same = TextField("Prime", "", 10, "a client's"), TextField("Same firm as", "", 6)
        facts = {
            name: text for name, (text, rule) in _FACTS.items() if rules.get(rule, "no") not in ("no", "none")
        }
        self._facts = Ticks("It has", facts, _USUAL_FACTS, 3)
        self.rows: list[list[Field]] = [[self._code, self._name, self._capital], [self._role], [self._entity]]
        identity: list[Field] = [self._lei] if rules.get("membership.lei_and_test") == "yes" else []
        identity += [self._home] if "commitments.exemptions" in rules else []
        self.rows += [identity] if identity else []
        self.rows += [[self._segment, self._countries]] if segments else []
        self.rows += [[self._parent, self._guarantees]] if "membership.backed_capital" in rules else []
        self.rows += [[self._prime, self._same]] if "prime.clients" in rules else []
        self.rows.append([self._facts])

    def application(self) -> Application:
        has = self._facts.values
        firm = Participant(
            code=self._code.text.strip().upper(),
            roles={self._market: self._role.value},
            name=self._name.text.strip() or None,
            country=self._home.text.strip().upper() or None,
            prime=(self._prime.text.strip().upper() or None) if self._role.value == CLIENT else None,
            same_firm_as=self._same.text.strip().upper() or None,
        )
        if not firm.code:
            raise InputError("The code is empty. Type a few letters, such as NUOV.")
        if firm.country and not (len(firm.country) == 2 and has_bank_holidays(firm.country)):
            raise InputError(f'No bank holidays are known for "{firm.country}". Type two letters, as GB.')
        parent, guarantees = (
            parse_size(one.text) if one.text.strip() else 0 for one in (self._parent, self._guarantees)
        )
        return Application(
            firm,
            self._entity.value,
            parse_size(self._capital.text),
            self._lei.text.strip(),
            settlement_link="settles" in has,
            conformance_tested="tested" in has,
            primary_dealer="primary" in has,
            primary_dealer_elsewhere=parse_whole(self._countries.text, "number of countries", "3"),
            group_consent="group" in has,
            member_elsewhere="elsewhere" in has,
            segment=segment_named(self._segment.text, self._segments),
            parent_capital=parent,
            guarantees=guarantees,
            fit_and_proper="fit" in has,
            contacts_named="contacts" in has,
            vetted="vetted" in has,
            discretion="exception" in has,
            market_maker_elsewhere="maker" in has,
        )


@action("Admit", "Check a firm's application, and admit it or file it for a later reply")
async def admit(desk: Desk) -> None:
    rules = await rules_of(desk, desk.market)
    papers = _Papers(desk, rules, await desk.ask(Segments(desk.firm, desk.market)))
    due = (await desk.rules()).get("membership.reply_days")
    wait = f", reply in {due.value} working days" + " (assumed)" * due.citation.assumed if due else ""
    later = yes_or_no("Reply", False, "Admit it now", f"File it{wait}")

    async def notes() -> Notes:
        return checklist(await desk.ask(Criteria(desk.firm, papers.application())))

    def command() -> Admit | FileApplication:
        if later.value:
            return FileApplication(desk.firm, papers.application(), "The application is complete")
        return Admit(desk.firm, papers.application(), "It meets every criterion")

    title = f"Admit a firm to {desk.status.name}"
    await desk.shell.open_dialog(Form(desk, title, [*papers.rows, [later]], command, notes))


@action("List", "Check a new bond against the listing criteria, and list it")
async def list_bond(desk: Desk) -> None:
    today, rules = desk.now.date(), await rules_of(desk, desk.market)
    credit = "membership.foreign_currency_sovereigns" in rules  # which bars a BTP
    segments, like = await desk.ask(Segments(desk.firm, desk.market)), desk.bond_at_hand()
    home = TextField("Segment", (like and like.instrument.segment) or next(iter(segments), ""), 15)
    # On a Segment the ISIN follows its country, unless one is typed.
    isin = TextField("ISIN", "" if segments else _unused_isin(desk, "IT"), 13)
    kind = Choice[Kind]("Kind", _KINDS, "fixed" if credit else "btp")
    issuer = Choice[Sector]("Issuer", _SECTORS, "corporate" if credit else "government")
    coupon, price, size = (
        TextField("Coupon", "3.50", 6),
        TextField("Price", "100.00", 8),
        TextField("Issue size" if credit else "Outstanding", "5000m", 8),
    )
    issue = TextField("Issued", str(today + timedelta(days=7)), 11)
    maturity = TextField("Matures", f"{today.year + 10}-{today.month:02}-01", 11)
    rated, waived = _flag("Investment grade", True), _flag("Discretion", False)
    checks = rules.get("membership.listing_checks", "").split(", ")
    asked = {name: text for name, text in _BOND_FACTS.items() if name in checks}
    facts = Ticks("It is", asked or _BOND_FACTS, asked or _BOND_FACTS, 2)

    def prospectus() -> Prospectus:
        segment, its_kind = segment_named(home.text, segments), kind.value
        if segments:
            if segment is None:
                raise InputError(f"Type its Segment: {listed(segments)}.")
            country = country_of(segment) or "XS"
            isin.placeholder, its_kind = _unused_isin(desk, country), "gilt" if country == "GB" else "fixed"
        terms = Instrument(
            isin=isin.text.strip().upper() or isin.placeholder,
            kind=its_kind,
            segment=segment,
            maturity=parse_day(maturity.text, today),
            markets=(desk.market,),
            reference_price=parse_number(price.text, "price", "100.00"),
            coupon=parse_number(coupon.text, "coupon", "3.50"),
            issue=parse_day(issue.text, today),
            sector=issuer.value,
            simulated=("reference_price",),
        )
        ticked = (name in facts.values or name not in asked for name in _BOND_FACTS)
        state = issuer.value == "government"
        return Prospectus(terms, parse_size(size.text), state, rated.value, waived.value, *ticked)

    async def notes() -> Notes:
        checks = checklist(await desk.ask(Criteria(desk.firm, prospectus=prospectus())))
        grey = parse_day(issue.text, today) > today
        if issuer.value == "corporate" and "membership.listed_sectors" in rules:
            return [*checks, "With a government's guarantee it is quasi-government: choose Agency."]
        return [*checks, "Until it is issued it trades in the grey market."] if grey else checks

    def command() -> ListBond:
        return ListBond(
            desk.firm,
            prospectus(),
            "At the operator's discretion" if waived.value else "It meets every criterion",
        )

    def select() -> None:
        desk.selection.widen()
        desk.selection.choose(desk.bonds.get(isin.text.strip().upper() or isin.placeholder))

    rows: list[list[Field]] = [
        [home, isin] if segments else [isin, kind],
        [coupon, price, size],
        [issue, maturity],
        [issuer],
    ]
    flags: list[Field] = [rated] if rules.get("membership.rating") != "none" else []
    flags += [waived] if rules.get("membership.listing_discretion") == "yes" else []
    rows += [flags] if flags else []
    rows += [[facts]] if asked else []
    await desk.shell.open_dialog(
        Form(desk, f"List a bond on {desk.status.name}", rows, command, notes, "List", then=select)
    )


def _flag(label: str, value: bool) -> Choice[bool]:
    return yes_or_no(label, value, "No", "Yes")


def _unused_isin(desk: Desk, country: str) -> str:
    from stdnum.isin import calc_check_digit

    bodies = (f"{country}00099{serial:04}" for serial in count(1))
    return next(isin for body in bodies if (isin := body + calc_check_digit(body)) not in desk.all_bonds)


def checklist(criteria: Sequence[Criterion]) -> Notes:
    return [
        [
            Span(f"{'✓' if one.met else '✗'} {one.text}", "up" if one.met else "down"),
            Span(f"  {one.citation.source}" if one.citation.is_rule else "", "dim"),
        ]
        for one in criteria
    ]
