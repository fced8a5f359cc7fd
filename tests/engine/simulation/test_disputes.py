"""Bots as parties to cancellations and sanctions, and the operator bot that runs the procedures."""

from collections import Counter
from contextlib import closing
from datetime import date
from decimal import Decimal

import pytest

from engine.model.book import Depth, Order, Quote, Quotes, QuoteSide
from engine.model.cancellation import (
    Cancellation,
    Cancellations,
    PollAnswers,
    ReplyToCancellation,
    RequestCancellation,
)
from engine.model.commitments import MonthJudged, Streak
from engine.model.contract import Contract
from engine.model.desk import Attend
from engine.model.membership import Admit, Application, Decide, Sanctions
from engine.model.reference import Participant
from engine.model.rfq import AcceptRfq, AskedLeg, ExecuteRfq, RequestQuotes
from engine.model.supervision import Audit, Halts, HaltTrading
from engine.model.trades import RepoTrade, Trade
from engine.session import Session
from engine.store.session_file import SessionFile
from tests.engine.simulation.market import audit, demo, fair_trade, overpay, run_for, trades
from tests.support import BOND, OTHER, M


def status_after(session, seconds, trade):
    run_for(session, seconds)
    return session.ask(Cancellation("OPS", trade.id)).status


def cases(session, by="OPS"):
    return session.ask(Cancellations(by))


def test_a_bot_takes_ten_to_thirty_seconds_to_agree_to_a_plain_error():
    session = demo(disputes={"agrees": 1.0})
    trade = overpay(session)
    session.submit(RequestCancellation("ALFA", trade.id))
    assert status_after(session, 9, trade) == "awaiting_reply"
    assert status_after(session, 22, trade) == "cancelled"
    assert audit(session) == []


def test_a_refused_error_is_cancelled_by_a_poll_45_seconds_later():
    session = demo(disputes={"agrees": 0.0, "reply_s": (10, 10)})
    trade = overpay(session)
    session.submit(RequestCancellation("ALFA", trade.id))
    assert status_after(session, 54, trade) == "awaiting_poll"
    assert status_after(session, 2, trade) == "cancelled"
    (entry,) = session.ask(Audit("OPS"))
    assert entry.action == "cancel_poll" and entry.reason
    assert "dealers ACRO/" in entry.details and "AIRO" not in entry.details


def test_no_party_is_polled_under_its_other_code():
    session = demo()
    for firm in (
        Participant(code="ACRP", roles={"prime": "prime"}, same_firm_as="ACRO"),
        Participant(code="FUND", roles={"prime": "third_party_client"}, prime="ACRP"),
    ):
        session.submit(Admit("OPS", Application(firm, "bank", 50 * M, "", True, True)))
    isin = next(iter(session.venue.floor.markets["prime"].listings))
    price = session.ask(Depth("ALFA", "prime", isin)).bids[0][0] + Decimal("0.001")
    session.submit(Quote("ALFA", "prime", isin, ask=QuoteSide(2 * M, price)))

    def polled(buyer):
        (trade,) = trades(session.submit(Order(buyer, "prime", isin, "buy", M, "fak", price)).events)
        return [answer.dealer for answer in session.ask(PollAnswers("OPS", trade.id))]

    assert "ACRO" in polled("EPSI")
    dealers = polled("FUND")
    assert "ACRO" not in dealers and len(dealers) >= 3


def test_a_fair_trade_is_refused_and_stands():
    session = demo(disputes={"agrees": 1.0})
    trade = fair_trade(session)
    session.submit(RequestCancellation("ALFA", trade.id))
    assert status_after(session, 31, trade) == "awaiting_poll"
    assert status_after(session, 46, trade) == "stands"


@pytest.mark.parametrize(("less", "outcome"), [("1.00", "repriced"), ("2.00", "stands")])
def test_only_a_fair_new_price_is_agreed_and_approved(less, outcome):
    session = demo()
    trade = overpay(session, "italy-cash")
    session.submit(RequestCancellation("ALFA", trade.id, price=trade.price - Decimal(less)))
    assert status_after(session, 47, trade) == outcome


def test_the_operator_bot_leaves_everything_to_a_person_at_its_desk():
    session = demo(disputes={"agrees": 0.0}, operator={"sanction_s": 1})
    session.submit(Attend("OPS", "gcm"))
    session.submit(HaltTrading("OPS", "ebm", OTHER, minutes=1))
    trade = overpay(session)
    session.submit(RequestCancellation("ALFA", trade.id))
    assert status_after(session, 150, trade) == "awaiting_poll"
    assert [action for action, _ in audit(session)] == ["halt"]
    session.submit(Attend("OPS"))
    assert status_after(session, 1, trade) == "cancelled"
    assert session.ask(Halts("OPS")) == []


def test_a_halt_is_lifted_at_its_announced_time_and_the_book_fills_at_once():
    session = demo()
    session.submit(HaltTrading("OPS", "ebm", BOND, minutes=1))
    session.submit(HaltTrading("OPS", "ebm", OTHER))
    run_for(session, 59)
    assert len(session.ask(Halts("OPS"))) == 2
    run_for(session, 2)
    assert [halt.isin for halt in session.ask(Halts("OPS"))] == [OTHER]
    assert len(session.ask(Depth("OPS", "ebm", BOND)).bids) >= 3
    assert ("resume", "The announced time has passed.") in audit(session)


