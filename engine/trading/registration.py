"""Registering a trade that was agreed elsewhere (BondVision 4.6, 4.7; Italy 16)."""

from datetime import datetime
from decimal import Decimal

from engine.model.negotiation import Proposal, Register, Reply
from engine.model.refusal import PROTOCOL, Refusal
from engine.model.rfq import Agreed, AskedLeg, QuoteRfq, RequestQuotes, Rfq, WithdrawFromRfq
from engine.model.values import OPERATOR
from engine.model.wording import size_text
from engine.rulebooks.schema import RegistrationRules
from engine.trading.contracts import Contracts
from engine.trading.floor import Floor
from engine.trading.listing import Listing
from engine.trading.market import Market
from engine.trading.proposals import Proposals
from engine.trading.rfq import RfqMachine
from engine.trading.rfq_terms import rfq_rules


class Registration:
    def __init__(self, floor: Floor, contracts: Contracts, rfqs: RfqMachine, proposals: Proposals) -> None:
        self._floor = floor
        self._contracts = contracts
        self._rfqs = rfqs
        self._proposals = proposals

    def register(self, command: Register) -> int:
        market, ledger = self._floor.market(command.market), self._floor.ledger
        if (rules := market.rules.registration) is None:
            raise market.not_offered("Trade registration")
        self._check_parties(market, rules, command)
        market.require_phase(("open",), "Registrations")
        asked = AskedLeg(command.side, command.size, command.isin, command.contract)
        leg = self._rfqs.terms.leg(market, asked, command.settlement, command.cleared)
        subject, least = self._contracts.of_leg(market, leg), rules.liquid_min_size
        if isinstance(subject, Listing) and subject.bond.instrument.liquid and command.size < least.value:
            message = (
                f"{subject.name} is liquid, so only a trade that is Large in Scale can be registered. "
                f"Enter {size_text(least.value)} or more, or send an RFQ."
            )
            raise Refusal("size", least, message)
        level, wrong = (command.rate, command.price) if leg.contract else (command.price, command.rate)
        if level is None or wrong is not None:
            raise Refusal("malformed", PROTOCOL, f'Give the agreed "{"rate" if leg.contract else "price"}".')
        agreed = self._agreed(rules, command, subject.check_level(level))
        if rules.as_rfq.value:
            request = RequestQuotes(
                command.by,
                market.code,
                "outright",
                (command.with_,),
                (asked,),
                command.cleared,
                command.settlement,
            )
            given_id = self._rfqs.request(request, agreed)
        else:
            now, given_id = ledger.now, ledger.next_id(Proposal)
            terms = command.by, command.with_, leg, agreed.level, now, market.until
            ledger.record(
                Proposal(
                    now, given_id, market.code, "registration", "waiting", *terms, 0, command.cleared, agreed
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
        """A registration that runs as an RFQ is answered by quoting the agreed price, or by passing."""
        rfq = self._floor.ledger.table(Rfq).get(command.id)
        if rfq is None or rfq.agreed is None:
            self._proposals.answer(command)
        elif command.accept:
            self._rfqs.quote(QuoteRfq(command.by, rfq.id, (rfq.agreed.level,)))
        else:
            self._rfqs.withdraw(WithdrawFromRfq(command.by, rfq.id))

    def _check_parties(self, market: Market, rules: RegistrationRules, command: Register) -> None:
        rfq, role = rfq_rules(market), market.role_of(command.by)
        if rules.as_rfq.value:
            market.require_role(command.by, rfq.requesters.value, rules.as_rfq, "start a registration")
        self._floor.participant(command.with_)
        other_side = rfq.responders.value if role in rfq.requesters.value else rfq.requesters.value
        if (
            command.with_ in (command.by, *self._floor.barred)
            or market.roles.get(command.with_) not in other_side
        ):
            message = (
                f"You cannot trade with {command.with_} on {market.name}. Name the firm that you dealt with."
            )
            raise Refusal("terms", rules.as_rfq, message)

    def _agreed(self, rules: RegistrationRules, command: Register, level: Decimal) -> Agreed:
        now = self._floor.ledger.now
        time = datetime.combine(now, command.agreed_at, None) if command.agreed_at else now
        if time > now:
            message = f"It is only {now:%H:%M:%S}. Give the time at which the trade was agreed."
            raise Refusal("terms", rules.report_within_s, message)
        return Agreed(level, time, (now - time).total_seconds() > rules.report_within_s.value)
