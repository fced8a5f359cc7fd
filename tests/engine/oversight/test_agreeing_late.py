"""A poll may outlast the close, but a bilateral cancellation may not (BondVision 4.8, 4.9; EBM 4.10)."""

import pytest

from tests.engine.oversight.helpers import ask_and_answer, gcm_trade, repo_trade, rfq_trade, statuses

AGREEING = [{"op": "cancel_reply", "agree": True}, {"op": "cancel_request"}]


def disputed_at_the_close(venue, market):
    if market == "gcm":
        trade = gcm_trade(venue.at("18:44:00"), "2")
    elif market == "bondvision":
        trade = rfq_trade(venue.at("18:44:00"), "101")
    elif market == "italy-repo":
        trade = repo_trade(venue.at("18:44:00"), "2", 10)
    else:
        last_minute = "17:59:00" if market == "prime" else "17:29:00"
        trade = venue.at(last_minute).trade("MM2", "MM1", "101.00", 5, market=market)
    ask_and_answer(venue, trade, "buyer", False)
    return trade


@pytest.mark.parametrize("step", AGREEING)
@pytest.mark.parametrize(
    ("market", "minute", "rule"),
    [
        ("bondvision", "19:00", "BondVision 4.8"),
        ("gcm", "19:00", "BondVision 4.9"),
        ("ebm", "17:45", "EBM 4.10"),
        ("domestic", "17:45", "Domestic 4.9"),
        ("prime", "18:15", "Prime Annex H"),
        ("italy-cash", "17:45", "Italy 8"),
    ],
)
def test_agreement_ends_just_after_the_close(venue, market, minute, rule, step):
    trade = disputed_at_the_close(venue, market)
    late = venue.at(f"{minute}:01").send(by=trade["seller"], trade=trade["id"], **step)
    assert late.refusal == ("phase", rule, True) and statuses(venue) == ["active"]


@pytest.mark.parametrize(("market", "time"), [("gcm", "19:00:00"), ("italy-repo", "19:40:00")])
def test_agreement_is_taken_to_the_last_instant_and_on_italian_repo_throughout(venue, market, time):
    trade = disputed_at_the_close(venue, market)
    venue.at(time).do("cancel_reply", trade["seller"], trade=trade["id"], agree=True)
    assert statuses(venue) == ["cancelled"]
