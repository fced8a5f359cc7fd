"""The cancellation procedure: ask the counterparty, and failing its agreement run the market's test."""

from datetime import datetime, timedelta
from decimal import Decimal

from msgspec.structs import replace

from engine.model.cancellation import (
    AGREES,
    ASKS,
    IS_SILENT,
    OPEN_CASES,
    REFUSES,
    AmendPrice,
    CancellationRoutes,
    Case,
    CaseStatus,
    EnterPoll,
    Finding,
    ReplyToCancellation,
    RequestCancellation,
    Routes,
    too_late_to_agree,
    too_late_to_ask,
)
from engine.model.refusal import ASSUMPTION, PROTOCOL, Refusal
from engine.model.trades import RepoTrade, Trade
from engine.model.values import OPERATOR, Side
from engine.oversight.corrections import STANDING, Corrections
from engine.oversight.unilateral import UnilateralTests, cancellation_rules
from engine.rulebooks.schema import CancellationRules
from engine.trading.floor import Floor
from engine.trading.trade_register import TradeRegister

_TEST_NAMES = {
    "poll": "a poll of three to five dealers",
    "bv_mid": "the BondVision mid, or failing that a trimmed poll",
    "bpv": "five dealers' prices and the bond's BPV",
    "repo": "a recent trade's rate, or failing that a poll",
}


