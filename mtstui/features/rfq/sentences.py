"""Requests and proposals, on the message line."""

from msgspec.structs import replace

from engine.model.negotiation import Proposal
from engine.model.rfq import RfqView
from engine.model.wording import counted
from mtstui import formats
from mtstui.desk.desk import Desk
from mtstui.desk.messages import Message
from mtstui.desk.sentences import sentence

PROPOSAL_NAMES = {"click": "Click", "registration": "Registration", "repo_order": "Repo order"}
_RESULTS = {
    "lost": "traded with another firm",
    "missed": "traded without your quote",
    "won": "",
    "passed": "",
}
_ENDINGS = {"rejected": "was rejected", "lapsed": "lapsed unanswered"}


@sentence(RfqView)
def _request(desk: Desk, rfq: RfqView) -> Message | None:
    before = desk.last_heard(rfq.id, rfq)
    return _asked(desk, before, rfq) if rfq.requester == desk.firm else _being_asked(desk, before, rfq)


def _asked(desk: Desk, before: RfqView | None, rfq: RfqView) -> Message | None:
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
        what = desk.names.legs(rfq.kind, rfq.legs, mine=True)
        return Message(
            rfq.time,
            "done",
            f"{title} sent to {counted(len(rfq.quotes), 'firm')}: {what}. {'' if rfq.agreed else then}",
        )
    if rfq.agreed and rfq.live and (reply := rfq.quotes[0]).state == "executable":
        verb = "confirms" if reply.levels == (rfq.agreed.level,) else "replies with another price,"
        text = f"{title}: {reply.dealer} {verb} {reply.levels[0]}. Press y to accept and make the trade."
        return Message(rfq.time, "request", text)
    if rfq.state == "collecting" and rfq.auto_accept and not any(quote.levels for quote in rfq.quotes):
        return Message(rfq.time, "done", f"{title} will trade on the first quote to come.", logged=False)
    if before and rfq.state == "executing" and rfq.execution_ends != before.execution_ends:
        text = (
            "extended; a suspended quote must be refreshed" if rfq.extended else "is in its Execution Phase"
        )
        return Message(rfq.time, "done", f"{title} {text}. Press y to accept the best quote.", logged=False)
    return None


def _being_asked(desk: Desk, before: RfqView | None, rfq: RfqView) -> Message | None:
    title, (own,) = f"RFQ {rfq.id}", rfq.quotes
    if not rfq.live:
        text = _RESULTS.get(rfq.result, _ended(rfq))
        return Message(rfq.time, "tip", f"{title} {text}.") if text else None
    if before is None and own.state == "waiting" and rfq.time == rfq.created:
        what = desk.names.legs(rfq.kind, rfq.legs, mine=False)
        return Message(
            rfq.time,
            "request",
            f"{'Registration' if rfq.agreed else title} from {rfq.requester}: {what}{', cleared' * rfq.cleared}.",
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
    if own.time == rfq.time and rfq.agreed and own.levels:
        text = f"Registration {rfq.id}: you reply {own.levels[0]}. It trades when {rfq.requester} accepts."
        return Message(rfq.time, "done", text, logged=False)
    if own.time == rfq.time:
        levels = " / ".join("pass" if level is None else str(level) for level in own.levels)
        return Message(
            rfq.time,
            "done",
            f"{title}: you quote {levels}, {own.state}." if levels else f"You passed on {title}.",
            logged=False,
        )
    return None


@sentence(Proposal)
def _proposal(desk: Desk, proposal: Proposal) -> Message | None:
    mine = proposal.sender == desk.firm
    name = f"{PROPOSAL_NAMES[proposal.kind]} {proposal.id}"
    before = desk.last_heard(proposal.key, proposal)
    if before and replace(before, time=proposal.time) == proposal:
        return None  # only the quote behind it has changed
    if proposal.state != "waiting":
        # One that lapses before its time comes with a notice of the cause.
        early = proposal.state == "lapsed" and proposal.time < proposal.ends
        return (
            None
            if proposal.state == "accepted" or early
            else Message(proposal.time, "notice", f"{name} {_ENDINGS[proposal.state]}.")
        )
    terms = f"{desk.names.leg(proposal.leg, mine)} at {proposal.level}{', cleared' * proposal.cleared}"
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
            with_fills=proposal.kind == "repo_order",
        )
    return Message(
        proposal.time, "request", f"{name} from {proposal.sender}: {terms}. Answer in {left}; {silence}."
    )


def _ended(rfq: RfqView) -> str:
    return "was cancelled" if rfq.state == "cancelled" else "expired"
