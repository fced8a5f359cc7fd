"""Where every way of trading ends: a numbered trade, with its parties and its cash (EBM 4.6)."""

from collections.abc import Callable, Iterator
from datetime import date, datetime, timedelta
from decimal import Decimal

from msgspec import Struct

from engine.model.prime import CLIENT
from engine.model.refusal import PROTOCOL, Refusal
from engine.model.repo import InstructionsChosen
from engine.model.trades import InstructionMode, Origin, RepoTrade, Trade
from engine.model.values import OPERATOR, Side
from engine.rulebooks.schema import Figure
from engine.trading.contracts import Contracts, Subject
from engine.trading.floor import Floor
from engine.trading.listing import Listing
from engine.trading.market import Market
from engine.trading.repo_listing import RepoListing

_NO_CLIENTS: tuple[str | None, ...] = None, None


class How(Struct, frozen=True, gc=False):
    """How a trade came about. `cleared` is a wish, heard only on markets where clearing is a choice."""

    origin: Origin
    aggressor: Side | None
    negotiation: int | None = None
    cleared: bool = False
    settlement: date | None = None


class TradeRegister:
    def __init__(
        self, floor: Floor, contracts: Contracts, reference_mid: Callable[[Listing], Decimal | None]
    ) -> None:
        self._floor = floor
        self._ledger = floor.ledger
        self._contracts = contracts
        self._reference_mid = reference_mid  # for the cancellation test
        self.on_trade: list[Callable[[Listing, Trade], None]] = []
        self.before_repo: list[Callable[[RepoListing, RepoTrade], None]] = []  # it is not yet recorded
        # Cash or repo, with the buyer and the seller as they dealt: a Third Party Client, and not its Prime.
        self.on_deal: list[Callable[[Subject, Trade | RepoTrade, str, str], None]] = []

    def find(self, by: str, trade_id: int) -> Trade | RepoTrade:
        trade = self._ledger.table(Trade).get(trade_id) or self._ledger.table(RepoTrade).get(trade_id)
        if trade and by in trade.parties and by not in (trade.buyer, trade.seller):
            rules, prime = self._floor.markets[trade.market].rules, self._floor.participants[by].prime
            raise Refusal(
                "role",
                rules.roles,
                f"Trade {trade_id} is in the name of {prime}, your Prime. Only it can do this.",
            )
        if trade is None or by not in (trade.buyer, trade.seller, OPERATOR):
            raise Refusal(
                "unknown", PROTOCOL, f"You have no trade {trade_id}. Use a number from your trades."
            )
        return trade

    def all(self) -> list[Trade | RepoTrade]:
        return [*self._ledger.table(Trade).values(), *self._ledger.table(RepoTrade).values()]

    def since(self, day: date, market: Market) -> list[Trade | RepoTrade]:
        """Newest first."""
        cash, repo = self._ledger.table(Trade).values(), self._ledger.table(RepoTrade).values()
        newest: Iterator[Trade | RepoTrade] = reversed(repo) if market.rules.repo else reversed(cash)
        found = []
        for trade in newest:
            if trade.time.date() < day:
                break
            if trade.market == market.code:
                found.append(trade)
        return found

    def both_clear(self, subject: Subject, one: str, other: str) -> bool:
        """Whether both firms are CCP members and the CCP takes what they trade."""
        firms = self._floor.participants
        if not (firms[one].ccp and firms[other].ccp):
            return False
        bond = (
            subject.bond
            if isinstance(subject, Listing)
            else self._floor.bonds.get(subject.contract.collateral)
        )
        return bond is None or bond.instrument.ccp_eligible

    def conclude(self, subject: Subject, buyer: str, seller: str, level: Decimal, size: int, how: How) -> int:
        """Returns the trade's id."""
        ledger, automatic = self._ledger, subject.rules.ccp_anonymity.value
        wanted = (automatic or how.cleared) and subject.rules.no_ccp is None
        cleared = wanted and self.both_clear(subject, buyer, seller)
        trade_id, clients = ledger.next_id(Trade), _NO_CLIENTS
        if subject.rules.prime:
            roles, firms = self._floor.markets[subject.market].roles, self._floor.participants
            clients = tuple(firm if roles[firm] == CLIENT else None for firm in (buyer, seller))
            buyer, seller = (
                firms[firm].prime or firm if roles[firm] == CLIENT else firm for firm in (buyer, seller)
            )
        deal = ledger.now, trade_id, subject.market, size, buyer, seller
        if isinstance(subject, RepoListing):
            repo = self._repo(subject, deal, level, how, cleared)
            for note in self.before_repo:
                note(subject, repo)
            ledger.record(repo)
            for watch in self.on_deal:
                watch(subject, repo, buyer, seller)
            return trade_id
        bond, settlement = subject.bond, how.settlement or subject.settlement
        amount = bond.valuation(settlement).amount(level, size)
        mid = subject.mid() if how.negotiation else None
        source = subject.rules.cancellation and subject.rules.cancellation.reference_market
        elsewhere = (
            self._floor.markets[source.value].listings.get(bond.isin) if isinstance(source, Figure) else None
        )
        trade = Trade(
            *deal,
            "active",
            how.origin,
            how.aggressor,
            cleared,
            cleared and automatic,
            bond.currency,
            bond.isin,
            level,
            settlement,
            amount,
            how.negotiation,
            mid,
            self._reference_mid(elsewhere) if elsewhere else None,
            buyer_client=clients[0],
            seller_client=clients[1],
        )
        ledger.record(trade)
        for check in self.on_trade:
            check(subject, trade)
        for watch in self.on_deal:
            watch(subject, trade, clients[0] or buyer, clients[1] or seller)
        return trade_id

    def instructions(self, market: str, firm: str) -> InstructionMode:
        chosen = self._ledger.table(InstructionsChosen).get((market, firm))
        return chosen.mode if chosen else "automatic"

    def _repo(
        self,
        listing: RepoListing,
        deal: tuple[datetime, int, str, int, str, str],
        rate: Decimal,
        how: How,
        cleared: bool,
    ) -> RepoTrade:
        now, _, code, size, buyer, seller = deal
        market = self._floor.markets[code]
        contract, rules = listing.contract, listing.rules.repo
        assert rules
        figures = self._contracts.figures(contract, size, rate)
        # A requester clears through its Agent Member, so it need not be a CCP member itself.
        sponsored = how.cleared and rules.agent_clearing is not None
        cleared = cleared or sponsored
        # Both firms have a standing choice, but it is the requester's that counts (BondVision 5.2).
        requesters = listing.rules.rfq.requesters.value if listing.rules.rfq else ()
        manual = not cleared and any(
            market.roles[firm] in requesters and self.instructions(code, firm) == "manual"
            for firm in (buyer, seller)
        )
        own_hours = self._floor.own_hours(market, contract.collateral, contract.term)
        cut_off = min([market.close_on(now.date()), *(datetime.combine(now, end) for _, end in own_hours)])
        return RepoTrade(
            *deal,
            status="pending" if sponsored else "active",
            origin=how.origin,
            aggressor=how.aggressor,
            cleared=cleared,
            anonymous=cleared and listing.rules.ccp_anonymity.value,
            currency=listing.currency,
            contract=contract,
            rate=rate,
            start=contract.start,
            end=contract.end,
            start_cash=figures.start_cash,
            interest=figures.interest,
            end_cash=figures.end_cash,
            instructions="manual" if manual else "automatic",
            collateral_price=figures.collateral_price,
            forward_price=figures.forward_price,
            coupons=figures.coupons,
            awaiting="agent" if sponsored else None,
            allocate_by=max(min(now + timedelta(seconds=rules.allocation_s.value), cut_off), now)
            if contract.kind == "gc"
            else None,
            negotiation=how.negotiation,
        )
