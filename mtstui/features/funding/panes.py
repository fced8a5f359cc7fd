"""What needs covering, what the firm holds, and what the nights have cost."""

from collections.abc import Sequence
from decimal import Decimal

from engine.model.funding import Carry, Funding, FundingReport, Held, Shortfall
from engine.model.trades import Positions, Totals
from engine.model.wording import size_text
from mtstui import formats
from mtstui.desk.desk import Desk
from mtstui.desk.pane import Pane, TablePane, bond_column, hint, pane
from mtstui.features.funding.wording import NO_FUNDING
from mtstui.widgets.grid import Column
from mtstui.widgets.spans import Line, Span, clipped, inset, spread, wrapped

_ZERO = Decimal(0)
_KINDS = {"bond": "to borrow", "unallocated": "allocate", "triparty": "no bonds"}
_FOOTERS = {
    "bond": "Enter borrows the bond",
    "unallocated": "Enter names the bonds",
    "triparty": "Enter says what to do",
}


@pane("shortfalls")
class ShortfallsPane(TablePane[Shortfall]):
    heading = "To cover"
    default_action = "cover"
    _funded = True

    def key(self, row: Shortfall) -> str:
        return row.collateral

    def empty_text(self) -> str:
        return (
            "Nothing. A bond that you sell or pledge without holding it shows here."
            if self._funded
            else NO_FUNDING
        )

    def columns(self) -> Sequence[Column[Shortfall]]:
        desk = self.desk

        def state(row: Shortfall) -> Span:
            if row.failing:
                return Span("failing", "down")
            return (
                Span("due today", "warn") if row.start <= desk.now.date() else Span(_KINDS[row.kind], "dim")
            )

        def cost(row: Shortfall) -> str:
            return formats.number(row.daily_cost, 0) + f" {row.currency}" * (row.currency != "EUR")

        return [
            Column("Bond", 16, lambda row: desk.names.bond(row.collateral), left=True, wants=20),
            Column("Lacks  ", 8, lambda row: formats.nominal(row.size), lambda row: row.size),
            Column("From", 6, lambda row: f"{row.start:%d %b}", lambda row: row.start, left=True),
            Column("Until", 6, lambda row: f"{row.end:%d %b}" if row.end else "", left=True, optional=2),
            Column("Fail a day", 11, cost, lambda row: row.daily_cost, optional=1),
            Column("State", 9, state, left=True),
        ]

    async def rows(self) -> Sequence[Shortfall]:
        report = await self.desk.ask(Funding(self.desk.firm))
        self._funded = report is not None
        rows = report.shortfalls if report else []
        self.label(self.heading, _FOOTERS[(self.grid.selected or rows[0]).kind] if rows else "")
        return rows


def _accounts(held: Held) -> str:
    shares = held.accounts.items()
    return ", ".join(
        name if len(shares) == 1 else f"{name} {size_text(nominal).replace('-', formats.MINUS)}"
        for name, nominal in shares
    )