def test_a_demotable_maker_is_demoted_and_quotes_there_no_more():
    session = demo()
    failed = Streak(3, noticed=True, demotable=True)
    judged = MonthJudged(
        session.now, "ebm", "ACRO", date(2026, 12, 1), None, None, 13, True, ("IT",), failed, Streak()
    )
    session.venue.ledger.record(judged)
    run_for(session, 90)
    assert [action for action, _ in audit(session)] == ["demote"]
    assert not any(quote.bid or quote.ask for quote in session.ask(Quotes("ACRO", "ebm")))
    assert any(quote.bid for quote in session.ask(Quotes("ACRO", "domestic")))
    assert not session.simulation.refusals


@pytest.mark.parametrize(
    ("market", "leg", "test"),
    [
        ("bondvision", AskedLeg("buy", 5 * M, BOND), "bpv"),
        ("bondvision", AskedLeg("sell", 5 * M, BOND), "bpv"),
        ("gcm", AskedLeg("buy", 50 * M, None, Contract("DEGC", "6M")), "repo"),
        ("gcm", AskedLeg("sell", 50 * M, None, Contract("DEGC", "6M")), "repo"),
    ],
)
def test_a_dealer_that_quoted_a_person_a_wrong_price_asks_to_cancel(market, leg, test):
    session = demo(mistakes={"wrong_rfq_price": 1.0})
    rfq = session.submit(RequestQuotes("GAMA", market, "outright", ("ACRO", "BETU", "LARI"), (leg,))).id
    run_for(session, 8)
    if market == "bondvision":
        session.submit(ExecuteRfq("GAMA", rfq))
    (trade,) = [e for e in session.submit(AcceptRfq("GAMA", rfq)).events if isinstance(e, Trade | RepoTrade)]
    run_for(session, 19)
    assert cases(session, "GAMA") == []
    assert status_after(session, 7, trade) == "awaiting_reply"
    session.submit(ReplyToCancellation("GAMA", trade.id, agree=False))
    assert status_after(session, 47, trade) == "cancelled"
    assert session.ask(Cancellation("GAMA", trade.id)).test == test


def test_bots_that_make_no_mistakes_dispute_nothing():
    session = demo()
    run_for(session, 900)
    assert cases(session) == []


def test_a_busy_desk_is_asked_about_a_wrong_size_once_in_a_while():
    session = demo(mistakes={"wrong_size": 1.0, "wrong_size_gap_s": 120})
    fair_trade(session)
    run_for(session, 30)
    assert cases(session) == []
    session.submit(Attend("ALFA", "ebm"))
    for _ in range(20):
        fair_trade(session)
        run_for(session, 10)
    assert [line.case.reason for line in cases(session, "ALFA")] == ["Wrong size."] * 2


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_a_supervisor_has_a_case_within_a_minute(seed):
    session = demo(seed=seed, mistakes={"fat_finger_every_s": 240})
    session.submit(Attend("OPS", "ebm"))
    run_for(session, 60)
    assert cases(session)


def test_fat_fingers_bring_a_case_every_few_minutes_and_some_halts():
    session = demo(mistakes={"fat_finger_every_s": 120})
    kinds = Counter(type(event).__name__ for event in run_for(session, 1_220))
    assert 8 <= len(cases(session)) <= 14 and kinds["Halt"]
    assert len({line.case.market for line in cases(session)}) >= 2
    assert all(reason for _, reason in audit(session))
    assert not session.simulation.refusals


def test_cases_and_halts_run_the_same_across_a_resume(tmp_path):
    def start(file=None):
        session = demo(file=file, mistakes={"fat_finger_every_s": 30, "wrong_rfq_price": 0.3})
        session.submit(HaltTrading("OPS", "ebm", bond_class="DE", minutes=1))
        return session

    whole, events = start(), []
    with closing(SessionFile(tmp_path / "s")) as file:
        start(file)
    for _ in range(6):
        with closing(SessionFile(tmp_path / "s")) as file:
            events += run_for(Session.resume(file), 30.125)
    assert events == run_for(whole, 180.75)
    assert len(cases(whole)) > 3


def stages(session):
    return {case.id: case.stage for case in session.ask(Sanctions("OPS"))}


def test_a_new_session_has_sanction_cases_at_three_stages_with_time_left():
    session = demo()
    found = session.ask(Sanctions("OPS"))
    assert sorted(case.stage for case in found) == ["appealed", "deciding", "notice"]
    for case in found:
        times = [moment for moment, _ in case.timeline]
        assert times == sorted(times) and times[-1] < session.now < case.deadline


def test_a_bot_answers_its_notice_and_appeals_a_fine():
    session = demo(disputes={"appeals": 1.0})
    by_stage = {stage: case_id for case_id, stage in stages(session).items()}
    session.submit(Decide("OPS", by_stage["deciding"], "fine", 20_000))
    run_for(session, 70)
    assert stages(session)[by_stage["deciding"]] == "appealed"
    assert all(case.answered for case in session.ask(Sanctions("OPS")))


def test_the_operator_bot_takes_sanction_cases_to_their_end():
    session = demo(disputes={"appeals": 1.0, "defend_s": 1}, operator={"sanction_s": 1})
    run_for(session, 250)
    assert sorted(stages(session).values()) == ["final", "final", "notice"]
    assert all(reason for _, reason in audit(session)) and not session.simulation.refusals
