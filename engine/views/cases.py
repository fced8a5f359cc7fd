"""A cancellation case as a party or the operator sees it. It carries no firm's name."""

from engine.model.cancellation import Case, CaseView
from engine.rulebooks.schema import CancellationRules


def assumed_deadlines(case: Case, rules: CancellationRules) -> tuple[str, ...]:
    # No article times a change of price, or puts a decision off until the reply is due.
    put_off = case.price is not None or case.decision_due == case.reply_due
    assumed = {"reply_due": rules.reply_s.assumed, "decision_due": rules.decision_s.assumed or put_off}
    return tuple(name for name in assumed if assumed[name])


def case_view(viewer: str, case: Case) -> CaseView:
    finding = case.finding
    return CaseView(
        time=case.time,
        trade=case.trade,
        market=case.market,
        asked_by=case.asked_by,
        mine=viewer == case.requester,
        reason=case.reason,
        status=case.status,
        requested=case.requested,
        window_ends=case.window_ends,
        reply_due=case.reply_due,
        decision_due=case.decision_due,
        timeline=case.timeline,
        citation=case.citation,
        price=case.price,
        test=finding.test if finding else None,
        working=finding.working if finding else (),
        low=finding.low if finding else None,
        high=finding.high if finding else None,
    )
