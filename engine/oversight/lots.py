"""Changing the minimum size and the increment, with notice (EBM 2.2, Domestic 2.2, Prime 13)."""

from msgspec.structs import replace

from engine.bonds.calendar import TARGET
from engine.model.refusal import Refusal
from engine.model.supervision import ChangeSizes, SizesChanged
from engine.model.values import OPERATOR
from engine.model.wording import counted, size_text
from engine.trading.floor import Floor
from engine.trading.market import Market


class Lots:
    def __init__(self, floor: Floor) -> None:
        self._floor = floor
        self._ledger = floor.ledger
        floor.ledger.watch(SizesChanged, self._follow)
        floor.ledger.when_due(SizesChanged, self._take_effect)
        floor.on_day.append(self._prompt_review)

    def change(self, command: ChangeSizes) -> None:
        market, now = self._floor.market(command.market), self._ledger.now
        notice, most = market.rules.size_notice_days, market.rules.max_size
        if market.rules.repo:
            raise market.not_offered("A change of sizes")
        name = market.listing(command.isin).name if command.isin is not None else "Every bond"
        if not (0 < command.min_size <= most.value and 0 < command.increment <= most.value):
            raise Refusal("size", most, f"Give a minimum and an increment from 1 to {size_text(most.value)}.")
        isins = (command.isin,) if command.isin else tuple(market.listings)
        _check_floors(market, isins, command)
        same_minimum = all(market.listings[isin].sizes.minimum == command.min_size for isin in isins)
        # Prime 13 asks for notice of a new minimum, and knows no increment.
        rule = notice.as_assumption() if same_minimum and market.rules.increment.assumed else notice
        earliest = TARGET.add(now.date(), notice.value)
        if (on := command.on or earliest) < earliest:
            days = counted(notice.value, "trading day")
            message = f"New sizes take {days} of notice. Give {earliest:%d %b %Y} or later."
            raise Refusal("terms", rule, message)
        number = self._ledger.next_id(SizesChanged)
        self._ledger.record(
            SizesChanged(now, number, market.code, isins, command.min_size, command.increment, on)
        )
        sizes = f"{size_text(command.min_size)}, in steps of {size_text(command.increment)}"
        self._ledger.notify(
            None, f"{name} on {market.name}: from {on:%d %b %Y} the minimum is {sizes}.", rule
        )

    def _take_effect(self, change: SizesChanged) -> None:
        # At midnight, when nothing rests that the new sizes could strand.
        self._ledger.record(replace(change, time=self._ledger.now, in_force=True))

    def _follow(self, _: SizesChanged | None, change: SizesChanged) -> None:
        market = self._floor.markets[change.market]
        for isin in change.isins if change.in_force else ():
            market.listings[isin].set_sizes(change)

    def _prompt_review(self) -> None:
        today = self._ledger.now.date()
        for market in self._floor.markets.values() if today == TARGET.following(today.replace(day=1)) else ():
            if rule := market.rules.membership and market.rules.membership.monthly_review:
                message = f"The monthly review of the bonds on {market.name} is due. Halt any that no longer qualify."
                self._ledger.notify(OPERATOR, message, rule)


def _check_floors(market: Market, isins: tuple[str, ...], change: ChangeSizes) -> None:
    if (least := market.rules.least_min_size) and change.min_size < least.value:
        raise Refusal("size", least, f"The minimum here is {size_text(least.value)} or more. Raise it.")
    segments = (market.listings[isin].segment for isin in isins)
    bound = not all(segment and segment.increment for segment in segments)
    if bound and (least := market.rules.least_increment) and change.increment < least.value:
        raise Refusal("size", least, f"The increment here is {size_text(least.value)} or more. Raise it.")
