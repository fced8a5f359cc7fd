"""The order books in repo contracts (Italy 16). Outside the CCP, a match only proposes a trade."""

from collections.abc import Iterable
from datetime import timedelta
from decimal import Decimal

from msgspec.structs import replace

from engine.model.book import QuoteSide
from engine.model.negotiation import Proposal
from engine.model.repo import RepoOrder, RepoQuote, RepoSide, RepoWithdraw
from engine.model.rfq import Leg
from engine.model.trades import Origin
from engine.model.values import Side
from engine.trading.book import Match, Reach
from engine.trading.book_access import book_rules
from engine.trading.contracts import Contracts, Subject, repo_rules
from engine.trading.floor import Floor
from engine.trading.market import Market
from engine.trading.matching import Matching
from engine.trading.proposals import Proposals
from engine.trading.quote_register import QuoteRegister
from engine.trading.repo_listing import RepoListing
from engine.trading.trade_register import TradeRegister


class RepoBooks(Matching):
    def __init__(
        self,
        floor: Floor,
        quotes: QuoteRegister,
        register: TradeRegister,
        contracts: Contracts,
        proposals: Proposals,
    ) -> None:
        super().__init__(floor, quotes, register)
        self._contracts = contracts
        self._proposals = proposals
        self._parts: list[Proposal] = []  # of the order being matched
        proposals.on_rejected.append(self._give_back)
        quotes.on_withdrawn.append(self._release)

    def quote(self, command: RepoQuote) -> None:
        market, listing = self._listing(command)
        if command.bid is None and command.ask is None:
            self._withdraw(market, listing, command.by, command.ref)
            return
        market.require_no_halt(listing.contract.collateral)
        # Only a CCP member can keep a quote for the CCP.
        bilateral = command.bilateral or not self._register.both_clear(listing, command.by, command.by)
        self._parts = []
        self._quote(
            market, listing, command.by, command.ref, _side(command.bid), _side(command.ask), bilateral
        )
        self._release(listing, command.by, command.ref)

    def withdraw(self, command: RepoWithdraw) -> None:
        self._withdraw(*self._listing(command), command.by, command.ref)

    def order(self, command: RepoOrder) -> int | None:
        market, listing = self._listing(command)
        market.require_no_halt(listing.contract.collateral)
        self._parts = []
        given = QuoteSide(command.size, command.rate)
        self._order(market, listing, command.by, command.side, given, command.type, command.sweep)
        return self._parts[0].id if self._parts else None

    def _listing(self, command: RepoQuote | RepoWithdraw | RepoOrder) -> tuple[Market, RepoListing]:
        market = self._floor.market(command.market)
        book_rules(market)
        market.role_of(command.by)
        return market, self._contracts.listing(market, self._contracts.resolve(market, command.contract))

    def _listings(self, market: Market) -> Iterable[RepoListing]:
        return [market.contracts[key] for key in sorted(market.contracts)]

    def _own_spread_message(self, bid: Decimal, ask: Decimal) -> str:
        return f"Your bid of {bid} lends cash, so it must be above your ask of {ask}. Raise the bid or lower the ask."

    def _reach(self, listing: Subject, by: str, bilateral: bool) -> Reach:
        return lambda resting: (
            (bilateral and resting.bilateral) or self._register.both_clear(listing, by, resting.owner)
        )

    def _deal(self, listing: Subject, by: str, side: Side, match: Match, origin: Origin) -> None:
        assert isinstance(listing, RepoListing)
        resting, ledger, market = match.resting, self._floor.ledger, self._floor.markets[listing.market]
        answer_s = repo_rules(market).bilateral_answer_s
        if answer_s is None or self._register.both_clear(listing, by, resting.owner):
            super()._deal(listing, by, side, match, origin)
            return
        if origin == "opening":
            self._parts = []
        part = Proposal(
            time=ledger.now,
            id=self._parts[0].id if self._parts else ledger.next_id(Proposal),
            market=market.code,
            kind="repo_order",
            state="waiting",
            sender=by,
            receiver=resting.owner,
            leg=Leg(side, match.size, contract=listing.contract),
            level=resting.price,
            created=ledger.now,
            ends=ledger.now + timedelta(seconds=answer_s.value),
            part=len(self._parts),
            reserved=resting,
        )
        self._parts.append(part)
        ledger.record(part)

    def _release(self, listing: Subject, owner: str, ref: str) -> None:
        """Once its owner has restated or pulled a quote, size that is refused no longer goes back to it."""
        for waiting in list(self._proposals.waiting.values()):
            reserved, contract = waiting.reserved, waiting.leg.contract
            if (
                reserved
                and contract
                and (contract.key, reserved.owner, reserved.ref) == (listing.key, owner, ref)
            ):
                self._floor.ledger.record(replace(waiting, time=self._floor.ledger.now, reserved=None))

    def _give_back(self, refused: Proposal) -> None:
        reserved, contract = refused.reserved, refused.leg.contract
        if reserved is None or contract is None:
            return
        listing = self._contracts.listing(self._floor.markets[refused.market], contract)
        book, size = listing.book, refused.leg.size
        ladder, other = (book.asks, book.bids) if refused.leg.side == "buy" else (book.bids, book.asks)
        if left := ladder.by_quote.get((reserved.owner, reserved.ref)):
            ladder.remove(left)
            ladder.add(replace(left, size=left.size + size, visible=min(left.show, left.visible + size)))
        elif size >= reserved.minimum and not (other.ranks and other.ranks[0] + reserved.rank <= 0):
            ladder.add(replace(reserved, size=size, visible=min(reserved.show, size)))
        else:
            return
        self._quotes.publish(listing, reserved.owner, reserved.ref, "entered")


def _side(given: RepoSide | None) -> QuoteSide | None:
    return QuoteSide(given.size, given.rate, given.show) if given else None
