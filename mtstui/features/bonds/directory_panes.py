"""The lists that are open to all: bonds and firms."""

from collections.abc import Sequence

from engine.model.market import ListedBond, Member, Participants
from engine.model.wording import role_text
from mtstui import formats
from mtstui.desk.desk import Desk
from mtstui.desk.pane import TablePane, bond_column, no_bonds, pane, view_title
from mtstui.features.common.assumptions import assumed_rules, dotted, note_on
from mtstui.widgets.grid import Column
from mtstui.widgets.spans import Line, Span

# The rule behind each column, and its plural for the title.
_FIGURES = {
    "Tick": ("tick", "ticks"),
    "Settles": ("settlement_days", "settlement days"),
    "Max spread": ("max_spread_cents", "max spreads"),
}


@pane("instruments")
class InstrumentsPane(TablePane[ListedBond]):
    heading = "Instruments"
    keyed_by_bond = True

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._assumed: set[str] = set()

    def columns(self) -> Sequence[Column[ListedBond]]:
        spread = Column[ListedBond](
            "Max spread", 10, lambda b: formats.number(b.max_spread * 100, 1), optional=3
        )
        return [
            bond_column(self.desk),
            Column("ISIN", 12, lambda b: b.isin, lambda b: b.isin, left=True),
            Column(
                "Coupon", 6, lambda b: formats.number(b.instrument.coupon, 3), lambda b: b.instrument.coupon
            ),
            Column("Maturity", 11, lambda b: f"{b.instrument.maturity:%d %b %Y}", lambda b: b.years),
            Column("Settles", 7, lambda b: f"{b.settlement:%d %b}", lambda b: b.settlement, optional=1),
            Column("Ccy", 3, lambda b: b.currency, left=True, optional=5),
            Column("Liquid", 6, lambda b: "yes" if b.instrument.liquid else "", left=True, optional=2),
            Column("Tick", 5, lambda b: str(b.tick).ljust(5), optional=1),
            Column("Min", 5, lambda b: formats.millions(b.min_size), optional=1),
            Column("Reference", 9, lambda b: formats.price(b.reference_price), optional=4),
            *([spread] if self.desk.status.commitments else []),
        ]

    async def rows(self) -> Sequence[ListedBond]:
        self._assumed = await assumed_rules(self.desk)
        return self.desk.bonds_in_view()

    def content(self, width: int, height: int) -> Sequence[Line]:
        fictional = ["isin" in bond.instrument.simulated for bond in self.desk.bonds.values()]
        terms = "real terms"
        if any(fictional):
            terms = "fictional bonds" if all(fictional) else "real terms unless starred"
        shown = {column.title for column in self.grid.shown_columns(width)}
        figures = dict(figure for title, figure in _FIGURES.items() if title in shown)
        title = dotted(view_title(self.desk, self.heading), note_on(figures, self._assumed))
        self.label(title, f"{terms}, simulated prices")
        return super().content(width, height)

    def empty_text(self) -> str:
        return no_bonds(self.desk)


@pane("participants")
class ParticipantsPane(TablePane[Member]):
    heading = "Participants"
    empty = "This market has no participants. Press r to choose another."
    default_action = ""

    def key(self, row: Member) -> str:
        return row.code

    def columns(self) -> Sequence[Column[Member]]:
        desk = self.desk
        clears = Column[Member]("CCP", 3, lambda m: {True: "yes", False: "no", None: ""}[m.ccp], left=True)
        return [
            Column(
                "Code",
                5,
                lambda m: Span(m.code, "own" if m.code == desk.firm else ""),
                lambda m: m.code,
                left=True,
            ),
            Column("Name", 24, lambda m: m.name, lambda m: m.name, left=True, optional=1, wants=30),
            Column(
                "Role",
                18,
                lambda m: role_text(m.roles[desk.market]),
                lambda m: m.roles[desk.market],
                left=True,
            ),
            *([] if desk.status.no_ccp else [clears]),
        ]

    async def rows(self) -> Sequence[Member]:
        self.label(self.heading, "all fictional")
        return [
            firm
            for firm in await self.desk.ask(Participants(self.desk.firm))
            if self.desk.market in firm.roles
        ]
