"""The fields that name a repo contract, and a repo said in plain words."""

from decimal import Decimal

from engine.model.contract import Contract, Form
from engine.model.repo import RepoFigures
from engine.model.values import Side
from engine.model.wording import counted, size_text
from mtstui import formats
from mtstui.desk import Desk
from mtstui.tickets.asking import Cycling
from mtstui.typed.legs import parse_collateral, parse_contract
from mtstui.widgets.fields import Choice, Field

_FAR_BP = 50
_FORMS: dict[Form, str] = {"classic": "Classic", "buy_sell_back": "BSB"}


class ContractFields:
    def __init__(self, desk: Desk, start: Contract) -> None:
        assert desk.repo
        self._desk = desk
        names = [*(basket.code for basket in desk.repo.baskets), *(bond.name for bond in desk.bonds.values())]
        self._collateral = Cycling("Against", names, desk.names.bond(start.collateral), 17)
        period = start.term or f"{start.start:%d%b}-{start.end:%d%b}".lower()
        self._period = Cycling("Term", list(desk.repo.terms), period, 12)
        self._form = Choice("", _FORMS, start.form)
        self.row: list[Field] = [self._collateral, self._period, self._form]

    def read(self) -> Contract:
        desk = self._desk
        assert desk.repo
        collateral = parse_collateral(self._collateral.text, desk.repo, desk.bonds.values())
        return parse_contract(collateral, self._period.text, self._form.value, desk.now.date())


def side_field(side: Side) -> Choice[Side]:
    return Choice("", {"sell": "Borrow cash (sell)", "buy": "Lend cash (buy)"}, side)


def in_plain_words(desk: Desk, side: Side, size: int, rate: Decimal, figures: RepoFigures) -> tuple[str, str]:
    """What happens at the start and at the end, for whoever takes `side`."""
    contract, borrows = figures.contract, side == "sell"
    name = desk.names.bond(contract.collateral)
    bonds = f"{size_text(size)} {name}" if contract.kind == "specific" else f"bonds from {name}"
    cash, back, interest = (
        formats.number(amount, 2) for amount in (figures.start_cash, figures.end_cash, figures.interest)
    )
    start = (
        f"you deliver {bonds} and borrow {cash}" if borrows else f"you lend {cash} and are delivered {bonds}"
    )
    end = f"you {'repay' if borrows else 'get back'} {back}, with {interest} of interest at {rate}%"
    if coupons := sum(amount for _, amount in figures.coupons):
        how = (
            "is passed to the seller when paid"
            if contract.form == "classic"
            else "comes off that, with its interest"
        )
        end += f". A coupon of {formats.number(Decimal(coupons), 2)} {how}"
    if figures.forward_price is not None:
        end += f". Forward price {figures.forward_price}"
    return (
        f"{contract.start:%a %d %b}: {start}.",
        f"{contract.end:%a %d %b} ({counted(contract.days, 'day')}): {end}.",
    )


def far_from_mid(rate: Decimal | None, mid: Decimal | None) -> str:
    """The venue has no price band for rates, so only the desk can catch a slipped decimal point."""
    if rate is None or mid is None or abs(rate - mid) * 100 <= _FAR_BP:
        return ""
    return (
        f"{rate}% is {formats.number(abs(rate - mid) * 100, 0)} bp from the mid of {formats.number(mid, 3)}%."
    )
