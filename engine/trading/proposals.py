"""Terms put to one counterparty: clicks, registrations and bilateral repo orders."""

from collections import defaultdict
from collections.abc import Callable, Hashable

from msgspec.structs import replace

from engine.model.negotiation import Counter, Proposal, ProposalKind, ProposalState, Reply, Retract
from engine.model.refusal import PROTOCOL, Citation, Refusal
from engine.model.trades import Origin
from engine.trading.contracts import Contracts, Subject
from engine.trading.floor import Floor
from engine.trading.market import Market
from engine.trading.trade_register import How, TradeRegister

# What each kind is called, the origin of its trade, and what silence does to it.
_KINDS: dict[ProposalKind, tuple[str, Origin, ProposalState]] = {
    "click": ("order", "click", "lapsed"),
    "registration": ("registration", "registration", "lapsed"),
    "repo_order": ("order", "order", "accepted"),
}


class Proposals:
    def __init__(self, floor: Floor, contracts: Contracts, register: TradeRegister) -> None:
        self._floor = floor
        self._contracts = contracts
        self._register = register
        self._parts: defaultdict[int, dict[int, Proposal]] = defaultdict(dict)
        self.waiting: dict[Hashable, Proposal] = {}
        self.on_untraded: list[Callable[[Proposal], None]] = []  # rejected, or lapsed
        floor.ledger.watch(Proposal, self._follow)
        floor.ledger.when_due(Proposal, self._silence)
        floor.on_phase.append(self._close)

    def answer(self, command: Reply) -> None:
        for part in self.put_to(command):
            if command.accept and part.leg.isin:
                self._floor.markets[part.market].tradable(part.leg.isin)
            self._end(part, "accepted" if command.accept else "rejected")

    def retract(self, command: Retract) -> None:
        own = self.waiting.get((command.id, 0))
        if own is None or (own.sender, own.kind) != (command.by, "registration"):
            raise Refusal("unknown", PROTOCOL, f"No registration {command.id} of yours waits for an answer.")
        self.lapse(lambda proposal: proposal is own, "it was taken back")

    def put_to(self, command: Reply | Counter) -> list[Proposal]:
        """The parts that wait for the sender's answer."""
        parts = [p for p in self._parts.get(command.id, {}).values() if command.by in (p.sender, p.receiver)]
        if not parts:
            raise Refusal(
                "unknown", PROTOCOL, f"Nothing with id {command.id} was put to you. Check your inbox."
            )
        first, market = parts[0], self._floor.markets[parts[0].market]
        name, citation = _KINDS[first.kind][0], _citation(market, first)
        if first.sender == command.by:
            # Who answers a click is stated, though its time is not.
            rule = market.rules.click.inventory if market.rules.click else citation
            raise Refusal("role", rule, f"This is your own {name}. Wait for the other side to answer it.")
        market.require_phase(("open",), "Answers")
        if first.state != "waiting":
            ended = "has lapsed" if first.state == "lapsed" else f"was already {first.state}"
            raise Refusal(
                "state",
                citation,
                f"This {name} {ended}, at {first.time:%H:%M:%S}. It can no longer be answered.",
            )
        return parts

    def reserving(self, listing: Subject, owner: str, ref: str) -> list[Proposal]:
        """The repo orders that hold some of a quote's size while they wait for their answer."""
        return [
            waiting
            for waiting in self.waiting.values()
            if (held := waiting.reserved) and (held.owner, held.ref) == (owner, ref)
            if (waiting.market, waiting.leg.contract) == (listing.market, listing.contract)
        ]

    def lapse(self, affected: Callable[[Proposal], object], cause: str) -> None:
        """Ends proposals before their time, and tells both firms why."""
        for proposal in [waiting for waiting in self.waiting.values() if affected(waiting)]:
            self._end(proposal, "lapsed")
            why = "." if proposal.from_best else f", as {cause}."  # the cause may name a firm
            message = f"{_KINDS[proposal.kind][0].capitalize()} {proposal.id} lapsed with no trade{why}"
            for firm in (proposal.sender, proposal.receiver):
                self._floor.ledger.notify(firm, message)

    def _end(self, proposal: Proposal, state: ProposalState) -> None:
        self._floor.ledger.record(replace(proposal, time=self._floor.ledger.now, state=state))
        if state == "accepted":
            leg, parties = proposal.leg, (proposal.sender, proposal.receiver)
            buyer, seller = parties if leg.side == "buy" else parties[::-1]
            subject = self._contracts.of_leg(self._floor.markets[proposal.market], leg)
            how = How(_KINDS[proposal.kind][1], leg.side, proposal.id, proposal.cleared, leg.settlement)
            self._register.conclude(subject, buyer, seller, proposal.level, leg.size, how)
        else:
            for act in self.on_untraded:
                act(proposal)

    def _silence(self, proposal: Proposal) -> None:
        state, market, leg = _KINDS[proposal.kind][2], self._floor.markets[proposal.market], proposal.leg
        hours = self._floor.own_hours(market, leg.subject, leg.contract.term) if leg.contract else []
        # As at the market's close, time that runs out at the very end still accepts.
        if state == "accepted" and not all(start <= proposal.ends.time() <= end for start, end in hours):
            self.lapse(
                lambda one: one.key == proposal.key, "its time ran out outside the contract's own hours"
            )
        else:
            self._end(proposal, state)

    def _close(self, market: Market) -> None:
        if not market.just_closed:
            return
        # An order whose time runs out at the very close has had all of it, so silence accepts.
        for waiting in [p for p in self.waiting.values() if p.market == market.code]:
            if waiting.ends <= self._floor.ledger.now and _KINDS[waiting.kind][2] == "accepted":
                self._silence(waiting)
        self.lapse(lambda proposal: proposal.market == market.code, "the market closed")

    def _follow(self, _: Proposal | None, proposal: Proposal) -> None:
        self._parts[proposal.id][proposal.part] = proposal
        if proposal.state == "waiting":
            self.waiting[proposal.key] = proposal
        else:
            self.waiting.pop(proposal.key, None)


def _citation(market: Market, proposal: Proposal) -> Citation:
    rules = market.rules
    if proposal.kind == "click" and rules.click:
        return rules.click.answer_s
    if proposal.kind == "registration" and rules.registration:
        return rules.registration.as_rfq
    return (rules.repo and rules.repo.bilateral_answer_s) or PROTOCOL