class Cancellations:
    def __init__(
        self, floor: Floor, register: TradeRegister, tests: UnilateralTests, corrections: Corrections
    ) -> None:
        self._floor = floor
        self._ledger = floor.ledger
        self._register = register
        self._tests = tests
        self._corrections = corrections
        self._cases = floor.ledger.table(Case)
        self.open: dict[int, Case] = {}
        floor.ledger.watch(Case, self._follow)
        floor.ledger.when_due(Case, self._on_due)

    def routes(self, query: CancellationRoutes) -> Routes:
        trade, rules = self._find(query.by, query.trade)
        window = rules.window_s
        ends = trade.time + timedelta(seconds=window.value)
        return Routes(
            ends,
            self._requests_end(trade, rules),
            _TEST_NAMES[rules.test.value],
            window.plain(),
            rules.amendment is not None,
            rules.after_close_s.plain(),
            self._agreement_ends(self.open.get(trade.id), trade, rules),
        )

    def request(self, command: RequestCancellation) -> None:
        (trade, rules), now = self._find(command.by, command.trade), self._ledger.now
        if command.by == OPERATOR:
            raise Refusal("role", rules.window_s, "Only a party to the trade can ask. Wait for its request.")
        earlier = self._cases.get(trade.id)
        if trade.status not in STANDING:
            raise Refusal(
                "state",
                PROTOCOL,
                f"Trade {trade.id} is already {trade.status}. There is nothing to cancel.",
            )
        side: Side = "buy" if command.by == trade.buyer else "sell"
        if earlier and earlier.status == "awaiting_poll" and command.price is None:
            self._require_time_to_agree(earlier, trade, rules)
            self._ask_again(earlier, trade, side)
            return
        awaited = earlier.counterparty if earlier and earlier.status == "awaiting_reply" else None
        if earlier and (command.by, command.price) == (awaited, earlier.price):
            # Both parties have now asked for the same thing.
            self.reply(ReplyToCancellation(command.by, trade.id, True))
            return
        if trade.id in self.open:
            message = f"Trade {trade.id} already has an open case. Follow it on the Cases page."
            raise Refusal("state", PROTOCOL, message)
        if now > (last := self._requests_end(trade, rules)):
            raise too_late_to_ask(last, rules.after_close_s)
        price = None if command.price is None else self._new_price(trade, rules, command.price)
        reply_due = now + timedelta(seconds=rules.reply_s.value)
        start = now if rules.decision_from_request.value or price else trade.time
        case = Case(
            time=now,
            trade=trade.id,
            market=trade.market,
            buyer=trade.buyer,
            seller=trade.seller,
            asked_by=side,
            reason=command.reason,
            status="awaiting_reply",
            requested=now,
            window_ends=trade.time + timedelta(seconds=rules.window_s.value),
            reply_due=reply_due,
            decision_due=max(
                start + timedelta(seconds=rules.decision_s.value)
                if rules.decision_s.value
                else last + (reply_due - now) * 2,
                reply_due,
            ),
            timeline=(
                *(earlier.timeline if earlier else [(trade.time, "The trade is made.")]),
                (now, f"{ASKS[side]} for it to be {f'repriced at {price}' if price else 'cancelled'}."),
            ),
            citation=(rules.amendment if price and rules.amendment else rules.test).plain(),
            price=price,
        )
        if trade.buyer == trade.seller:
            self._decide(case, trade, True, "One Prime is both parties, so both have asked.")
        else:
            self._ledger.record(case)

    def reply(self, command: ReplyToCancellation) -> None:
        case, trade, rules = self._case(command.by, command.trade)
        if command.by != case.counterparty:
            raise Refusal("role", rules.test, "Only the other party to the trade can answer. Wait for it.")
        if not (command.agree and case.status == "awaiting_poll"):
            self._require(case, rules, "awaiting_reply")
        self._require_time_to_agree(case, trade, rules)
        if not command.agree:
            self._without_agreement(case, trade, f"{REFUSES}.")
        elif case.price:
            self._move(case, "awaiting_operator", f"{AGREES}. The operator must still approve.")
        else:
            self._decide(case, trade, True, f"{AGREES}.")

    def poll(self, command: EnterPoll) -> None:
        case, trade, rules = self._case(command.by, command.trade)
        self._require(case, rules, "awaiting_poll")
        self._conclude(case, trade, self._tests.by_poll(case, trade, command), "The dealers have answered.")

    def amend(self, command: AmendPrice) -> None:
        case, trade, rules = self._case(command.by, command.trade)
        self._require(case, rules, "awaiting_operator")
        assert case.price and isinstance(trade, Trade)
        if command.approve:
            self._corrections.reprice(trade, case.price)
            self._move(
                case, "repriced", f"The operator changes the price from {trade.price} to {case.price}."
            )
        else:
            self._decide(case, trade, False, "The operator declines to change the price.")

    def cancel_outright(self, trade: Trade | RepoTrade, why: str) -> None:
        """For the operator's own reasons. Any open case ends with it."""
        self._corrections.cancel(trade)
        if case := self.open.get(trade.id):
            self._move(case, "cancelled", f"The operator cancels the trade: {why}")

    def _find(self, by: str, trade_id: int) -> tuple[Trade | RepoTrade, CancellationRules]:
        trade = self._register.find(by, trade_id)
        return trade, cancellation_rules(self._floor.markets[trade.market])

    def _case(self, by: str, trade_id: int) -> tuple[Case, Trade | RepoTrade, CancellationRules]:
        trade, rules = self._find(by, trade_id)
        if trade.id not in self._cases:
            raise Refusal(
                "state", PROTOCOL, f"Nobody has asked to cancel trade {trade.id}. A request comes first."
            )
        return self._cases[trade.id], trade, rules

    def _require(self, case: Case, rules: CancellationRules, status: CaseStatus) -> None:
        if case.status != status:
            now = (
                case.status.replace("_", " the ") if case.status in OPEN_CASES else f"closed ({case.status})"
            )
            raise Refusal("state", PROTOCOL, f"The case for trade {case.trade} is {now}. See its timeline.")

    def _requests_end(self, trade: Trade | RepoTrade, rules: CancellationRules) -> datetime:
        """Never before the end of the window, which the rulebook states."""
        close = self._floor.markets[trade.market].close_on(trade.time.date())
        return max(
            close + timedelta(seconds=rules.after_close_s.value),
            trade.time + timedelta(seconds=rules.window_s.value),
        )

    def _agreement_ends(
        self, case: Case | None, trade: Trade | RepoTrade, rules: CancellationRules
    ) -> datetime | None:
        """A poll may outlast the close. An agreement may not, where the rulebook ties it to the close."""
        if rules.after_close_s.rule == ASSUMPTION:
            return None
        last = self._requests_end(trade, rules)
        return max(last, case.reply_due) if case else last

    def _require_time_to_agree(self, case: Case, trade: Trade | RepoTrade, rules: CancellationRules) -> None:
        if (last := self._agreement_ends(case, trade, rules)) and self._ledger.now > last:
            raise too_late_to_agree(last, rules.after_close_s)

    def _ask_again(self, case: Case, trade: Trade | RepoTrade, side: Side) -> None:
        """A poll under way bars no agreement, and goes on unless there is one."""
        if side == case.asked_by:
            self._move(case, case.status, f"{ASKS[side]} again. The other party may still agree.")
        else:
            self._decide(case, trade, True, f"{AGREES}.")

    def _new_price(self, trade: Trade | RepoTrade, rules: CancellationRules, price: Decimal) -> Decimal:
        market = self._floor.markets[trade.market]
        if rules.amendment is None or not isinstance(trade, Trade):
            raise market.not_offered("Amending a trade's price")
        if price == trade.price:
            raise Refusal(
                "price",
                PROTOCOL,
                "That is the trade's price already. Give the price it should have had.",
            )
        return market.listings[trade.isin].check_level(price)

    def _without_agreement(self, case: Case, trade: Trade | RepoTrade, what: str) -> None:
        if case.price:
            self._decide(case, trade, False, f"{what} A price is changed only at both parties' request.")
        elif case.requested > case.window_ends:
            self._decide(
                case,
                trade,
                False,
                f"{what} The request came after {case.window_ends:%H:%M:%S}, too late for the test.",
            )
        elif trade.status not in STANDING:
            self._decide(case, trade, True, what)
        elif finding := self._tests.without_poll(case, trade):
            self._conclude(case, trade, finding, what)
        else:
            self._move(
                case, "awaiting_poll", f"{what} The operator polls dealers other than the two parties."
            )

    def _conclude(self, case: Case, trade: Trade | RepoTrade, finding: Finding, what: str) -> None:
        rules, rule = cancellation_rules(self._floor.markets[case.market]), case.citation
        if finding.test == "bv_mid" and rules.factor:
            rule = rules.factor.plain()
        elif finding.assumed:
            rule = rule.as_assumption()
        elif rules.own_loss and isinstance(trade, Trade) and finding.low and finding.high:
            favours_asker = not finding.cancel and not finding.low <= trade.price <= finding.high
            rule = rules.own_loss.plain() if favours_asker else rule
        self._decide(replace(case, finding=finding, citation=rule), trade, finding.cancel, what)

    def _decide(self, case: Case, trade: Trade | RepoTrade, cancel: bool, what: str) -> None:
        if trade.status not in STANDING:
            self._move(case, "cancelled", f"{what} The trade is already {trade.status}.")
            return
        if cancel:
            self._corrections.cancel(trade)
        self._move(
            case,
            "cancelled" if cancel else "stands",
            f"{what} The trade {'is cancelled' if cancel else 'stands'}.",
        )

    def _move(self, case: Case, status: CaseStatus, what: str) -> None:
        now = self._ledger.now
        self._ledger.record(replace(case, time=now, status=status, timeline=(*case.timeline, (now, what))))

    def _on_due(self, case: Case) -> None:
        trade = self._register.find(OPERATOR, case.trade)
        if case.status == "awaiting_reply":
            self._without_agreement(case, trade, f"{IS_SILENT} answered in time.")
        else:
            # The rulebooks set a time for the decision, but do not say what follows if there is none.
            case = replace(case, citation=case.citation.as_assumption())
            self._decide(case, trade, False, "No finding was made by the time the decision was due.")

    def _follow(self, _: Case | None, case: Case) -> None:
        if case.status in OPEN_CASES:
            # By trade, so that a case opened twice has the same place in a resumed session.
            self.open = dict(sorted((self.open | {case.trade: case}).items()))
        else:
            self.open.pop(case.trade, None)
