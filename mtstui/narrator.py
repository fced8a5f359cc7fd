"""Events in plain words."""

from typing import TYPE_CHECKING

from engine.model.base import Event
from engine.model.book import OwnQuote, OwnSide
from engine.model.cancellation import CaseView
from engine.model.market import Notice, PhaseStarted
from engine.model.mid_price import MidOrder
from engine.model.negotiation import Proposal
from engine.model.rfq import RfqView
from engine.model.trades import RepoTrade, Trade
from engine.model.values import CCP, OPERATOR
from engine.model.wording import counted, size_text
from mtstui import formats
from mtstui.cases import needs_reply, timeline
from mtstui.messages import Message

if TYPE_CHECKING:
    from mtstui.desk import Desk

_PHASES = {
    "pre_market": "Quotes may be prepared, and each firm sees only its own.",
    "offer": "Orders trade, but quotes do not match each other yet.",
    "open": "Everything trades.",
    "split_definition": "Trades may still be split across accounts; nothing else is possible.",
    "closed": "All quotes are cancelled.",
}
PROPOSAL_NAMES = {"click": "Click", "registration": "Registration", "repo_order": "Repo order"}


class Narrator:
    def __init__(self, desk: "Desk") -> None:
        self._desk = desk
        self._rfqs: dict[int, RfqView] = {}  # as last heard of, to tell what changed

    def describe(self, event: Event) -> Message | None:
        desk, time = self._desk, event.time
        if desk.supervises and not _concerns_the_operator(event):
            return None
        match event:
            case CaseView():
                return self._case(event)
            case Notice() if event.market is None or desk.supervises or desk.markets[event.market].role:
                return Message(time, event.kind, event.message, event.citation)
            case Trade() if not event.revised:
                return Message(time, "trade", self._trade(event), trade=event)
            case RepoTrade():
                return self._repo(event)
            case PhaseStarted() if event.market == desk.market:
                name = desk.status.phase_names[event.phase]
                then = ""
                if event.phase == "closed":
                    then = desk.clock_tip("Press n for the next day.")
                    then += "" if desk.supervises else " 0 leads to your Debrief."
                return Message(time, "phase", f"{name}, {time:%a %d %b}. {_PHASES[event.phase]}{then}")
            case OwnQuote(status="entered" | "withdrawn"):
                name = desk.names.contract(event.contract) if event.contract else desk.names.bond(event.isin)
                quoting = f"Quoting {name}: {_side('bid', event.bid)}, {_side('ask', event.ask)}."
                return Message(
                    time,
                    "done",
                    quoting if event.bid or event.ask else f"Pulled your quote on {name}.",
                    logged=False,
                )
            case RfqView():
                before, self._rfqs[event.id] = self._rfqs.get(event.id), event
                return (
                    self._asked(before, event)
                    if event.requester == desk.firm
                    else self._being_asked(before, event)
                )
            case MidOrder(status="stored" | "withdrawn") if (
                event.left == event.size or event.status != "stored"
            ):
                what = (
                    f"Mid-Price order to {event.side} {size_text(event.left)} {desk.names.bond(event.isin)}"
                )
                text = f"Your {what} waits unseen." if event.status == "stored" else f"Pulled your {what}."
                return Message(time, "done", text, logged=False)
            case Proposal():
                return self._proposal(event)
        return None

    def _case(self, case: CaseView) -> Message:
        desk = self._desk
        text = f"Trade {case.trade}: {timeline(case, desk.firm)[-1][1]}"
        operators_turn = desk.supervises and case.status in ("awaiting_poll", "awaiting_operator")
        if needs_reply(case, desk.firm) or operators_turn:
            return Message(case.time, "request", f"{text} Press g, then Enter.", case.citation)
        then = " The Cases page shows the working." if case.working else ""
        return Message(case.time, "notice", f"{text}{then}", case.citation)

    def _trade(self, trade: Trade) -> str:
        desk, bought = self._desk, trade.bought_by(self._desk.firm)
        text = (
            f"{'Bought' if bought else 'Sold'} {size_text(trade.size)} {desk.names.bond(trade.isin)} at {trade.price} "
            f"{'from' if bought else 'to'} {_firm(trade.other_side(desk.firm))}"
        )
        if desk.status.role == "prime" and (client := trade.buyer_client if bought else trade.seller_client):
            text += f", for {client}"
        text += ", crossed at the mid" * (trade.origin == "mid")
        gain = formats.against_mid(trade, desk.firm)
        return f"{text}." if gain is None else f"{text}, {formats.money(gain)} against the mid."

    def _repo(self, trade: RepoTrade) -> Message | None:
        if trade.revised:
            if trade.pieces and trade.status == "active":
                return Message(
                    trade.revised,
                    "done",
                    f"Repo {trade.id} is allocated in {counted(len(trade.pieces), 'bond')}.",
                )
            registered = (
                trade.status == "active" and trade.cleared and not trade.anonymous and not trade.overdue
            )
            return (
                Message(trade.revised, "done", f"The CCP has registered repo {trade.id}.")
                if registered
                else None
            )
        lent = trade.buyer == self._desk.firm
        text = (
            f"{'Lent' if lent else 'Borrowed'} {formats.number(trade.start_cash, 0)} {'to' if lent else 'from'} "
            f"{_firm(trade.other_side(self._desk.firm))} at {trade.rate}% against "
            f"{self._desk.names.contract(trade.contract)}."
        )
        if trade.awaiting:
            text += " Pending until the Agent Member and the CCP accept."
        elif trade.allocate_by and not lent:
            text += f" Name the bonds by {trade.allocate_by:%H:%M}: press m."
        return Message(trade.time, "trade", text)

    def _asked(self, before: RfqView | None, rfq: RfqView) -> Message | None:
        title = f"{'Registration' if rfq.agreed else 'RFQ'} {rfq.id}"
        if rfq.result in ("expired", "cancelled"):
            return Message(
                rfq.time,
                "notice" if rfq.result == "expired" else "done",
                f"{title} {_ended(rfq)} with no trade.",
            )
        if before is None and rfq.time == rfq.created:
            then = (
                "Press e when you have enough quotes."
                if rfq.state == "collecting"
                else "Press y to accept the best."
            )
            what = self._desk.names.legs(rfq.kind, rfq.legs, mine=True)
            return Message(
                rfq.time,
                "done",
                f"{title} sent to {counted(len(rfq.quotes), 'firm')}: {what}. {'' if rfq.agreed else then}",
            )
        if before and rfq.state == "executing" and rfq.execution_ends != before.execution_ends:
            text = (
                "extended; a suspended quote must be refreshed"
                if rfq.extended
                else "is in its Execution Phase"
            )
            return Message(
                rfq.time, "done", f"{title} {text}. Press y to accept the best quote.", logged=False
            )
        return None

    def _being_asked(self, before: RfqView | None, rfq: RfqView) -> Message | None:
        title, (own,) = f"RFQ {rfq.id}", rfq.quotes
        if not rfq.live:
            text = {"lost": "traded with another firm", "won": "", "passed": ""}.get(rfq.result, _ended(rfq))
            return Message(rfq.time, "tip", f"{title} {text}.") if text else None
        if before is None and own.state == "waiting" and rfq.time == rfq.created:
            what = self._desk.names.legs(rfq.kind, rfq.legs, mine=False)
            return Message(
                rfq.time,
                "request",
                f"{'Registration' if rfq.agreed else title} from {rfq.requester}: {what}.",
            )
        was = before.quotes[0] if before else None
        if own.state == "suspended" and (was is None or was.state != "suspended"):
            return Message(
                rfq.time, "notice", f"{title}: your quote is suspended. Press f in the inbox to refresh it."
            )
        if own.state == "executable" and was and was.state == "indicative" and was.time == own.time:
            return Message(
                rfq.time, "request", f"{title} is in its Execution Phase: your quote is now executable."
            )
        if own.time == rfq.time:
            levels = " / ".join("pass" if level is None else str(level) for level in own.levels)
            return Message(
                rfq.time,
                "done",
                f"{title}: you quote {levels}, {own.state}." if levels else f"You passed on {title}.",
                logged=False,
            )
        return None

    def _proposal(self, proposal: Proposal) -> Message | None:
        desk, mine = self._desk, proposal.sender == self._desk.firm
        name = f"{PROPOSAL_NAMES[proposal.kind]} {proposal.id}"
        if proposal.state != "waiting":
            return (
                None
                if proposal.state == "accepted"
                else Message(proposal.time, "notice", f"{name} {_ENDINGS[proposal.state]}.")
            )
        terms = f"{desk.names.leg(proposal.leg, mine)} at {proposal.level}"
        left = formats.countdown(proposal.ends - proposal.created)
        silence = "silence accepts" if proposal.kind == "repo_order" else "silence lets it lapse"
        if proposal.from_best:
            then = (
                "The other side may accept, reject or counter."
                if mine
                else "y accepts, d rejects and K counters."
            )
            return Message(
                proposal.time, "done" if mine else "request", f"From Best {proposal.id}: {terms}. {then}"
            )
        if mine:
            return Message(
                proposal.time,
                "done",
                f"{name}: {terms}. {proposal.receiver} has {left} to answer; {silence}.",
            )
        return Message(
            proposal.time, "request", f"{name} from {proposal.sender}: {terms}. Answer in {left}; {silence}."
        )


_ENDINGS = {"rejected": "was rejected", "lapsed": "lapsed unanswered"}


def _concerns_the_operator(event: Event) -> bool:
    """It may see every firm's business, but is told only its own."""
    return (
        event.to in (None, OPERATOR)
        if isinstance(event, Notice)
        else isinstance(event, CaseView | PhaseStarted)
    )


def _ended(rfq: RfqView) -> str:
    return "was cancelled" if rfq.state == "cancelled" else "expired"


def _firm(code: str) -> str:
    return "the CCP" if code == CCP else code


def _side(name: str, side: OwnSide | None) -> str:
    if side is None:
        return f"no {name}"
    return f"{name} {size_text(side.size)} at {side.price}{f', striking to {side.striker}' if side.striker else ''}"
