"""The lists that are open to all: bonds, firms and rules."""

from collections.abc import Sequence

from engine.model.market import ListedBond, Member, Parameter, Parameters, Participants
from engine.model.wording import role_text
from mtstui import formats
from mtstui.desk import Desk
from mtstui.explain import explanation, rule_title
from mtstui.panes.base import Pane, TablePane, bond_column, hint, no_bonds, view_title
from mtstui.widgets.grid import Column
from mtstui.widgets.spans import Line, Span


class InstrumentsPane(TablePane[ListedBond]):
    heading = "Instruments"
    keyed_by_bond = True

    def columns(self) -> Sequence[Column[ListedBond]]:
        return [
            bond_column(self.desk),
            Column("ISIN", 12, lambda b: b.isin, lambda b: b.isin, left=True),
            Column(
                "Coupon", 6, lambda b: formats.number(b.instrument.coupon, 3), lambda b: b.instrument.coupon
            ),
            Column("Maturity", 11, lambda b: f"{b.instrument.maturity:%d %b %Y}", lambda b: b.years),
            Column("Ccy", 3, lambda b: b.currency, left=True, optional=5),
            Column("Liquid", 6, lambda b: "yes" if b.instrument.liquid else "", left=True, optional=2),
            Column("Tick", 5, lambda b: str(b.tick).ljust(5), optional=1),
            Column("Min", 5, lambda b: formats.millions(b.min_size), optional=1),
            Column("Reference", 9, lambda b: formats.price(b.reference_price), optional=3),
            Column("Max spread", 10, lambda b: formats.number(b.max_spread * 100, 1), optional=4),
        ]

    async def rows(self) -> Sequence[ListedBond]:
        self.label(view_title(self.desk, self.heading), "real terms, simulated prices")
        return self.desk.bonds_in_view()

    def empty_text(self) -> str:
        return no_bonds(self.desk)


class ParticipantsPane(TablePane[Member]):
    heading = "Participants"
    empty = "This market has no participants. Press r to choose another."
    default_action = ""

    def key(self, row: Member) -> str:
        return row.code

    def columns(self) -> Sequence[Column[Member]]:
        desk = self.desk
        return [
            Column(
                "Code",
                5,
                lambda m: Span(m.code, "own" if m.code == desk.firm else ""),
                lambda m: m.code,
                left=True,
            ),
            Column("Name", 24, lambda m: m.name, lambda m: m.name, left=True, optional=1),
            Column(
                "Role",
                15,
                lambda m: role_text(m.roles[desk.market]),
                lambda m: m.roles[desk.market],
                left=True,
            ),
            Column("CCP", 3, lambda m: {True: "yes", False: "no", None: ""}[m.ccp], left=True),
        ]

    async def rows(self) -> Sequence[Member]:
        self.label(self.heading, "all fictional")
        return [
            firm
            for firm in await self.desk.ask(Participants(self.desk.firm))
            if self.desk.market in firm.roles
        ]


class RulesPane(TablePane[Parameter]):
    heading = "Rules in force"
    empty = "This market has no rules on file."
    default_action = "why"

    def key(self, row: Parameter) -> str:
        return row.name

    def columns(self) -> Sequence[Column[Parameter]]:
        return [
            Column("Rule", 26, lambda p: rule_title(p.name), lambda p: p.name, left=True),
            Column("Figure", 13, lambda p: p.value or Span(p.explanation, "dim"), left=True, grow=True),
            Column(
                "Source",
                33,
                lambda p: Span(
                    p.citation.source.replace("simulator assumption, under", "assumption, under"),
                    "warn" if p.citation.assumed else "",
                ),
                lambda p: p.citation.source,
                left=True,
            ),
        ]

    async def rows(self) -> Sequence[Parameter]:
        if self.grid.rows:
            return self.grid.given
        self.label(f"Rules in force · {self.desk.status.name}")
        return [rule for rule in await self.desk.ask(Parameters(self.desk.market)) if rule.citation.is_rule]


class RulePane(Pane):
    heading = "In plain words"

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._rule: Parameter | None = None

    async def update(self) -> None:
        self._rule = self.desk.selection.row if isinstance(self.desk.selection.row, Parameter) else self._rule
        self.label(rule_title(self._rule.name) if self._rule else self.heading, "Enter shows all")

    def content(self, width: int, height: int) -> Sequence[Line]:
        if self._rule is None:
            return hint("Select a rule.", width)
        return [[Span(" "), *line] for line in explanation(self._rule, width - 2)]
