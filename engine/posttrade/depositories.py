"""Where each firm settles, on a market that names its settlement institutions (Prime Annex D)."""

from collections import defaultdict

from engine.model.prime import CLIENT
from engine.model.refusal import Refusal
from engine.model.settlement import ChooseDepository, Depositories, DepositoryChoice, DepositoryChosen
from engine.model.trades import Trade
from engine.model.wording import listed
from engine.rulebooks.schema import Figure
from engine.trading.floor import Floor
from engine.trading.market import Market


class DepositoryChoices:
    def __init__(self, floor: Floor) -> None:
        self._floor = floor
        self._chosen = defaultdict[tuple[str, str], list[DepositoryChosen]](list)
        floor.ledger.watch(DepositoryChosen, lambda _, one: self._chosen[one.market, one.firm].append(one))

    def choose(self, command: ChooseDepository) -> None:
        market, ledger = self._floor.market(command.market), self._floor.ledger
        offered = self._offered(market, command.by)
        if command.depository not in offered.value:
            raise Refusal("terms", offered, f"{market.name} settles at {listed(offered.value)}. Choose one.")
        number, next_trade = ledger.next_id(DepositoryChosen), ledger.next_id(Trade)
        ledger.record(
            DepositoryChosen(ledger.now, number, market.code, command.by, command.depository, next_trade)
        )
        ledger.notify(
            command.by, f"Your new trades on {market.name} settle at {command.depository}.", offered
        )

    def choices(self, query: Depositories) -> DepositoryChoice:
        market = self._floor.market(query.market)
        offered = self._offered(market, query.by).value
        return DepositoryChoice(offered, self.of(market, query.by, self._floor.ledger.next_id(Trade)) or "")

    def of(self, market: Market, firm: str, trade: int) -> str | None:
        """The firm's choice when the trade was made, or else the market's first."""
        if not (offered := market.rules.settlement.depositories):
            return None
        made = [one for one in self._chosen[market.code, firm] if one.from_trade <= trade]
        return made[-1].depository if made else offered.value[0]

    def _offered(self, market: Market, by: str) -> Figure[tuple[str, ...]]:
        if (offered := market.rules.settlement.depositories) is None:
            raise market.not_offered("A choice of settlement institution")
        settlers = [role for role in market.rules.roles.value if role != CLIENT]
        market.require_role(by, settlers, market.rules.roles, "choose where trades settle")
        return offered
