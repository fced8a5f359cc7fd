"""Sharing a BondVision trade among an End User's accounts (BondVision 4.3)."""

from engine.model.negotiation import Share, Split, TradeSplit
from engine.model.refusal import Refusal
from engine.model.trades import Trade
from engine.model.values import cents
from engine.model.wording import listed, size_text
from engine.trading.floor import Floor
from engine.trading.rfq_terms import rfq_rules
from engine.trading.trade_register import TradeRegister


class Splitting:
    def __init__(self, floor: Floor, register: TradeRegister) -> None:
        self._floor = floor
        self._register = register

    def split(self, command: Split) -> None:
        """A later split replaces an earlier one."""
        trade, ledger = self._register.find(command.by, command.trade), self._floor.ledger
        market = self._floor.markets[trade.market]
        if market.rules.click is None or not isinstance(trade, Trade):
            raise market.not_offered("Splitting a trade")
        rule = market.rules.click.splits
        market.require_role(command.by, rfq_rules(market).requesters.value, rule, "split a trade")
        if market.phase == "closed" and trade.time.date() == ledger.now.date():
            end = market.hours_on(ledger.now.date())["closed"]
            message = f"Split Definition ended at {end:%H:%M}, so trade {trade.id} stays as it is."
            raise Refusal("phase", market.rules.hours, message)
        market.require_phase(("open", "split_definition"), "Splits")
        if trade.status != "active" or trade.time.date() != ledger.now.date():
            raise Refusal(
                "state",
                rule,
                "Only an active trade can be split, and only on its own day. Choose one of today's.",
            )
        names, known = [name for name, _ in command.accounts], self._floor.participants[command.by].accounts
        for name, size in command.accounts:
            if known and name not in known:
                raise Refusal("terms", rule, f'You have no account "{name}". Use {listed(known)}.')
            if names.count(name) > 1:
                raise Refusal("terms", rule, f'"{name}" is named twice. Give each account one share.')
            market.listings[trade.isin].sizes.check(size, "A share of ")
        if (total := sum(size for _, size in command.accounts)) != trade.size:
            message = (
                f"The shares add up to {size_text(total)}. "
                f"Make them add up to the trade's {size_text(trade.size)}."
            )
            raise Refusal("terms", rule, message)
        shares = [
            Share(name, size, cents(trade.amount * size / trade.size)) for name, size in command.accounts[:-1]
        ]
        # The last share takes the rounding, so that the amounts add up too.
        shares.append(Share(*command.accounts[-1], trade.amount - sum(share.amount for share in shares)))
        ledger.record(TradeSplit(ledger.now, trade.id, command.by, tuple(shares)))
