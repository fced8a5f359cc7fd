"""Where a market or a part of it is shut: outside a bond's or a term's own hours, or to a firm that has left it."""

from collections.abc import Iterator
from datetime import time

from engine.bonds.repo import TERMS
from engine.model.base import Command
from engine.model.book import Order, Quote
from engine.model.contract import Contract, DatedContract
from engine.model.membership import Standing
from engine.model.mid_price import EnterMidOrder
from engine.model.negotiation import Click, Proposal, Register, Reply, ShowIndicative, ShowInventory
from engine.model.refusal import PROTOCOL, Refusal
from engine.model.repo import RepoOrder, RepoQuote
from engine.model.rfq import AcceptRfq, AskedLeg, ExecuteRfq, Leg, QuoteRfq, RequestQuotes, Rfq
from engine.model.supervision import OwnHours, SetOwnHours
from engine.trading.contracts import standard_terms
from engine.trading.floor import Floor
from engine.trading.market import Market

_PRICES = ShowInventory, ShowIndicative, RepoQuote


class Gates:
    def __init__(self, floor: Floor) -> None:
        self._floor = floor
        self._ledger = floor.ledger
        self._hours = floor.ledger.table(OwnHours)
        self._standings = floor.ledger.table(Standing)
        self.any = False  # so that a venue with none pays nothing for them
        floor.ledger.watch(OwnHours, self._follow)
        floor.ledger.watch(Standing, self._follow)

    def set_hours(self, command: SetOwnHours) -> None:
        market, subject = self._floor.market(command.market), command.subject
        if (rule := market.rules.own_hours) is None:
            raise market.not_offered("Setting a bond's own hours")
        baskets = [basket.code for basket in self._floor.universe.baskets]
        if market.rules.repo and subject in TERMS:
            if market.rules.term_hours is None:
                raise Refusal(
                    "terms", rule, f"On {market.name} hours go by collateral. Name a bond or a basket."
                )
            rule = market.rules.term_hours
        elif not (market.rules.repo and subject in baskets):
            market.listing(subject)
        if (command.open is None) != (command.close is None):
            raise Refusal(
                "malformed", PROTOCOL, "Give both an open and a close, or neither for the market's hours."
            )
        usual, hours = market.rules.hours.value, None
        first, last = usual["open"], usual.get("split_definition", usual["closed"])
        if command.open is not None and command.close is not None:
            hours = command.open, command.close
            if (
                command.open.tzinfo
                or command.close.tzinfo
                or not first <= command.open < command.close <= last
            ):
                raise Refusal(
                    "terms",
                    rule.as_assumption(),
                    f"Give an open and a later close, from {first:%H:%M} to {last:%H:%M}.",
                )
        self._ledger.record(OwnHours(self._ledger.now, market.code, subject, hours))
        self._ledger.notify(None, _trades(market, subject, hours or (first, last)), rule)

    def refusal(self, command: Command) -> Refusal | None:
        for market, subject in self._subjects(command):
            if refusal := self._left(market, subject, command):
                return refusal
            # Own hours are for trading, and leave Pre-Market open to prices (BondVision 4.3, Italy 15).
            prepared = market.phase == "pre_market" and isinstance(command, _PRICES)
            if not prepared and (refusal := self._outside_hours(market, subject)):
                return refusal
        return None

    def _outside_hours(self, market: Market, subject: str) -> Refusal | None:
        own = self._hours.get((market.code, subject))
        if own and own.hours and not own.hours[0] <= self._ledger.now.time() < own.hours[1]:
            message = f"{_trades(market, subject, own.hours)} Wait, or choose another."
            rule = market.rules.term_hours if subject in TERMS else market.rules.own_hours
            return Refusal("phase", rule or market.rules.hours, message)
        return None

    def _left(self, market: Market, subject: str, command: Command) -> Refusal | None:
        listing, rules = market.listings.get(subject), market.rules.membership
        notice = rules.resignation_months if rules else market.rules.roles
        sender = self._floor.participants.get(command.by)
        # A client trades in its Prime's name, so it cannot outstay it.
        prime = sender.prime if sender and market.rules.prime else None
        asked = command.dealers if isinstance(command, RequestQuotes) else ()
        for firm in filter(None, (command.by, prime, getattr(command, "with_", None), *asked)):
            if (standing := self._standings.get(firm)) and market.code in standing.left_markets:
                instead = "Choose another market." if firm in (command.by, prime) else "Choose another firm."
                message = f"{firm} has resigned from {market.name}. {instead}"
                return Refusal("role", market.as_it_binds(firm, notice), message)
            if listing and listing.segment and self._floor.has_left(firm, listing):
                message = f"{firm} is not a member of {listing.segment.name}. Choose another Segment's bond."
                never_in = self._floor.never_joined(firm, listing.bond.instrument.segment or "")
                return Refusal("role", market.rules.roles if never_in else notice, message)
        return None

    def _subjects(self, command: Command) -> Iterator[tuple[Market, str]]:
        """The bonds, baskets and terms that a command could trade. Pulling a price is always allowed."""
        code, parts = self._parts(command)
        if (market := self._floor.markets.get(code)) is None:
            return
        for part in parts:
            if isinstance(contract := getattr(part, "contract", None), Contract | DatedContract):
                yield market, contract.collateral
                yield from ((market, term) for term in self._terms(contract))
            else:
                yield market, getattr(part, "isin", None) or ""

    def _parts(self, command: Command) -> tuple[str, tuple[Command | AskedLeg | Leg, ...]]:
        match command:
            case Quote() | RepoQuote() | ShowInventory() | ShowIndicative() if command.bid or command.ask:
                return command.market, (command,)
            case Order() | RepoOrder() | EnterMidOrder() | Click() | Register():
                return command.market, (command,)
            case RequestQuotes():
                return command.market, command.legs
            case AcceptRfq():
                return self._asked(command.by, command.rfq, command.leg)
            case QuoteRfq() | ExecuteRfq():
                return self._asked(command.by, command.rfq)
            case Reply(accept=True):
                put = self._ledger.table(Proposal).get((command.id, 0))
                if put and command.by == put.receiver:
                    return put.market, (put.leg,)
                return self._asked(command.by, command.id)
        return "", ()

    def _asked(self, by: str, number: int, leg: int | None = None) -> tuple[str, tuple[Leg, ...]]:
        """Nothing for an outsider, whom a refusal would tell what the request is about."""
        rfq = self._ledger.table(Rfq).get(number)
        if rfq is None or by not in (rfq.requester, *rfq.dealers):
            return "", ()
        if rfq.kind != "list":
            return rfq.market, rfq.legs
        # A list's legs trade apart, so it goes on for as long as one of them can.
        named = [one for index, one in enumerate(rfq.legs) if leg in (None, index) and not rfq.fills[index]]
        trading = [one for one in named if self._floor.in_own_hours(self._floor.markets[rfq.market], one)]
        return rfq.market, tuple(trading or named)

    def _terms(self, contract: Contract | DatedContract) -> list[str]:
        dates = standard_terms(self._ledger.now.date())
        span = dates.get(contract.term or "", (contract.start, contract.end))
        return [term for term, own in dates.items() if own == span]

    def _follow(self, _: object, record: OwnHours | Standing) -> None:
        self.any = (
            self.any or isinstance(record, OwnHours) or bool(record.leaves_segments or record.left_markets)
        )


def _trades(market: Market, subject: str, hours: tuple[time, time]) -> str:
    name = market.listings[subject].name if subject in market.listings else f"{subject} repo"
    return f"{name} trades on {market.name} from {hours[0]:%H:%M} to {hours[1]:%H:%M}."
