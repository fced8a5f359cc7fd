"""The five tests for cancelling a trade against one party's will. Each returns its working."""

from collections.abc import Callable, Sequence
from datetime import datetime
from decimal import ROUND_DOWN, Decimal

from msgspec.structs import replace

from engine.model.cancellation import Finding, Pair, Test
from engine.model.trades import RepoTrade
from engine.model.values import Side, cents, rounded

_TICK = Decimal("0.01")
_PARTY: dict[Side, str] = {"buy": "buyer", "sell": "seller"}


def too_few(test: Test, answers: int, needed: int) -> Finding:
    return Finding(
        test, False, (f"The poll has {answers} of the {needed} answers needed, so there is no fair value.",)
    )


def poll(quotes: Sequence[Pair], price: Decimal, asked_by: Side) -> Finding:
    """EBM 4.10. Of pairs with the same bid, or the same offer, the tighter goes."""
    places = range(len(quotes))
    highest_bid = min(places, key=lambda n: (-quotes[n][0], quotes[n][1]))
    lowest_offer = min(places, key=lambda n: (quotes[n][1], -quotes[n][0]))
    dropped = _reasons([(highest_bid, "highest bid"), (lowest_offer, "lowest offer")])
    kept = [quote for place, quote in enumerate(quotes) if place not in dropped]
    return _limits(
        "poll", _listed(quotes, dropped), [bid for bid, _ in kept], [ask for _, ask in kept], price, asked_by
    )


def trimmed_poll(quotes: Sequence[Pair], price: Decimal, asked_by: Side) -> Finding:
    """Italy 8. Of equals, the first listed goes."""
    bids, asks = [bid for bid, _ in quotes], [ask for _, ask in quotes]
    extremes = [
        (values.index(pick(values)), f"{how} {name}")
        for values, name in ((bids, "bid"), (asks, "offer"))
        for pick, how in _EXTREMES
    ]
    dropped = _reasons(extremes)
    working = _listed(quotes, dropped)
    # Which of two identical quotes goes makes no difference.
    tied = any(
        len({quote for quote in quotes if quote[side] == pick(values)}) > 1
        for side, values in enumerate((bids, asks))
        for pick, _ in _EXTREMES
    )
    if kept := [quote for place, quote in enumerate(quotes) if place not in dropped]:
        bids, asks = [bid for bid, _ in kept], [ask for _, ask in kept]
    else:
        bids, asks = sorted(bids)[1:-1], sorted(asks)[1:-1]
    if tied:
        working.append("Of quotes that share an extreme, the first listed goes (simulator assumption).")
    if not kept:
        working.append(
            "No pair is left, so each side loses its own two extremes instead (simulator assumption)."
        )
    return replace(_limits("trimmed_poll", working, bids, asks, price, asked_by), assumed=tied or not kept)


def bv_mid(
    mid: Decimal, spread: Decimal, days: int, factor: Decimal, price: Decimal, asked_by: Side
) -> Finding:
    """Italy 8."""
    reach = spread * factor / 2
    working = [
        f"The BondVision mid at the time of the trade was {mid}.",
        f"The best spread averaged {spread} over the last {days} days at most; the factor is {factor}.",
        f"Limits: {mid} ± {spread} × {factor} / 2 = {_plain(mid - reach)} and {_plain(mid + reach)}.",
    ]
    return _beyond("bv_mid", working, _plain(mid - reach), _plain(mid + reach), price, asked_by)


def discrepancy_ticks(bpv: Decimal, multiple: int) -> int:
    return int(rounded(bpv * multiple, 0))


def bpv(
    prices: Sequence[Decimal],
    bpv_at: Callable[[Decimal], Decimal],
    multiple: int,
    price: Decimal,
) -> Finding:
    """BondVision 4.8. Distance decides, whoever asks, and a trade exactly at the limit is cancelled."""
    order = sorted(range(len(prices)), key=lambda place: prices[place])
    dropped = _reasons([(order[0], "lowest"), (order[-1], "highest")])
    kept = [prices[place] for place in order[1:-1]]
    fair = sum(kept) / Decimal(len(kept))
    risk = bpv_at(fair)
    ticks = discrepancy_ticks(risk, multiple)
    low, high = (_plain(rounded(fair + way * ticks * _TICK, 6)) for way in (-1, 1))
    cancel = price != fair and abs(price - fair) >= ticks * _TICK
    working = [
        *(f"Dealer {place + 1}: {given}{dropped.get(place, '')}" for place, given in enumerate(prices)),
        f"Fair value: ({' + '.join(map(str, kept))}) / {len(kept)} = {_plain(rounded(fair, 6))}.",
        f"BPV at fair value is {risk}; × {multiple} rounds to {ticks} ticks of {_TICK}.",
        f"Limits: {low} and {high}.",
        f"{price} is {'at or beyond a limit' if cancel else 'within the limits'}. Who asked does not matter.",
    ]
    return Finding("bpv", cancel, tuple(working), low, high)


