"""What the operator's forms look up before they open."""

from engine.model.membership import FirmLine, Firms
from engine.model.refusal import InputError
from engine.model.supervision import Impact
from engine.model.wording import counted
from mtstui.desk.desk import Desk


async def selected_firm(desk: Desk) -> FirmLine:
    if isinstance(row := desk.selection.row, FirmLine):
        return row
    await desk.shell.show_pane("firms")
    raise InputError("Pick a firm with ↑↓, then press the key again.")


async def firm_on(desk: Desk, market: str, code: str) -> FirmLine:
    return next(firm for firm in await desk.ask(Firms(desk.firm, market)) if firm.code == code)


async def firm_impact(desk: Desk, firm: str) -> str:
    touched = await desk.ask(Impact(desk.firm, participant=firm))
    return (
        f"On every market, this removes {firm}'s {counted(touched.quotes, 'quote')} and its part in "
        f"{counted(touched.requests, 'live request')}. Its {counted(touched.trades, 'trade')} will stand."
    )


async def rules_of(desk: Desk, market: str) -> dict[str, str]:
    """Each figure as text. A form shows a field only where the market has the rule."""
    return {name: rule.value for name, rule in (await desk.rules(market)).items()}