@pane("holdings")
class HoldingsPane(TablePane[Held]):
    heading = "Holdings"
    empty = "The firm holds nothing."
    keyed_by_bond = True

    def columns(self) -> Sequence[Column[Held]]:
        def size(nominal: int, signed: bool = False) -> str:
            return formats.nominal(nominal, signed) if nominal else ""

        def balance(nominal: int) -> Span:
            return Span(formats.nominal(nominal), "down" if nominal < 0 else "")

        def accounts(row: Held) -> Span:
            return Span(_accounts(row), "down" if min(row.accounts.values(), default=0) < 0 else "dim")

        def fitted(text: str, width: int) -> str:
            return clipped("several" if len(text) > width and ", " in text else text, width)

        def coupon(row: Held) -> Span:
            return Span(formats.money(row.coupon) if row.coupon else "", formats.sign_tone(row.coupon))

        fund = self.desk.status.role in ("end_user", "quote_requester")
        return [
            bond_column(self.desk),
            Column("Opening  ", 9, lambda row: size(row.opening), lambda row: row.opening, optional=4),
            Column(
                "Traded  ",
                9,
                lambda row: size(row.held - row.opening, True),
                lambda row: row.held - row.opening,
                optional=2,
            ),
            Column("Held  ", 9, lambda row: balance(row.held), lambda row: row.held, optional=1),
            Column(
                "Borrowed  ",
                10,
                lambda row: size(row.borrowed),
                lambda row: row.borrowed,
                optional=3,
            ),
            Column("Pledged  ", 9, lambda row: size(row.lent), lambda row: row.lent, optional=3),
            Column("Free  ", 9, lambda row: balance(row.free), lambda row: row.free),
            Column("Coupon", 9, coupon, lambda row: row.coupon, optional=5),
            *(
                [
                    Column(
                        "Account",
                        8,
                        accounts,
                        lambda row: sorted(row.accounts),
                        left=True,
                        grow=True,
                        clip=fitted,
                    )
                ]
                if fund
                else []
            ),
        ]

    async def rows(self) -> Sequence[Held]:
        report = await self.desk.ask(Funding(self.desk.firm))
        rows = report.holdings if report else []
        shared = self.active and (held := self.grid.selected) and len(held.accounts) > 1 and _accounts(held)
        self.label(self.heading, shared or "the opening ones are in no P&L or BPV" if rows else "")
        # What the desk has touched comes first, and then its own market's bonds.
        rows = sorted(rows, key=lambda row: (row.isin not in self.desk.bonds, -row.opening))
        return sorted(rows, key=lambda row: row.held == row.opening == row.free and not row.borrowed)


@pane("carry")
class CarryPane(Pane):
    heading = "P&L and carry"

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._report: FundingReport | None = None
        self._totals: dict[str, Totals] = {}

    async def update(self) -> None:
        self._report = await self.desk.ask(Funding(self.desk.firm))
        self._totals = (await self.desk.ask(Positions(self.desk.firm))).totals

    def content(self, width: int, height: int) -> Sequence[Line]:
        if self._report is None:
            return hint(NO_FUNDING, width)
        currencies = sorted({"EUR", *self._totals}, key=lambda code: (code != "EUR", code))
        return inset(line for code in currencies for line in self._of(self._report, code, width - 2, height))

    def _of(self, report: FundingReport, currency: str, width: int, height: int) -> list[Line]:
        totals = self._totals.get(currency, Totals(_ZERO, _ZERO))
        carry, cash = report.carry.get(currency, Carry(_ZERO, _ZERO, _ZERO, _ZERO)), report.cash.get(currency)
        parts = {"Bonds and repos": totals.pnl}
        parts |= {"Futures": totals.futures_pnl} if totals.futures_pnl else {}
        parts |= {"Coupon": carry.coupon, "Funding": carry.funding}
        if height > len(parts) + 5:
            parts |= {"Borrowing fees": carry.fees, "Fail penalties": carry.penalties}
        else:
            parts |= {"Fees and penalties": carry.fees + carry.penalties}
        parts[f"Total, {currency}"] = totals.total_pnl
        lines = [
            spread(
                [Span(label, "title" if label.startswith("Total") else "dim")],
                [Span(formats.money(value) if value else "0", formats.sign_tone(value or None))],
                width,
            )
            for label, value in parts.items()
        ]
        if cash:
            rate = cash.overdraft_rate if cash.balance < cash.book else cash.deposit_rate
            lines.append(
                spread([Span(f"Cash at {rate}%", "dim")], [Span(formats.money(cash.balance))], width)
            )
            note = (
                f"Cash is with the firm's treasury, which charges {cash.overdraft_rate}% and pays "
                f"{cash.deposit_rate}%."
                + f" The first {size_text(cash.book)} repays its loan on the firm's bonds." * bool(cash.book)
                + " Rates and penalties are simulator assumptions."
            )
            lines += wrapped(note, width, "dim") if height > len(lines) + 2 else []
        return [*lines, []]
