"""Admitting a firm and listing a bond, with each criterion checked as the form is filled in."""

from collections.abc import Sequence
from datetime import timedelta
from itertools import count

from engine.model.membership import (
    Admit,
    Application,
    Criteria,
    Criterion,
    Entity,
    Firms,
    ListBond,
    Prospectus,
)
from engine.model.reference import Instrument, Kind, Participant
from engine.model.wording import role_text
from mtstui.actions.registry import action
from mtstui.desk import Desk
from mtstui.tickets.asking import yes_or_no
from mtstui.tickets.form import Form, Notes
from mtstui.typed.moments import parse_day
from mtstui.typed.numbers import parse_number, parse_size
from mtstui.widgets.fields import Choice, Field, TextField
from mtstui.widgets.spans import Span

_ENTITIES: dict[Entity, str] = {
    "bank": "Bank",
    "investment_firm": "Investment firm",
    "public_body": "Public body",
    "other": "Other",
}
_KINDS: dict[Kind, str] = {"btp": "BTP", "fixed": "Annual coupon"}
_MADE_UP_LEI = "0000MTSTUI00000000"  # without its check digits


@action("Admit", "Check a firm's application, and admit it")
async def admit(desk: Desk) -> None:
    from stdnum.iso7064.mod_97_10 import calc_check_digits

    roles = {firm.role: role_text(firm.role) for firm in await desk.ask(Firms(desk.firm, desk.market))}
    code, name, capital = (
        TextField("Code", "NUOV", 6),
        TextField("Name", "Nuova Banca", 22),
        TextField("Capital", "50m", 8),
    )
    role, entity = Choice("Role", roles, next(iter(roles), "")), Choice[Entity]("Kind", _ENTITIES, "bank")
    lei = TextField("LEI", _MADE_UP_LEI + calc_check_digits(_MADE_UP_LEI), 22)
    primary, settles, tested = (
        _flag("Primary dealer", False),
        _flag("Settles", True),
        _flag("Passed the test", True),
    )

    def application() -> Application:
        firm = Participant(
            code=code.text.strip().upper(), roles={desk.market: role.value}, name=name.text.strip() or None
        )
        return Application(
            firm,
            entity.value,
            parse_size(capital.text),
            lei.text.strip(),
            settles.value,
            tested.value,
            primary.value,
        )

    async def notes() -> Notes:
        return _checklist(await desk.ask(Criteria(desk.firm, application())))

    def command() -> Admit:
        return Admit(desk.firm, application(), "It meets every criterion")

    rows: list[list[Field]] = [[code, name, capital], [role], [entity], [lei, primary], [settles, tested]]
    await desk.shell.open_dialog(
        Form(desk, f"Admit a firm to {desk.status.name}", rows, command, notes, "Admit")
    )


@action("List", "Check a new bond against the listing criteria, and list it")
async def list_bond(desk: Desk) -> None:
    today = desk.now.date()
    isin, kind = TextField("ISIN", _unused_isin(desk), 13), Choice[Kind]("Kind", _KINDS, "btp")
    coupon, price, size = (
        TextField("Coupon", "3.50", 6),
        TextField("Price", "100.00", 8),
        TextField("Outstanding", "5000m", 8),
    )
    issue = TextField("Issued", str(today + timedelta(days=7)), 11)
    maturity = TextField("Matures", f"{today.year + 10}-{today.month:02}-01", 11)
    state, rated, waived = (
        _flag("Government", True),
        _flag("Investment grade", True),
        _flag("Discretion", False),
    )

    def prospectus() -> Prospectus:
        terms = Instrument(
            isin=isin.text.strip().upper(),
            kind=kind.value,
            maturity=parse_day(maturity.text, today),
            markets=(desk.market,),
            reference_price=parse_number(price.text, "a price", "100.00"),
            coupon=parse_number(coupon.text, "a coupon", "3.50"),
            issue=parse_day(issue.text, today),
            simulated=("reference_price",),
        )
        return Prospectus(terms, parse_size(size.text), state.value, rated.value, waived.value)

    async def notes() -> Notes:
        checks = _checklist(await desk.ask(Criteria(desk.firm, prospectus=prospectus())))
        grey = parse_day(issue.text, today) > today
        return [*checks, "Until it is issued it trades in the grey market."] if grey else checks

    def command() -> ListBond:
        return ListBond(
            desk.firm,
            prospectus(),
            "At the operator's discretion" if waived.value else "It meets every criterion",
        )

    rows: list[list[Field]] = [
        [isin, kind],
        [coupon, price, size],
        [issue, maturity],
        [state, rated],
        [waived],
    ]
    await desk.shell.open_dialog(
        Form(desk, f"List a bond on {desk.status.name}", rows, command, notes, "List")
    )


def _flag(label: str, value: bool) -> Choice[bool]:
    return yes_or_no(label, value, "No", "Yes")


def _unused_isin(desk: Desk) -> str:
    from stdnum.isin import calc_check_digit

    bodies = (f"IT00099{serial:04}" for serial in count(1))
    return next(isin for body in bodies if (isin := body + calc_check_digit(body)) not in desk.all_bonds)


def _checklist(criteria: Sequence[Criterion]) -> Notes:
    return [
        [
            Span(f"{'✓' if one.met else '✗'} {one.text}", "up" if one.met else "down"),
            Span(f"  {one.citation.source}" if one.citation.is_rule else "", "dim"),
        ]
        for one in criteria
    ]
