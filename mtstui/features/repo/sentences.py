"""The desk's own repos, on the message line."""

from engine.model.trades import RepoTrade
from engine.model.wording import counted
from mtstui import formats
from mtstui.desk.desk import Desk
from mtstui.desk.messages import Message
from mtstui.desk.names import firm_name
from mtstui.desk.sentences import sentence
from mtstui.features.repo.details import allocation_time


@sentence(RepoTrade)
def _repo(desk: Desk, trade: RepoTrade) -> Message | None:
    if trade.revised:
        if trade.pieces and trade.status == "active" and trade.allocated == trade.revised:
            (isin, nominal), *others = trade.nominals
            more = f" and {counted(len(others), 'more bond')}" if others else ""
            text = f"Repo {trade.id} is allocated in {nominal:,} nominal of {desk.names.bond(isin)}{more}."
            return Message(trade.revised, "done", text)
        was_pending = trade.cleared and desk.markets[trade.market].agent_clearing
        registered = was_pending and trade.status == "active" and not trade.overdue
        return (
            Message(trade.revised, "done", f"The CCP has registered repo {trade.id}.") if registered else None
        )
    lent = trade.buyer == desk.firm
    text = (
        f"{'Lent' if lent else 'Borrowed'} {formats.number(trade.start_cash, 0)} {'to' if lent else 'from'} "
        f"{firm_name(trade.other_side(desk.firm))} at {trade.rate}% against "
        f"{desk.names.contract(trade.contract)}."
    )
    if trade.awaiting:
        text += " Pending until the Agent Member and the CCP accept."
    elif trade.allocate_by and not lent:
        text += f" Name the bonds by {allocation_time(desk, trade)}: press m."
    return Message(trade.time, "trade", text)
