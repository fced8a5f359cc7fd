"""Everything about one bond."""

from collections.abc import Sequence

from engine.model.market import BondFigures, Calculate, ListedBond
from engine.model.trades import DayFigures, Statistics
from engine.model.wording import counted, size_text
from mtstui import formats
from mtstui.desk.desk import Desk
from mtstui.desk.pane import BondPane, pane
from mtstui.widgets.spans import Line, facts, inset

LABEL_WIDTH = 11


@pane("bond")
class DetailsPane(BondPane):
    heading = "Bond"

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._facts: list[tuple[str, str]] = []

    async def fetch(self, bond: ListedBond) -> None:
        self._facts = await bond_facts(self.desk, bond)
        self.label(bond.name, "i shows all")

    def about(self, bond: ListedBond, width: int, height: int) -> Sequence[Line]:
        return inset(facts(self._facts, width - 2, LABEL_WIDTH))


async def bond_facts(desk: Desk, bond: ListedBond) -> list[tuple[str, str]]:
    terms, price = bond.instrument, await desk.mid(bond)
    figures = await desk.ask(Calculate(bond.isin, bond.settlement, price))
    days = next(row for row in await desk.ask(Statistics(desk.firm, bond.market)) if row.isin == bond.isin)

    def marked(text: str, field: str) -> str:
        return f"{text} (simulated)" if field in terms.simulated else text

    settles = f"{bond.settlement:%a %d %b %Y}" + " (assumed)" * ("settlement" in bond.assumed)
    coupon = f"{terms.coupon}%" if terms.coupon is not None else "none"
    if terms.kind == "cct":
        coupon = marked(f"Euribor (simulated) + {terms.spread or 0}%", "spread")
    return [
        ("ISIN", f"{bond.isin}, {bond.currency}, {'liquid' if terms.liquid else 'less liquid'}"),
        *(
            [("Issuer", f"a fictional {terms.sector} bond, as the star says")]
            if "isin" in terms.simulated
            else []
        ),
        *(
            [("Segment", terms.segment.replace("-", " ").title().replace("Uk", "UK"))]
            if terms.segment and bond.market == "domestic"
            else []
        ),
        ("Coupon", coupon + (f", next {bond.next_coupon:%d %b %Y}" if bond.next_coupon else "")),
        ("Maturity", f"{terms.maturity:%d %b %Y}, {bond.years:.1f} years"),
        ("Price", f"{price}, yield {formats.number(figures.yield_, 3)}% (simulated)"),
        ("Risk", _risk(figures)),
        ("Settles", f"{settles}, accrued {formats.number(figures.accrued, 5)}"),
        *([("Index", f"ratio {figures.index_ratio} (simulated inflation)")] if terms.kind == "btpei" else []),
        ("Sizes", _sizes(bond)),
        ("Today", _day(days.today)),
        ("Yesterday", _day(days.yesterday)),
        ("Reference", marked(str(bond.reference_price), "reference_price")),
        ("Issued", f"{terms.issue:%d %b %Y}" if terms.issue else marked("regular periods assumed", "issue")),
        ("Basis", bond.convention),
    ]


def _sizes(bond: ListedBond) -> str:
    marks = [" (assumed)" * (name in bond.assumed) for name in ("min_size", "increment", "tick")]
    least, step, tick = ["", "", " (all assumed)"] if all(marks) else marks
    sizes = f"from {size_text(bond.min_size)}{least} in steps of {size_text(bond.increment)}{step}"
    return f"{sizes}; tick {bond.tick}{tick}"


def _day(day: DayFigures | None) -> str:
    if day is None:
        return "no trades in this session"
    volume = f"{size_text(day.volume)} in {counted(day.trades, 'trade')}"
    return f"{day.low} to {day.high}, average {formats.number(day.average, 3)}, {volume}"


def _risk(figures: BondFigures) -> str:
    to_rates, to_yield = (formats.number(bpv * 100, 0) for bpv in (figures.rate_bpv, figures.bpv))
    if figures.rate_bpv != figures.bpv:
        return f"BPV {to_rates} per 1m to rates, as the coupon resets; {to_yield} to its credit spread"
    return f"BPV {to_yield} per 1m, duration {figures.modified_duration:.2f}"
