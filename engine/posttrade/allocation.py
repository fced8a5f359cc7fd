"""Naming the bonds to deliver in a General Collateral repo (Italy 18)."""

from collections.abc import Container

from msgspec.structs import replace

from engine.bonds.bond import Bond
from engine.bonds.repo import allocated, last_indexed_day
from engine.model.cancellation import Case
from engine.model.refusal import PROTOCOL, Refusal
from engine.model.repo import Allocate, AllocationRules, AllocationTerms, Reveal
from engine.model.trades import RepoTrade
from engine.model.values import rounded
from engine.model.wording import counted, size_text
from engine.posttrade.settlement import last_chance
from engine.rulebooks.schema import RepoRules
from engine.trading.contracts import Contracts, repo_rules
from engine.trading.floor import Floor
from engine.trading.trade_register import TradeRegister

_LARGE_PIECES_ISSUER = "IT", "government"


class Allocation:
    def __init__(self, floor: Floor, contracts: Contracts, register: TradeRegister) -> None:
        self._floor = floor
        self._ledger = floor.ledger
        self._contracts = contracts
        self._register = register
        floor.ledger.when_due(RepoTrade, self._on_due)

    def terms(self, query: AllocationRules) -> AllocationTerms:
        return self._terms(*self._find(query.by, query.trade))

    def allocate(self, command: Allocate) -> None:
        trade, rules = self._find(command.by, command.trade)
        if command.by != trade.seller:
            raise Refusal(
                "role",
                rules.max_pieces,
                "The seller delivers the bonds, so the seller names them. Wait for it.",
            )
        # A market whose rulebook has no article on allocation does not say when it is done either.
        when = rules.allocation_s if rules.max_pieces.assumed else None
        self._floor.markets[trade.market].require_phase(("open",), "Allocations", when)
        if trade.lacks_bonds and (last := last_chance(self._floor, trade)) <= self._ledger.now:
            message = (
                f"Trade {trade.id} failed: its bonds were not named by {last:%H:%M on %d %b}. It is over."
            )
            raise Refusal("state", rules.unallocated, message)
        if not trade.unallocated:
            state = "already allocated" if trade.pieces else trade.status
            raise Refusal("state", rules.pieces, f"Trade {trade.id} is {state}. Nothing more is needed.")
        _check_pieces(trade, rules, self._terms(trade, rules, dict(command.pieces)), command.pieces)
        shares = [(self._contracts.pledged(isin), share) for isin, share in command.pieces]
        collateral, now = allocated(trade.contract, trade.rate, shares, rules.lot.value), self._ledger.now
        self._ledger.record(
            replace(
                trade,
                pieces=command.pieces,
                collateral=tuple(collateral),
                end_cash=sum(piece.end_cash for piece in collateral),
                coupons=tuple(sorted(coupon for piece in collateral for coupon in piece.coupons)),
                allocated=now,
                revised=now,
            )
        )

    def reveal(self, command: Reveal) -> None:
        trade, ledger = self._register.find(command.by, command.trade), self._ledger
        rules, disputed = self._floor.markets[trade.market].rules, trade.id in ledger.table(Case)
        rule = (
            (rules.cancellation.reveal or rules.cancellation.test.as_assumption())
            if disputed and rules.cancellation
            else rules.repo.allocation_s
            if rules.repo
            else PROTOCOL
        )
        if not (trade.anonymous and (disputed or (isinstance(trade, RepoTrade) and trade.overdue))):
            raise Refusal(
                "state",
                rule,
                "Only an anonymous trade that is disputed, or not allocated in time, can be revealed.",
            )
        ledger.record(replace(trade, anonymous=False, revised=ledger.now))
        for firm in (trade.buyer, trade.seller):
            ledger.notify(
                firm,
                f"The operator has named the parties of trade {trade.id}: {trade.seller} sold to {trade.buyer}.",
                rule,
            )

    def _find(self, by: str, trade_id: int) -> tuple[RepoTrade, RepoRules]:
        trade = self._register.find(by, trade_id)
        rules = repo_rules(self._floor.markets[trade.market])
        if not isinstance(trade, RepoTrade) or trade.allocate_by is None:
            raise Refusal(
                "terms",
                rules.max_pieces,
                "Only a General Collateral trade has bonds to name. Choose one of those.",
            )
        return trade, rules

    def eligible(self, trade: RepoTrade) -> list[str]:
        published = repo_rules(self._floor.markets[trade.market]).index_published_day
        index_known = not published or trade.start <= last_indexed_day(
            self._ledger.now.date(), published.value
        )
        return [
            b.isin
            for b in self._basket(trade)
            if b.maturity > trade.end and (b.instrument.issue or trade.start) <= trade.start
            if b.currency == trade.currency and (b.instrument.ccp_eligible or not trade.cleared)
            if index_known or not b.convention.indexed
        ]

    def _basket(self, trade: RepoTrade) -> list[Bond]:
        return [self._floor.bonds[isin] for isin in self._contracts.baskets[trade.contract.collateral].isins]

    def _terms(
        self, trade: RepoTrade, rules: RepoRules, priced: Container[str] | None = None
    ) -> AllocationTerms:
        """Pricing a whole basket is slow, so `priced` may name the bonds whose worth is needed."""
        assert trade.allocate_by
        bonds, eligible = self._basket(trade), self.eligible(trade)
        wanted = (isin for isin in eligible if priced is None or isin in priced)
        worth = {isin: rounded(self._contracts.pledged(isin).worth(trade.start), 8) for isin in wanted}
        table = rules.max_pieces.value
        most = next((count for size, count in table if trade.size <= size), table[-1][1])
        italian = all((b.instrument.country, b.instrument.sector) == _LARGE_PIECES_ISSUER for b in bonds)
        least = rules.large_piece.value if italian and trade.size > rules.large_size.value else 0
        return AllocationTerms(tuple(eligible), most, least, trade.allocate_by, worth, rules.lot.value)

    def _on_due(self, trade: RepoTrade) -> None:
        if trade.lapses:
            self._lapse(trade)
        elif trade.overdue:  # in an older session, which set it no end
            self._ledger.record(replace(trade, lapses=last_chance(self._floor, trade)))
        else:
            self._overdue(trade)

    def _lapse(self, trade: RepoTrade) -> None:
        self._ledger.record(replace(trade, lapsed=True, revised=self._ledger.now))
        message = f"GC trade {trade.id} has failed: its bonds were never named, so no cash or interest moves."
        for firm in (trade.buyer, trade.seller):
            self._ledger.notify(firm, message, repo_rules(self._floor.markets[trade.market]).unallocated)

    def _overdue(self, trade: RepoTrade) -> None:
        self._ledger.record(
            replace(trade, overdue=True, lapses=last_chance(self._floor, trade), revised=self._ledger.now)
        )
        market = self._floor.markets[trade.market]
        when = "now" if market.phase == "open" else "when the market reopens"
        risk = " Even then, the operator may name you to the buyer." if trade.anonymous else ""
        message = f"You have not named the bonds for GC trade {trade.id} in time. Allocate it {when}.{risk}"
        self._ledger.notify(trade.seller, message, repo_rules(market).allocation_s)


