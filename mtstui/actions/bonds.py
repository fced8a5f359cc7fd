"""Finding bonds, watching them, and reading about them and about trades."""

from engine.model.market import Calculate
from engine.model.membership import FirmLine
from engine.model.negotiation import Splits
from engine.model.settlement import Instruction
from engine.model.supervision import AuditEntry
from engine.model.trades import RepoTrade, Trade
from engine.model.values import CCP
from mtstui import formats
from mtstui.actions.cancelling import read_case
from mtstui.actions.registry import action
from mtstui.desk import Desk
from mtstui.panes.cases import AnyCase
from mtstui.panes.details import LABEL_WIDTH, bond_facts
from mtstui.panes.firms import firm_facts
from mtstui.panes.repos import repo_facts
from mtstui.rules.index import Entry
from mtstui.tickets.find_rule import FindRule
from mtstui.tickets.instruction import read_instruction
from mtstui.tickets.prompts import FindPrompt
from mtstui.widgets.dialog import Reader
from mtstui.widgets.spans import facts

_ORIGINS = {
    "order": "an order met a resting quote",
    "quote": "a new quote met a resting one",
    "opening": "crossed quotes matched at the open",
    "rfq": "a request for quotes",
    "click": "a click on an Inventory Quote",
    "registration": "agreed elsewhere and registered",
    "mid": "two Mid-Price orders crossed",
}


@action("Find", "Find bonds by name, coupon, year or ISIN; on the Rules page, rules")
async def find(desk: Desk) -> None:
    await desk.shell.open_dialog(
        FindRule(desk) if isinstance(desk.selection.row, Entry) else FindPrompt(desk)
    )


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
    desk.selection.watchlist_only = not desk.selection.watchlist_only


@action("Details", "Details of the row under the cursor")
async def details(desk: Desk) -> None:
    row = desk.selection.row
    if isinstance(row, AnyCase):
        await read_case(desk, row)
        return
    if isinstance(row, Instruction):
        await read_instruction(desk, row)
        return
    if isinstance(row, AuditEntry):
        title = f"Audit entry {row.id}"
        pairs = [
            ("Time", f"{row.time:%a %d %b %Y %H:%M:%S}"),
            ("Action", row.action.replace("_", " ")),
            ("Details", row.details),
            ("Reason", row.reason),
        ]
    elif isinstance(row, FirmLine):
        title, pairs = row.name, firm_facts(row)
    elif isinstance(trade := getattr(row, "trade", row), Trade):
        title, pairs = f"Trade {trade.id}", await _trade_facts(desk, trade)
    elif isinstance(trade, RepoTrade):
        title, pairs = f"Repo {trade.id}", repo_facts(desk, trade)
    elif desk.repo and (basket := next((b for b in desk.repo.baskets if b.code == _collateral(desk)), None)):
        title, pairs = (
            basket.name,
            [("Code", basket.code), ("Bonds", ", ".join(map(desk.names.bond, basket.isins)))],
        )
    else:
        desk.selection.isin = _collateral(desk) if desk.repo else desk.selection.isin
        bond = desk.bond()
        title, pairs = bond.name, await bond_facts(desk, bond)
    await desk.shell.open_dialog(Reader(title, lambda width: facts(pairs, width, LABEL_WIDTH), 76))


def _collateral(desk: Desk) -> str:
    return desk.selection.contract.collateral if desk.selection.contract else ""


async def _trade_facts(desk: Desk, trade: Trade) -> list[tuple[str, str]]:
    at = await desk.ask(Calculate(trade.isin, trade.settlement_date, trade.price))
    ratio = f" × {at.index_ratio}" if at.index_ratio != 1 else ""
    splits = (await desk.ask(Splits(desk.firm))).splits
    shares = [share for split in splits if split.trade == trade.id for share in split.shares]
    anonymous = CCP in (trade.buyer, trade.seller)
    return [
        ("Bond", f"{desk.names.bond(trade.isin)}, {trade.isin}"),
        ("Made", f"{trade.time:%a %d %b %Y %H:%M:%S} on {trade.market}: {_ORIGINS[trade.origin]}"),
        ("Parties", f"{trade.buyer} bought from {trade.seller}"),
        (
            "Clearing",
            "through the CCP" + (", so the other firm stays unnamed" if anonymous else "")
            if trade.cleared
            else "bilateral, so both firms are named",
        ),
        ("Price", f"{trade.price}, a yield of {formats.number(at.yield_, 3)}%"),
        ("Amount", f"{trade.size:,} × ({trade.price} + {at.accrued.normalize():f} accrued){ratio} / 100"),
        ("", f"= {trade.currency} {formats.number(trade.amount, 2)}"),
        ("Settles", f"{trade.settlement_date:%A %d %B %Y}"),
        (
            "Status",
            trade.status + (f", repriced from {trade.original_price}" if trade.original_price else ""),
        ),
        *(
            [("Mid", f"{trade.mid}, so {formats.money(formats.against_mid(trade, desk.firm))} against it")]
            if trade.mid and not desk.supervises
            else []
        ),
        *(
            ("Account", f"{share.account}: {share.size:,} for {formats.number(share.amount, 2)}")
            for share in shares
        ),
    ]