def repo_by_poll(
    quotes: Sequence[Pair], trade: RepoTrade, asked_by: Side, limit_bp: int, least_loss: int
) -> Finding:
    """Italy 17, BondVision 4.9."""
    name, rates = (
        ("bid", [bid for bid, _ in quotes]) if asked_by == "sell" else ("ask", [ask for _, ask in quotes])
    )
    fair = sum(rates) / Decimal(len(rates))
    average = f"The {_PARTY[asked_by]} asked, so fair value is the average {name} rate: {_plain(rounded(fair, 6))}%."
    return _repo([*_listed(quotes, {}), average], fair, trade, asked_by, limit_bp, least_loss)


def repo_by_trade(
    rate: Decimal, time: datetime, trade: RepoTrade, asked_by: Side, limit_bp: int, least_loss: int
) -> Finding:
    earlier = f"Fair value is the last qualifying trade in this contract: {rate}% at {time:%H:%M:%S}."
    return _repo([earlier], rate, trade, asked_by, limit_bp, least_loss)


def _repo(
    working: list[str], fair: Decimal, trade: RepoTrade, asked_by: Side, limit_bp: int, least_loss: int
) -> Finding:
    # The seller pays the rate, so it loses when the rate is too high.
    against = trade.rate - fair if asked_by == "sell" else fair - trade.rate
    loss = cents(trade.start_cash * against * trade.contract.days / 36_000)
    # Only a market that asks for a loss cares which way the rate is off.
    far = (against if least_loss else abs(against)) * 100 > limit_bp
    costly = not least_loss or loss > least_loss
    working.append(
        f"At {trade.rate}% the trade is {abs(against) * 100:.2f} bp {'against' if against > 0 else 'in favour of'} "
        f"the {_PARTY[asked_by]}: {'over' if far else 'not over'} the {limit_bp} bp needed "
        f"{'against it' if least_loss else 'either way'}."
    )
    if least_loss and against > 0:
        working.append(
            f"Loss: {trade.start_cash:,} × {against:.4f}% × {trade.contract.days}/360 = {loss:,}, "
            f"which is {'over' if costly else 'not over'} {least_loss:,}."
        )
    return Finding("repo", far and costly, tuple(working))


def _limits(
    test: Test,
    working: list[str],
    bids: Sequence[Decimal],
    asks: Sequence[Decimal],
    price: Decimal,
    asked_by: Side,
) -> Finding:
    fair = []
    for name, values in (("bid", bids), ("offer", asks)):
        cut = (sum(values) / Decimal(len(values))).quantize(Decimal("0.001"), ROUND_DOWN)
        fair.append(rounded(cut, 2))
        working.append(
            f"Average {name}: ({' + '.join(map(str, values))}) / {len(values)} = "
            f"{cut}{'…' * (cut * len(values) != sum(values))}, rounded to {fair[-1]}."
        )
    spread = fair[1] - fair[0]
    low, high = fair[0] - spread / 2, fair[1] + spread / 2
    working.append(f"The spread is {spread}. Half of it outside each side gives limits of {low} and {high}.")
    return _beyond(test, working, low, high, price, asked_by)


def _beyond(
    test: Test, working: list[str], low: Decimal, high: Decimal, price: Decimal, asked_by: Side
) -> Finding:
    cancel, needed = (price > high, f"above {high}") if asked_by == "buy" else (price < low, f"below {low}")
    return Finding(test, cancel, (*working, _verdict(asked_by, price, cancel, needed)), low, high)


def _verdict(asked_by: Side, price: Decimal, cancel: bool, needed: str) -> str:
    return f"The {_PARTY[asked_by]} asked, and {price} is {'' if cancel else 'not '}{needed}."


def _reasons(drops: Sequence[tuple[int, str]]) -> dict[int, str]:
    return {
        place: f"  dropped: {' and '.join(why for other, why in drops if other == place)}"
        for place, _ in drops
    }


def _listed(quotes: Sequence[Pair], dropped: dict[int, str]) -> list[str]:
    return [
        f"Dealer {place + 1}: {bid} / {ask}{dropped.get(place, '')}"
        for place, (bid, ask) in enumerate(quotes)
    ]


def _plain(value: Decimal) -> Decimal:
    return value.normalize() + 0


_EXTREMES: tuple[tuple[Callable[[list[Decimal]], Decimal], str], ...] = (max, "highest"), (min, "lowest")
