"""Where the bot dealers saw the market when a disputed trade was made."""

from decimal import Decimal

from engine.model.cancellation import PollAnswer
from engine.model.economy import Economy
from engine.model.trades import RepoTrade, Trade
from engine.oversight.unilateral import may_be_polled
from engine.simulation.bots.leg_pricing import LegPricer, on_tick
from engine.simulation.chance import dice
from engine.venue import Venue

_DEALING = ("market_maker", "liquidity_provider", "dealer", "quote_provider")
_TICK = Decimal("0.001")


def poll_answers(
    venue: Venue, economy: Economy, pricer: LegPricer, trade: Trade | RepoTrade
) -> list[PollAnswer]:
    worth, market = pricer.worth_then(trade), venue.floor.markets[trade.market]
    if worth is None or market.rules.cancellation is None:
        return []
    repo = isinstance(trade, RepoTrade)
    answers = []
    for dealer in economy.bots:
        roles = venue.floor.roles_of(dealer)
        if (
            roles.get(market.code) not in _DEALING
            or {trade.buyer, trade.seller}.intersection(venue.floor.codes_of(dealer))
            or not may_be_polled(market, roles)
        ):
            continue
        chance = dice(economy.seed, "poll", trade.id, dealer)
        middle = worth.level + chance.gauss(0, 0.12) * worth.scale
        half = max(chance.uniform(0.3, 0.5) * worth.scale, float(_TICK))
        low, high = on_tick(middle - half, _TICK), on_tick(middle + half, _TICK)
        answers.append(PollAnswer(dealer, *((high, low) if repo else (low, high))))
    return answers[: market.rules.cancellation.max_answers.value]
