"""Everything about one repo."""

from functools import partial

from engine.model.trades import RepoTrade
from mtstui import formats
from mtstui.desk.desk import Desk

_AWAITING = {"agent": "the Agent Member", "ccp": "the CCP"}


def repo_facts(desk: Desk, trade: RepoTrade) -> list[tuple[str, str]]:
    contract, cash = trade.contract, partial(formats.number, decimals=2)
    coupon = (
        "passed to the seller when paid"
        if contract.form == "classic"
        else "taken off the end cash, with interest"
    )
    sent = (
        "to the CCP"
        if trade.cleared
        else "by the venue"
        if trade.instructions == "automatic"
        else "by each firm itself"
    )
    kind = "General Collateral" if contract.kind == "gc" else contract.kind
    facts = [
        ("Contract", f"{desk.names.contract(contract)}, {kind}, {contract.form.replace('_', '-')}"),
        ("Made", f"{trade.time:%a %d %b %Y %H:%M:%S} on {desk.markets[trade.market].name}"),
        (
            "Parties",
            f"{trade.seller} sells: it delivers the bonds and pays the rate. {trade.buyer} buys: it lends the cash.",
        ),
        ("Start", f"{trade.start:%a %d %b %Y}, {cash(trade.start_cash)}"),
        (
            "Valued at",
            f"{trade.size:,} at {trade.collateral_price} plus accrued" if trade.collateral_price else "",
        ),
        (
            "Interest",
            f"{cash(trade.start_cash)} × {trade.rate}% × {contract.days}/360 = {cash(trade.interest)}",
        ),
        *(("Coupon", f"{cash(amount)} on {day:%d %b %Y}, {coupon}") for day, amount in trade.coupons),
        ("End", f"{trade.end:%a %d %b %Y}, {cash(trade.end_cash)}"),
        ("Forward", f"price {trade.forward_price}" if trade.forward_price else ""),
        *(("Bonds", text) for text in _delivered(desk, trade)),
        ("Bonds", "never named, so no cash or interest moved" if trade.lapsed else ""),
        (
            "Bonds",
            f"to be named by the seller by {allocation_time(desk, trade)}" if trade.unallocated else "",
        ),
        ("Status", trade.status + (f", waiting for {_AWAITING[trade.awaiting]}" if trade.awaiting else "")),
        ("Settlement", f"instructions are sent {sent}" if trade.status == "active" else ""),
    ]
    return [fact for fact in facts if fact[1]]


def allocation_time(desk: Desk, trade: RepoTrade) -> str:
    return f"{trade.allocate_by:%H:%M}" + " (assumed)" * desk.markets[trade.market].allocation_assumed


def _delivered(desk: Desk, trade: RepoTrade) -> list[str]:
    valued = {piece.isin: f" at {piece.price}, for {piece.start_cash:,.0f}" for piece in trade.collateral}
    return [f"{size:,} {desk.names.bond(isin)}{valued.get(isin, '')}" for isin, size in trade.nominals]
