"""Finding bonds, watching them, and reading about them and about trades."""

from engine.model.market import Calculate
from engine.model.trades import Trade
from engine.model.values import CCP
from mtstui import formats
from mtstui.actions.registry import action
from mtstui.desk import Desk
from mtstui.panes.details import LABEL_WIDTH, bond_facts
from mtstui.tickets.prompts import FindPrompt
from mtstui.widgets.dialog import Reader
from mtstui.widgets.spans import facts

_ORIGINS = {
    "order": "an order met a resting quote",
    "quote": "a new quote met a resting one",
    "opening": "crossed quotes matched at the open",
}


@action("Find", "Find bonds by name, coupon, year or ISIN")
async def find(desk: Desk) -> None:
    await desk.shell.open_dialog(FindPrompt(desk))


@action("Watch", "Add the bond to the watchlist, or take it off")
async def watch(desk: Desk) -> None:
    bond = desk.bond()
    desk.preferences.watchlist ^= {bond.isin}
    desk.save_preferences()
    watched = bond.isin in desk.preferences.watchlist
    desk.say(
        f"{bond.name} is {'on' if watched else 'off'} your watchlist. Press v to see only the watchlist."
    )


@action("Watchlist", "Show only the watchlist, or every bond")
async def watchlist(desk: Desk) -> None:
    desk.watchlist_only = not desk.watchlist_only


@action("Details", "Details of the selected bond or trade")
async def details(desk: Desk) -> None:
    if isinstance(desk.row, Trade):
        title, pairs = f"Trade {desk.row.id}", await _trade_facts(desk, desk.row)
    else:
        bond = desk.bond()
        title, pairs = bond.name, await bond_facts(desk, bond)
    await desk.shell.open_dialog(Reader(title, lambda width: facts(pairs, width, LABEL_WIDTH), 76))


async def _trade_facts(desk: Desk, trade: Trade) -> list[tuple[str, str]]:
    at = await desk.ask(Calculate(trade.isin, trade.settlement_date, trade.price))
    ratio = f" × {at.index_ratio}" if at.index_ratio != 1 else ""
    anonymous = CCP in (trade.buyer, trade.seller)
    return [
        ("Bond", f"{desk.name(trade.isin)}, {trade.isin}"),
        ("Made", f"{trade.time:%a %d %b %Y %H:%M:%S} on {trade.market}: {_ORIGINS[trade.origin]}"),
        ("Parties", f"{trade.buyer} bought from {trade.seller}"),
        (
            "Clearing",
            "through the CCP" + (", so the other firm stays unnamed" if anonymous else "")
            if trade.cleared
            else "bilateral, so names are given up",
        ),
        ("Price", f"{trade.price}, a yield of {formats.number(at.yield_, 3)}%"),
        ("Amount", f"{trade.size:,} × ({trade.price} + {at.accrued.normalize():f} accrued){ratio} / 100"),
        ("", f"= {trade.currency} {formats.number(trade.amount, 2)}"),
        ("Settles", f"{trade.settlement_date:%A %d %B %Y}"),
        ("Status", trade.status),
    ]
