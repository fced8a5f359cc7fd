"""The order books in repo contracts (Italy 16). Outside the CCP, a match only proposes a trade."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from decimal import Decimal

from msgspec.structs import replace

from engine.model.book import QuoteSide, QuoteStatus, Resting
from engine.model.negotiation import Proposal
from engine.model.repo import RepoOrder, RepoQuote, RepoSide, RepoWithdraw
from engine.model.rfq import Leg
from engine.model.trades import Origin, RepoTrade
from engine.model.values import Side
from engine.model.wording import size_text
from engine.rulebooks.schema import BookRules
from engine.trading.book import Match, Reach
from engine.trading.book_access import book_rules
from engine.trading.clients import Clients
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
        clients: Clients,
        contracts: Contracts,
        proposals: Proposals,
    ) -> None:
        super().__init__(floor, quotes, register, clients)
        self._contracts = contracts
        self._proposals = proposals
        self._parts: list[Proposal] = []  # of the order being matched
        proposals.on_untraded.append(self._undo_match)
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
        status = self._quote(
            market, listing, command.by, command.ref, _side(command.bid), _side(command.ask), bilateral
        )
        self._quotes.publish(listing, command.by, command.ref, status)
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

    def _uncross(self, listing: Subject, rules: BookRules) -> None:
        """A contract whose own hours start later may not trade yet, and may not stay crossed either."""
        market = self._floor.markets[listing.market]
        if self._floor.in_own_hours(market, Leg("buy", 0, contract=listing.contract)):
            super()._uncross(listing, rules)
            return
        while pair := listing.book.crossed(lambda bid: self._reach(listing, bid.owner, bid.bilateral)):
            later = max(pair, key=lambda side: side.entered)
            self._quotes.withdraw(listing, later.owner, later.ref, "withdrawn")
            message = (
                f"{listing.name}: your quote at {later.price} was withdrawn, "
                "as it crossed an earlier one outside this contract's own hours."
            )
            self._floor.ledger.notify(later.owner, message, rules.opening)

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
        for waiting in self._proposals.reserving(listing, owner, ref):
            self._floor.ledger.record(replace(waiting, time=self._floor.ledger.now, reserved=None))

    def _undo_match(self, failed: Proposal) -> None:
        if failed.kind != "repo_order" or failed.leg.contract is None:
            return
        listing = self._contracts.listing(self._floor.markets[failed.market], failed.leg.contract)
        if failed.reserved:
            self._give_back(listing, failed.reserved, failed.leg)
        # The sender may have matched with a crossing quote, which acts as an order and reserves nothing.
        for (key, ref), state in list(self._quotes.of(failed.market, failed.sender).items()):
            matched = (key, state.time, state.status) == (listing.key, failed.created, "traded")
            if matched and not self._dealt(listing, failed.sender, failed.created):
                status: QuoteStatus = "entered" if state.bid or state.ask else "withdrawn"
                self._quotes.publish(listing, failed.sender, ref, status)
                self._tell_dropped(listing, failed.sender, failed.leg.size, "it acted as an order")

    def _give_back(self, listing: RepoListing, reserved: Resting, leg: Leg) -> None:
        book, size, owner = listing.book, leg.size, reserved.owner
        ladder, other = (book.asks, book.bids) if leg.side == "buy" else (book.bids, book.asks)
        facing, cause = other.first(self._reach(listing, owner, reserved.bilateral)), ""
        if left := ladder.by_quote.get((owner, reserved.ref)):
            visible = min(left.show, left.visible + size)
            ladder.change(left, replace(left, size=left.size + size, visible=visible))
        elif size < reserved.minimum:
            cause = f"it is below the {size_text(reserved.minimum)} minimum"
        elif facing and facing.rank + reserved.rank <= 0:
            cause = f"it would now cross a quote at {facing.price}"
        else:
            ladder.add(replace(reserved, size=size, visible=min(reserved.show, size)))
        rests = any((owner, reserved.ref) in side.by_quote for side in (ladder, other))
        self._quotes.publish(listing, owner, reserved.ref, "entered" if rests else "withdrawn")
        if cause:
            self._tell_dropped(listing, owner, size, cause)

    def _dealt(self, listing: RepoListing, firm: str, moment: datetime) -> bool:
        """Whether any match that the firm made at that moment has traded, or still may."""
        proposed = any(
            (p.created, p.leg.contract) == (moment, listing.contract)
            and firm in (p.sender, p.receiver)
            and p.state in ("waiting", "accepted")
            for p in self._floor.ledger.table(Proposal).values()
        )
        return proposed or any(
            (t.time, t.contract) == (moment, listing.contract) and firm in (t.buyer, t.seller)
            for t in self._floor.ledger.table(RepoTrade).values()
        )

    def _tell_dropped(self, listing: RepoListing, owner: str, size: int, cause: str) -> None:
        message = (
            f"{listing.name}: {size_text(size)} of your quote did not trade, "
            f"and is not back in the book, as {cause}."
        )
        rules = repo_rules(self._floor.markets[listing.market])
        self._floor.ledger.notify(owner, message, rules.reserved_size)


def _side(given: RepoSide | None) -> QuoteSide | None:
    return QuoteSide(given.size, given.rate, given.show) if given else None
