"""Everything about one trade."""

from engine.model.market import Calculate
from engine.model.negotiation import Splits
from engine.model.trades import RepoTrade, Trade
from engine.model.values import CCP
from mtstui import formats
from mtstui.desk.desk import Desk
from mtstui.features.repo.details import repo_facts
from mtstui.widgets.dialog import Dialog, fact_sheet

_ORIGINS = {
    "order": "an order met a resting quote",
    "quote": "a new quote met a resting one",
    "opening": "crossed quotes matched at the open",
    "rfq": "an RFQ",
    "click": "a click on an Inventory Quote",
    "registration": "agreed elsewhere and registered",
    "mid": "two Mid-Price orders crossed",
}


async def trade_details(desk: Desk, trade: Trade | RepoTrade) -> Dialog:
    if isinstance(trade, RepoTrade):
        return fact_sheet(f"Repo {trade.id}", repo_facts(desk, trade))
    return fact_sheet(f"Trade {trade.id}", await _trade_facts(desk, trade))


async def _trade_facts(desk: Desk, trade: Trade) -> list[tuple[str, str]]:
    at = await desk.ask(Calculate(trade.isin, trade.settlement_date, trade.price))
    ratio = f" × {at.index_ratio}" if at.index_ratio != 1 else ""
    splits = (await desk.ask(Splits(desk.firm))).splits
    shares = [share for split in splits if split.trade == trade.id for share in split.shares]
    anonymous = CCP in (trade.buyer, trade.seller)
    return [
        ("Bond", f"{desk.names.bond(trade.isin)}, {trade.isin}"),
        (
            "Made",
            f"{trade.time:%a %d %b %Y %H:%M:%S} on {desk.markets[trade.market].name}: {_ORIGINS[trade.origin]}",
        ),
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
