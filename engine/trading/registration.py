"""Registering a trade that was agreed elsewhere (EBM 4.8; Domestic 4.8; BondVision 4.6, 4.7; Italy 16)."""

from datetime import datetime
from decimal import Decimal

from msgspec.structs import replace

from engine.model.negotiation import Counter, Proposal, Register, Reply
from engine.model.refusal import PROTOCOL, Refusal
from engine.model.rfq import (
    AcceptRfq,
    Agreed,
    AskedLeg,
    CancelRfq,
    QuoteRfq,
    RequestQuotes,
    Rfq,
    WithdrawFromRfq,
)
from engine.model.values import OPERATOR, opposite
from engine.model.wording import size_text
from engine.rulebooks.schema import RegistrationRules
from engine.trading.book_access import book_rules
from engine.trading.contracts import Contracts, Subject
from engine.trading.floor import Floor
from engine.trading.listing import Listing
from engine.trading.market import Market
from engine.trading.proposals import Proposals
from engine.trading.rfq import RfqMachine


class Registration:
    def __init__(self, floor: Floor, contracts: Contracts, rfqs: RfqMachine, proposals: Proposals) -> None:
        self._floor = floor
        self._contracts = contracts
        self._rfqs = rfqs
        self._proposals = proposals

    def register(self, command: Register) -> int:
        market, ledger = self._floor.market(command.market), self._floor.ledger
        if (rules := market.rules.registration) is None:
            raise market.not_traded_by("Trade registration")
        if command.from_best and rules.from_best is None:
            raise market.not_offered("From Best")
        if command.from_best == (command.with_ is not None):
            raise Refusal("malformed", PROTOCOL, 'Give either "with" or "from_best".')
        self._check_parties(market, rules, command)
        market.require_phase(("open",), "Registrations")
        asked = AskedLeg(command.side, command.size, command.isin, command.contract)
        leg = self._rfqs.terms.leg(market, asked, command.settlement, command.cleared)
        subject = self._contracts.of_leg(market, leg)
        if isinstance(subject, Listing):
            subject.require_role(market.roles[command.by])
            _check_size(rules, subject, command.size)
        level, wrong = (command.rate, command.price) if leg.contract else (command.price, command.rate)
        if level is None or wrong is not None:
            raise Refusal("malformed", PROTOCOL, f'Give the agreed "{"rate" if leg.contract else "price"}".')
        agreed = self._agreed(rules, command, subject.check_level(level))
        other = command.with_ or _best_owner(subject, command, rules)
        if isinstance(subject, Listing):
            subject.require_role(market.roles[other])
        if rules.as_rfq.value:
            request = RequestQuotes(
                command.by,
                market.code,
                "outright",
                (other,),
                (asked,),
                command.cleared,
                command.settlement,
            )
            given_id = self._rfqs.request(request, agreed)
        else:
            now, given_id = ledger.now, ledger.next_id(Proposal)
            terms = command.by, other, leg, agreed.level, now, market.until
            ledger.record(
                Proposal(
                    now,
                    given_id,
                    market.code,
                    "registration",
                    "waiting",
                    *terms,
                    0,
                    command.cleared,
                    agreed,
                    from_best=command.from_best,
                )
            )
        if agreed.late:
            minutes = rules.report_within_s.value // 60
            message = (
                f"Registration {given_id} is flagged: "
                f"it was reported more than {minutes} minutes after it was agreed."
            )
            for firm in (command.by, OPERATOR):
                ledger.notify(firm, message, rules.report_within_s)
        return given_id

    def answer(self, command: Reply) -> None:
        """A registration that runs as an RFQ takes two answers: the Dealer's reply, and the End User's yes."""
        rfq = self._floor.ledger.table(Rfq).get(command.id)
        if rfq is None or rfq.agreed is None:
            self._proposals.answer(command)
        elif command.by == rfq.requester and command.accept:
            self._rfqs.accept(AcceptRfq(command.by, rfq.id))
        elif command.by == rfq.requester:
            self._rfqs.cancel(CancelRfq(command.by, rfq.id))
        elif command.accept:
            self._rfqs.quote(QuoteRfq(command.by, rfq.id, (rfq.agreed.level,)))
        else:
            self._rfqs.withdraw(WithdrawFromRfq(command.by, rfq.id))

    def counter(self, command: Counter) -> None:
        (proposal, *_), now = self._proposals.put_to(command), self._floor.ledger.now
        market = self._floor.markets[proposal.market]
        rules = market.rules.registration
        if not (proposal.from_best and rules):
            message = "Only a From Best request can be countered. Accept this or reject it."
            raise Refusal("state", rules.as_rfq if rules else PROTOCOL, message)
        listing = market.tradable(proposal.leg.subject)
        _check_size(rules, listing, command.size)
        level = listing.check_level(command.price)
        leg = replace(proposal.leg, side=opposite(proposal.leg.side), size=command.size)
        back = replace(proposal, sender=proposal.receiver, receiver=proposal.sender, leg=leg, level=level)
        self._floor.ledger.record(replace(back, time=now, created=now, agreed=Agreed(level, now, False)))

    def _check_parties(self, market: Market, rules: RegistrationRules, command: Register) -> None:
        role = market.role_of(command.by)
        if rfq := market.rules.rfq:
            other_side = rfq.responders.value if role in rfq.requesters.value else rfq.requesters.value
            if rules.as_rfq.value:
                market.require_role(command.by, rfq.requesters.value, rules.as_rfq, "start a registration")
        else:
            other_side = tuple(name for name, rights in book_rules(market).rights.value.items() if rights)
            market.require_role(command.by, other_side, market.rules.roles, "register a trade")
        if command.with_ is None:
            return
        self._floor.participant(command.with_)
        if command.with_ in self._floor.barred and market.rules.membership:
            message = f"{command.with_} may not trade at present, so nothing can be registered with it."
            raise Refusal("terms", self._floor.barred_under(command.with_, market), message)
        if (
            command.with_ in (command.by, *self._floor.barred)
            or market.roles.get(command.with_) not in other_side
        ):
            message = (
                f"You cannot trade with {command.with_} on {market.name}. Name the firm that you dealt with."
            )
            if not rfq and market.roles.get(command.with_) not in (None, *other_side):
                raise Refusal("terms", market.rules.roles, message)
            # Only where it runs as an RFQ does the article say which roles meet in a registration.
            unstated = rfq and not rules.as_rfq.value and command.with_ in market.roles
            raise Refusal("terms", rules.as_rfq.as_assumption() if unstated else rules.as_rfq, message)

    def _agreed(self, rules: RegistrationRules, command: Register, level: Decimal) -> Agreed:
        now = self._floor.ledger.now
        time = datetime.combine(now, command.agreed_at, None) if command.agreed_at else now
        if time > now:
            message = f"It is only {now:%H:%M:%S}. Give the time at which the trade was agreed."
            raise Refusal("terms", PROTOCOL, message)
        return Agreed(level, time, 0 < rules.report_within_s.value < (now - time).total_seconds())


def _check_size(rules: RegistrationRules, listing: Listing, size: int) -> None:
    liquid = listing.bond.instrument.liquid
    least = rules.liquid_min_size if liquid else rules.other_min_size
    if size < least.value:
        why = (
            "is liquid, so only a trade that is Large in Scale"
            if liquid
            else "has a minimum, and no smaller trade"
        )
        raise Refusal(
            "size", least, f"{listing.name} {why} can be registered. Enter {size_text(least.value)} or more."
        )
    listing.sizes.check(size)


def _best_owner(subject: Subject, command: Register, rules: RegistrationRules) -> str:
    ladder, side = (subject.book.asks, "ask") if command.side == "buy" else (subject.book.bids, "bid")
    best = ladder.best()
    if best is None or best.owner == command.by:
        cause = f"The best {side} is your own" if best else f"There is no {side}"
        raise Refusal(
            "state", rules.from_best or PROTOCOL, f"{cause}, so there is nobody to ask. Wait, or name a firm."
        )
    return best.owner