def _check_pieces(
    trade: RepoTrade, rules: RepoRules, terms: AllocationTerms, pieces: tuple[tuple[str, int], ...]
) -> None:
    rule, isins, size = rules.pieces, [isin for isin, _ in pieces], size_text(trade.size)
    if len(pieces) > terms.max_pieces:
        message = (
            f"This is {counted(len(pieces), 'bond')}. "
            f"A trade of {size} may be delivered in at most {terms.max_pieces}."
        )
        raise Refusal("terms", rules.max_pieces, message)
    for isin, piece in pieces:
        if isin not in terms.eligible:
            message = (
                f"{isin} is not in {trade.contract.collateral}, "
                "or cannot be delivered for the whole repo. Choose another."
            )
            raise Refusal("terms", rule, message)
        if isins.count(isin) > 1 or piece <= 0:
            raise Refusal("terms", rule, f"Name {isin} once, with a size above zero.")
    if (total := sum(piece for _, piece in pieces)) != trade.size:
        raise Refusal("terms", rule, f"The pieces add up to {size_text(total)}. Make them add up to {size}.")
    if sum(piece < terms.least_piece for _, piece in pieces) > 1:
        large = size_text(rules.large_size.value) + rules.large_size.mark_under(rules.large_piece)
        message = (
            f"In a large trade, which is one over {large}, only one piece may be below "
            f"{size_text(terms.least_piece)}. Join the small ones."
        )
        raise Refusal("terms", rules.large_piece, message)
