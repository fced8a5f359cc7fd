"""Futures and hedges in the command bar."""

from functools import partial

from engine.model.futures import FuturesOrder
from engine.model.risk import Hedge
from engine.model.wording import counted
from mtstui.desk.desk import Desk
from mtstui.desk.verbs import Plan, verb
from mtstui.features.common.risk_wording import future_name
from mtstui.features.futures.tickets import doubt_about, legs_text, plan_for, send_hedge
from mtstui.typed.bonds import one_bond
from mtstui.typed.futures import parse_futures_order


@verb("hedging", ["future"], ("future sell 50 bund @ 125.40", "lots of a future; the limit may be left out"))
async def _future(desk: Desk, _: str, rest: str) -> Plan:
    order = FuturesOrder(desk.firm, *parse_futures_order(rest))
    meaning = (
        f"{order.side.title()} {counted(order.lots, 'lot')} of the {future_name(order.future)} "
        f"at {'any price' if order.price is None else f'{order.price} or better'}."
    )
    return Plan(meaning, partial(desk.send, order), doubt=await doubt_about(desk, order))


@verb("hedging", ["hedge"], ("hedge {bond}, hedge all", "with futures; alone, the selected bond"))
async def _hedge(desk: Desk, _: str, rest: str) -> Plan:
    if rest.lower() in ("all", "book"):
        asked = Hedge(desk.firm)
    else:
        asked = Hedge(desk.firm, (one_bond(rest, desk.all_bonds.values()) if rest else desk.bond()).isin)
    plan, _cost = await plan_for(desk, asked)
    return Plan(f"{legs_text(plan)}.", partial(send_hedge, desk, asked))
