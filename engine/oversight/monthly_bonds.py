"""Which bonds each Market Maker must quote for a month, and which count as liquid (Italy 10)."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from datetime import date, timedelta
from itertools import permutations, product
from zlib import crc32

from engine.bonds.bond import Bond
from engine.rulebooks.schema import AllocationRules

Baskets = dict[str, list[str]]


def liquid_bonds(bonds: Sequence[Bond], spreads: Mapping[str, float]) -> list[str]:
    """The tighter half of each category. With no history for a category, its reference data decide."""
    liquid = []
    for kind in dict.fromkeys(bond.instrument.kind for bond in bonds):
        category = [bond for bond in bonds if bond.instrument.kind == kind]
        if known := sorted(
            (bond.isin for bond in category if bond.isin in spreads), key=lambda isin: spreads[isin]
        ):
            liquid += known[: len(known) // 2]
        else:
            liquid += [bond.isin for bond in category if bond.instrument.liquid]
    return liquid


def allocate(
    rules: AllocationRules,
    month: date,
    bonds: Sequence[Bond],
    liquid: Collection[str],
    makers: Sequence[str],
    before: Mapping[str, Sequence[str]],
) -> dict[str, tuple[str, ...]]:
    soonest = month + timedelta(days=rules.min_days_left.value)
    eligible = sorted(
        (
            b
            for b in bonds
            if b.instrument.country == "IT" and b.instrument.kind != "fixed"  # the five categories
            if b.maturity >= soonest and (b.instrument.issue or date.min) < month
        ),
        key=lambda b: (b.maturity, b.isin),
    )
    linkers, others = (
        [b.isin for b in eligible if b.convention.indexed == indexed] for indexed in (True, False)
    )
    # No more than half of a short list, or next month could not be made of different bonds.
    linker_count = min(rules.linkers.value, (len(linkers) + 1) // 2)
    baskets: Baskets = {maker: [] for maker in makers}
    for pool, count in (
        (linkers, linker_count),
        (others, min(rules.bonds.value - linker_count, (len(others) + 1) // 2)),
    ):
        holders = Counter[str]()
        for maker in sorted(makers, key=lambda maker: crc32(f"{month}{maker}".encode())):
            free = [isin for isin in pool if isin not in before.get(maker, ())]
            for stretch in _stretches(free, count):
                # The least held bond of each stretch of the curve; of equals, whichever balances liquidity.
                basket = baskets[maker]
                wants_liquid = 2 * sum(isin in liquid for isin in basket) <= len(basket)
                choice = min(stretch, key=lambda isin: (holders[isin], (isin in liquid) != wants_liquid))
                basket.append(choice)
                holders[choice] += 1
        _cover(pool, baskets, holders, before, rules.min_holders.value)
        _balance(pool, baskets, liquid, before)
    categories = {b.isin: b.instrument.kind for b in eligible if not b.convention.indexed}
    for maker, category in product(baskets, dict.fromkeys(categories.values())):
        _give_category(maker, category, categories, baskets, liquid, before, rules.min_holders.value)
    order = {bond.isin: place for place, bond in enumerate(eligible)}
    return {maker: tuple(sorted(basket, key=order.__getitem__)) for maker, basket in baskets.items()}


def _stretches(isins: Sequence[str], count: int) -> list[Sequence[str]]:
    count = min(count, len(isins))
    return [isins[len(isins) * part // count : len(isins) * (part + 1) // count] for part in range(count)]


def _cover(
    pool: Sequence[str],
    baskets: Baskets,
    holders: Counter[str],
    before: Mapping[str, Sequence[str]],
    least: int,
) -> None:
    """Swaps bonds for near neighbours until each has enough holders, and leaves enough free for next month."""
    place, most = {isin: number for number, isin in enumerate(pool)}, max(len(baskets) - least, least)
    while True:
        swaps = [
            (abs(place[given] - place[taken]), maker, given, taken)
            for odd in pool
            if not least <= holders[odd] <= most
            for other in pool
            for given, taken in [(other, odd) if holders[odd] < least else (odd, other)]
            if holders[given] > least and holders[taken] < most and holders[given] > holders[taken] + 1
            for maker, basket in baskets.items()
            if given in basket and taken not in basket and taken not in before.get(maker, ())
        ]
        if not swaps:
            return
        _, maker, given, taken = min(swaps)
        baskets[maker][baskets[maker].index(given)] = taken
        holders.update({given: -1, taken: 1})


def _balance(
    pool: Sequence[str], baskets: Baskets, liquid: Collection[str], before: Mapping[str, Sequence[str]]
) -> None:
    """Exchanges near neighbours between firms until their numbers of liquid bonds are level."""
    place = {isin: number for number, isin in enumerate(pool)}

    def movable(giver: str, taker: str, is_liquid: bool) -> list[str]:
        barred = {*baskets[taker], *before.get(taker, ())}
        return [i for i in baskets[giver] if i in place and (i in liquid) == is_liquid and i not in barred]

    while True:
        counts = {maker: sum(isin in liquid for isin in basket) for maker, basket in baskets.items()}
        uneven = [(rich, poor) for rich, poor in permutations(baskets, 2) if counts[rich] > counts[poor] + 1]
        for rich, poor in sorted(uneven, key=lambda pair: counts[pair[1]] - counts[pair[0]]):
            if swaps := list(product(movable(rich, poor, True), movable(poor, rich, False))):
                break
        else:
            return
        given, taken = min(swaps, key=lambda swap: abs(place[swap[0]] - place[swap[1]]))
        baskets[rich][baskets[rich].index(given)] = taken
        baskets[poor][baskets[poor].index(taken)] = given


def _give_category(
    maker: str,
    category: str,
    categories: Mapping[str, str],
    baskets: Baskets,
    liquid: Collection[str],
    before: Mapping[str, Sequence[str]],
    least: int,
) -> None:
    """Mends a basket with no bond of a category: from a firm that has several, or else from the list."""

    def spare(firm: str) -> list[str]:
        counts = Counter(categories.get(isin) for isin in baskets[firm])
        return [isin for isin in baskets[firm] if isin in categories and counts[categories[isin]] > 1]

    basket = baskets[maker]
    if any(categories.get(isin) == category for isin in basket):
        return
    wanted = [i for i, its in categories.items() if its == category and i not in before.get(maker, ())]
    holders = Counter(isin for one in baskets.values() for isin in one)
    swaps: list[tuple[str, str, str | None]] = [
        (given, taken, other)
        for other in baskets
        for given, taken in product(spare(maker), (isin for isin in spare(other) if isin in wanted))
        if given not in baskets[other] and given not in before.get(other, ())
    ] or [
        (given, taken, None)
        for given, taken in product(spare(maker), wanted)
        if holders[given] > least and holders[taken] < len(baskets) - least
    ]
    if not swaps:
        return
    place = {isin: number for number, isin in enumerate(categories)}
    given, taken, giver = min(
        swaps,
        key=lambda swap: ((swap[0] in liquid) != (swap[1] in liquid), abs(place[swap[0]] - place[swap[1]])),
    )
    basket[basket.index(given)] = taken
    if giver:
        baskets[giver][baskets[giver].index(taken)] = given
