"""The operator's view of a market's firms and of their algorithms."""

from collections.abc import Hashable, Sequence

from engine.model.membership import Algorithm, Algorithms, Cause, FirmLine, Firms
from engine.model.prime import CLIENT
from engine.model.wording import role_text
from mtstui import formats
from mtstui.desk.pane import TablePane, pane
from mtstui.features.supervision.picking import rules_of
from mtstui.widgets.dialog import Dialog, fact_sheet
from mtstui.widgets.grid import Column
from mtstui.widgets.spans import Span


@pane("firms")
class FirmsPane(TablePane[FirmLine]):
    heading = "Firms"
    empty = "This market has no participant. Press A to admit one."

    def key(self, row: FirmLine) -> Hashable:
        return row.code

    async def details(self, row: FirmLine) -> Dialog:
        return fact_sheet(row.name, firm_facts(row))

    def columns(self) -> Sequence[Column[FirmLine]]:
        def by_count(row: FirmLine) -> Span:
            text = formats.number(row.ratio.by_count, 0) if row.ratio else ""
            return Span(f"!{text}", "down") if row.ratio and row.ratio.over_limit else Span(text)

        return [
            Column("Firm", 4, lambda row: row.code, lambda row: row.code, left=True),
            Column("Name", 20, lambda row: row.name, lambda row: row.name, left=True, optional=3, wants=30),
            Column("Role", 15, lambda row: role_text(row.role), lambda row: row.role, left=True, wants=18),
            Column("Standing", 15, standing, standing, left=True),
            Column("Orders", 7, lambda row: f"{row.ratio.entries:,}" if row.ratio else "", optional=2),
            Column("Trades", 6, lambda row: f"{row.ratio.trades:,}" if row.ratio else "", optional=2),
            Column("OTR", 7, by_count, lambda row: row.ratio and row.ratio.by_count),
            Column(
                "By size", 7, lambda row: formats.number(row.ratio and row.ratio.by_volume, 0), optional=1
            ),
            Column("Score", 5, lambda row: formats.number(row.score, 0), lambda row: row.score),
        ]

    async def rows(self) -> Sequence[FirmLine]:
        firms = await self.desk.ask(Firms(self.desk.firm, self.desk.market))
        footer = "OTR is today's order-to-trade ratio · Score is this month's quoting"
        if not any(firm.ratio for firm in firms) and "order_ratio_limit" not in await rules_of(
            self.desk, self.desk.market
        ):
            footer = "this market counts no order-to-trade ratio"
        self.label(self.heading, footer)
        return firms


@pane("algorithms")
class AlgorithmsPane(TablePane[Algorithm]):
    heading = "Algorithm register"
    empty = "No firm has registered an algorithm."
    default_action = "certify"

    def key(self, row: Algorithm) -> Hashable:
        return row.key

    def columns(self) -> Sequence[Column[Algorithm]]:
        def state(row: Algorithm) -> Span:
            return Span("certified", "dim") if row.certified else Span("barred", "down")

        return [
            Column("Firm", 4, lambda row: row.owner, lambda row: row.owner, left=True),
            Column("Algorithm", 20, lambda row: row.name, lambda row: row.name, left=True),
            Column("State", 9, state, state, left=True),
        ]

    async def rows(self) -> Sequence[Algorithm]:
        return await self.desk.ask(Algorithms(self.desk.firm))


def standing(row: FirmLine) -> Span:
    held = row.standing
    if held and row.market in held.left_markets:
        return Span("resigned", "down")
    if held and held.status != "active":
        return Span("closing only" if held.closing_only else held.status, "down")
    if held and (day := held.leaves_markets.get(row.market) or held.resigns_on):
        return Span(f"leaves {day:%d %b}", "warn")
    if held and held.capital_due:
        return Span(f"capital {held.capital_due:%d %b}", "warn")
    return Span("may be demoted", "warn") if row.demotable else Span("active", "dim")


def _cause(cause: Cause, closing_only: bool) -> str:
    text = {
        "operator": "a ground that the operator found",
        "precaution": f"a precaution during inquiry {cause.number}" if cause.number else "a precaution",
        "capital": "capital under the minimum",
        "sanction": f"sanction case {cause.number}" if cause.number else "a sanction",
    }[cause.kind]
    text += "; it may close out" if closing_only else ""
    text += f" ({cause.citation.source})" if cause.citation else ""
    return text + (f", until {cause.ends_on:%d %b %Y}" if cause.ends_on else "")


def firm_facts(row: FirmLine) -> list[tuple[str, str]]:
    pairs = [("Firm", f"{row.code}, {role_text(row.role)}"), ("Standing", standing(row).text)]
    if held := row.standing:
        pairs += [("Cause", _cause(cause, held.closing_only)) for cause in held.all_causes]
    if row.other_codes:
        reach = (
            "its suspension as a client spares them"
            if row.role == CLIENT
            else "a suspension reaches them all"
        )
        pairs.append(("Same firm", f"{', '.join(row.other_codes)}: {reach}"))
    if row.standing and row.standing.ends_on:
        pairs.append(("Ends", f"it is reinstated on {row.standing.ends_on:%d %b %Y} at the latest"))
    if row.standing and (left := row.standing.leaves_segments):
        pairs.append(("Out of", ", ".join(f"{name} from {day:%d %b %Y}" for name, day in left.items())))
    if row.standing and row.standing.review_on:
        pairs.append(("Review", f"the suspension should end by {row.standing.review_on:%d %b %Y}"))
    if ratio := row.ratio:
        by_size = f", and {ratio.by_volume} by size" if ratio.by_volume is not None else ""
        verdict = "over the limit" if ratio.over_limit else "within the limit"
        pairs.append(
            (
                "OTR",
                f"{ratio.entries:,} orders to {ratio.trades:,} trades: {ratio.by_count}{by_size}, {verdict}",
            )
        )
    if row.score is not None:
        pairs.append(("Quoting", f"{row.score:.0f} points this month; months failed: {row.failed_months}"))
    return pairs
