"""Prices that bind nobody (Inventory Quotes, Dealer Pages, repo Indicative Quotes), and clicks on the first."""

from collections import defaultdict
from collections.abc import Callable, Hashable
from datetime import timedelta

from msgspec.structs import replace

from engine.model.negotiation import (
    Click,
    Indication,
    IndicationKind,
    Proposal,
    RateSide,
    ShowIndicative,
    ShowInventory,
    ShownSide,
    ShowPage,
)
from engine.model.refusal import PROTOCOL, Citation, Refusal
from engine.model.rfq import Leg
from engine.model.values import OPERATOR
from engine.model.wording import size_text
from engine.rulebooks.schema import ClickRules
from engine.trading.contracts import Contracts, Subject, repo_rules
from engine.trading.floor import Floor
from engine.trading.market import Market
from engine.trading.rfq_terms import rfq_rules


def click_rules(market: Market) -> ClickRules:
    if market.rules.click is None:
        raise market.not_traded_by("Click to Trade")
    return market.rules.click


def may_see(viewer: str, shown: Indication) -> bool:
    return viewer in (shown.dealer, OPERATOR) or (
        not shown.private and (shown.to is None or viewer in shown.to)
    )


class Indications:
    def __init__(self, floor: Floor, contracts: Contracts) -> None:
        self._floor = floor
        self._ledger = floor.ledger
        self._contracts = contracts
        self.live: defaultdict[str, dict[Hashable, Indication]] = defaultdict(dict)  # by market
        self.by_subject: defaultdict[tuple[str, str], dict[Hashable, Indication]] = defaultdict(dict)
        floor.ledger.watch(Indication, self._follow)
        floor.on_phase.append(self._on_phase)

    def show(self, command: ShowInventory) -> None:
        market = self._floor.market(command.market)
        rules, rfq = click_rules(market), rfq_rules(market)
        kind: IndicationKind = "page" if isinstance(command, ShowPage) else "inventory"
        citation = rules.dealer_page if kind == "page" else rules.inventory
        self._admit(market, command.by, citation)
        listing = market.tradable(command.isin)
        if (command.bid or command.ask) and not command.to:
            raise Refusal(
                "terms", citation, "These prices go only to the End Users that you choose. Name at least one."
            )
        for client in command.to:
            if market.roles.get(client) not in rfq.requesters.value:
                self._floor.participant(client)
                raise Refusal(
                    "terms", citation, f"{client} is not an End User on {market.name}. Leave it out."
                )
        bid, ask = (_checked(listing, side) for side in (command.bid, command.ask))
        if bid and ask and bid.price >= ask.price:
            message = f"Your bid of {bid.price} is not below your ask of {ask.price}. Lower the bid or raise the ask."
            raise Refusal("price", rfq.own_spread, message)
        to = tuple(dict.fromkeys(command.to))
        self._put(
            market, Indication(self._ledger.now, market.code, kind, command.by, to, bid, ask, listing.isin)
        )

    def show_rates(self, command: ShowIndicative) -> None:
        market = self._floor.market(command.market)
        if (citation := repo_rules(market).indicative) is None:
            raise market.not_offered("An Indicative Quote")
        self._admit(market, command.by, citation)
        listing = self._contracts.listing(market, self._contracts.resolve(market, command.contract))
        market.require_no_halt(listing.contract.collateral)
        bid, ask = (_checked(listing, _as_shown(side)) for side in (command.bid, command.ask))
        if bid and ask and bid.price <= ask.price:
            message = f"Your bid of {bid.price} lends cash, so it must be above your ask of {ask.price}."
            raise Refusal("price", rfq_rules(market).own_spread, message)
        now = self._ledger.now
        self._put(
            market,
            Indication(now, market.code, "indicative", command.by, None, bid, ask, None, listing.contract),
        )

    def click(self, command: Click) -> int:
        market, by, dealer = self._floor.market(command.market), command.by, command.dealer
        rules, now = click_rules(market), self._ledger.now
        market.require_role(by, rfq_rules(market).requesters.value, rules.inventory, "click to trade")
        market.require_phase(("open",), "Executable Orders")
        listing = market.tradable(command.isin)
        shown = self.live[market.code].get((market.code, "inventory", dealer, listing.isin))
        side = shown and may_see(by, shown) and (shown.ask if command.side == "buy" else shown.bid)
        if not isinstance(side, ShownSide):
            wanted = "offer" if command.side == "buy" else "bid"
            message = f"{dealer} shows you no inventory {wanted} in {listing.name}. Send an RFQ instead."
            raise Refusal("unknown", rules.inventory, message)
        if command.price != side.price:
            message = (
                f"{dealer}'s price is now {side.price}, not {command.price:f}. Click again at that price."
            )
            raise Refusal("price", rules.inventory, message)
        listing.sizes.check(command.size)
        least, most = side.min_size or listing.sizes.minimum, side.max_size or listing.sizes.maximum
        if not least <= command.size <= most:
            message = f"{dealer} shows this for {size_text(least)} to {size_text(most)}. Enter a size in that range."
            raise Refusal("size", rules.inventory, message)
        leg, order_id = (
            Leg(command.side, command.size, listing.isin, None, listing.settlement),
            self._ledger.next_id(Proposal),
        )
        ends = now + timedelta(seconds=rules.answer_s.value)
        self._ledger.record(
            Proposal(now, order_id, market.code, "click", "waiting", by, dealer, leg, side.price, now, ends)
        )
        return order_id

    def delete(self, market: Market, affected: Callable[[Indication], object]) -> None:
        for shown in self._in_order(market):
            if affected(shown):
                self._ledger.record(replace(shown, time=self._ledger.now, bid=None, ask=None))

    def hide_from(self, market: Market, firm: str) -> None:
        """These prices are for End Users, so one that becomes a Dealer must not go on seeing its rivals'."""
        for shown in self._in_order(market):
            if shown.to and firm in shown.to:
                others = tuple(client for client in shown.to if client != firm)
                left = replace(shown, to=others) if others else replace(shown, bid=None, ask=None)
                self._ledger.record(replace(left, time=self._ledger.now))

    def _in_order(self, market: Market) -> list[Indication]:
        """Not as they came, which a resumed session does not know."""
        return sorted(self.live[market.code].values(), key=lambda one: (one.subject, one.kind, one.dealer))

    def _admit(self, market: Market, by: str, citation: Citation) -> None:
        market.require_role(by, rfq_rules(market).responders.value, citation, "show prices")
        market.require_phase(("pre_market", "open"), "Prices")

    def _put(self, market: Market, shown: Indication) -> None:
        if not (shown.bid or shown.ask):
            if (old := self.live[market.code].get(shown.key)) is None:
                raise Refusal("unknown", PROTOCOL, "You show no such price, so there is nothing to delete.")
            shown = replace(shown, to=old.to)
        self._ledger.record(replace(shown, private=True) if market.phase == "pre_market" else shown)

    def _on_phase(self, market: Market) -> None:
        if market.phase == "open":
            for shown in self._in_order(market):
                self._ledger.record(replace(shown, time=self._ledger.now, private=False))
        elif market.just_closed:
            self.delete(market, lambda _: True)

    def _follow(self, _: Indication | None, shown: Indication) -> None:
        key, same_subject = shown.key, self.by_subject[shown.market, shown.subject]
        for index in (self.live[shown.market], same_subject):
            if shown.bid or shown.ask:
                index[key] = shown
            else:
                index.pop(key, None)
        if shown.isin:
            mids = [
                (s.bid.price + s.ask.price) / 2
                for s in same_subject.values()
                if s.bid and s.ask and not s.private
            ]
            self._floor.markets[shown.market].listings[shown.isin].set_dealers_mids(mids)


def _as_shown(side: RateSide | None) -> ShownSide | None:
    return ShownSide(side.rate, None, side.size) if side else None


def _checked(subject: Subject, side: ShownSide | None) -> ShownSide | None:
    if side is None:
        return None
    for size in (side.min_size, side.max_size):
        if size is not None:
            subject.sizes.check(size)
    if side.min_size and side.max_size and side.min_size > side.max_size:
        raise Refusal("size", PROTOCOL, "The smallest size is above the largest. Swap them.")
    return ShownSide(subject.check_level(side.price), side.min_size, side.max_size)
