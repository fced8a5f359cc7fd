"""Cancelling many trades at once: after a Major Market Incident (EBM 4.9, 4.10) or a withdrawn auction (EBM 2.1)."""

from collections import Counter
from collections.abc import Iterable
from datetime import datetime

from msgspec.structs import replace

from engine.model.refusal import PROTOCOL, Citation, Refusal
from engine.model.supervision import (
    CancelIncidentTrades,
    DeclareIncident,
    EndIncident,
    Incident,
    MarkTrade,
    WithdrawAuction,
)
from engine.model.trades import RepoTrade, Trade
from engine.model.values import OPERATOR
from engine.model.wording import counted
from engine.oversight.cancellation import Cancellations
from engine.oversight.corrections import STANDING
from engine.oversight.halts import Halts, withdrawn
from engine.trading.floor import Floor
from engine.trading.market import Market
from engine.trading.trade_register import TradeRegister


def to_cancel(incident: Incident, trade: Trade | RepoTrade) -> bool:
    before_end = incident.last_trade is None or trade.id <= incident.last_trade
    inside = incident.since <= trade.time and before_end
    return (
        trade.market == incident.market
        and trade.status in STANDING
        and inside != (trade.id in incident.exceptions)
    )


def _failed_issue(market: Market) -> Citation:
    return market.rules.failed_issue or market.rules.grey_market


class Incidents:
    def __init__(
        self, floor: Floor, register: TradeRegister, halts: Halts, cancellations: Cancellations
    ) -> None:
        self._floor = floor
        self._ledger = floor.ledger
        self._register = register
        self._halts = halts
        self._cancellations = cancellations

    def under_review(self, market: str) -> Incident | None:
        return next(
            (i for i in self._ledger.table(Incident).values() if i.market == market and i.cancelled is None),
            None,
        )

    def declare(self, command: DeclareIncident) -> int:
        market, now = self._floor.market(command.market), self._ledger.now
        rule, since = (
            market.rules.incident,
            datetime.combine(now, command.since, None) if command.since else now,
        )
        if self.under_review(market.code):
            raise Refusal(
                "state", PROTOCOL, f"{market.name} already has an incident under review. Finish that first."
            )
        if since > now:
            raise Refusal("terms", PROTOCOL, f"It is only {now:%H:%M:%S}. Give the time of the first impact.")
        incident = Incident(now, self._ledger.next_id(Incident), market.code, since)
        self._ledger.record(incident)
        why = f"A Major Market Incident began at {since:%H:%M:%S}."
        if "" in market.halts:
            self._ledger.notify_market(market.code, f"{market.name}: {why}", rule)
        else:
            # Not every rulebook that has incidents also lets the operator halt the market.
            power = rule.as_assumption() if market.rules.operator.assumed else rule
            self._halts.impose(market, None, None, "incident", None, power, why)
        return incident.id

    def end(self, command: EndIncident) -> None:
        incident, rule = self._open(command.id)
        market = self._floor.markets[incident.market]
        if incident.until:
            raise Refusal("state", PROTOCOL, "This incident has already ended. Review its trades.")
        now, last_trade = self._ledger.now, self._ledger.next_id(Trade) - 1
        self._ledger.record(replace(incident, time=now, until=now, last_trade=last_trade))
        self._ledger.notify_market(
            market.code,
            f"The incident on {market.name} ended at {now:%H:%M:%S}. Its trades are under review.",
            rule,
        )
        if (halt := market.halts.get("")) and halt.cause == "incident":
            self._halts.lift(halt)

    def mark(self, command: MarkTrade) -> None:
        (incident, rule), trade = self._open(command.id), self._register.find(OPERATOR, command.trade)
        if trade.market != incident.market or trade.status not in STANDING:
            raise Refusal(
                "terms", rule, "Only a standing trade of the incident's market can be marked. Choose another."
            )
        if to_cancel(incident, trade) != command.cancel:
            exceptions = tuple(sorted(set(incident.exceptions) ^ {trade.id}))
            self._ledger.record(replace(incident, time=self._ledger.now, exceptions=exceptions))

    def cancel_trades(self, command: CancelIncidentTrades) -> None:
        incident, rule = self._open(command.id)
        if incident.until is None:
            raise Refusal(
                "state", rule, "The incident has no end yet. End it first, so that its period is known."
            )
        trades = [trade for trade in self._register.all() if to_cancel(incident, trade)]
        rule = self._floor.markets[incident.market].rules.incident_trades or rule
        self._cancel_all(trades, "it was affected by a Major Market Incident.", rule)
        self._ledger.record(replace(incident, time=self._ledger.now, cancelled=len(trades)))

    def withdraw_auction(self, command: WithdrawAuction) -> None:
        bond, today = self._floor.bond(command.isin), self._ledger.now.date()
        markets = [market for market in self._floor.markets.values() if bond.isin in market.listings]
        rule = _failed_issue(markets[0]) if markets else PROTOCOL
        if any(withdrawn(market, bond.isin) for market in markets):
            raise Refusal("state", PROTOCOL, f"The auction of {bond.name} is already withdrawn.")
        if (bond.instrument.issue or today) <= today:
            raise Refusal(
                "state",
                rule.as_assumption() if command.smaller and markets else rule,
                f"{bond.name} has been issued, so it is not in the grey market. Choose one that is.",
            )
        cancelling = [one for one in markets if not command.smaller or one.rules.smaller_issue.value]
        if markets and not cancelling:
            message = f"Trades in {bond.name} are cancelled only if it is not issued at all. They stand."
            raise Refusal("terms", markets[0].rules.smaller_issue, message)
        trades = [one for one in self._register.all() if one.status in STANDING and one.subject == bond.isin]
        fate = "is much smaller than announced" if command.smaller else "is withdrawn"
        for market in cancelling:
            rule = market.rules.smaller_issue if command.smaller else _failed_issue(market)
            own = [trade for trade in trades if trade.market == market.code]
            self._cancel_all(own, f"the auction of {bond.name} {fate}.", rule)
        for market in [] if command.smaller else markets:
            rule = market.rules.withdrawn_bond or _failed_issue(market).as_assumption()
            self._halts.impose(market, bond.isin, None, "auction withdrawn", None, rule, "")

    def _open(self, incident_id: int) -> tuple[Incident, Citation]:
        if (incident := self._ledger.table(Incident).get(incident_id)) is None:
            raise Refusal("unknown", PROTOCOL, f"There is no incident {incident_id}. Declare one first.")
        rule = self._floor.markets[incident.market].rules.incident
        if incident.cancelled is not None:
            raise Refusal("state", PROTOCOL, "This incident's review is over. Nothing more can be changed.")
        return incident, rule

    def _cancel_all(self, trades: Iterable[Trade | RepoTrade], why: str, rule: Citation) -> None:
        counts = Counter[str]()
        for trade in trades:
            self._cancellations.cancel_outright(trade, why)
            # A Prime can be both parties.
            counts.update(list(dict.fromkeys((trade.buyer, trade.seller))))
        for firm, count in counts.items():
            self._ledger.notify(
                firm, f"The operator has cancelled {counted(count, 'trade')} of yours: {why}", rule
            )
