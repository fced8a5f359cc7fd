"""What the oversight tests share."""

from decimal import Decimal

from engine.model.commitments import MonthJudged, Streak
from tests.support import BOND, OTHER, M, Script, bond, repo

# EBM 4.10
EXAMPLE = [
    ["108.60", "109.60"],
    ["108.50", "109.65"],
    ["107.90", "109.50"],
    ["108.25", "109.30"],
    ["108.30", "109.20"],
]


def example_venue(**changes):
    """At 09:00, with the bond priced as in the rulebooks' example."""
    instruments = [bond(price="108.85"), bond(OTHER, "3.85", "2024-08-01", "2035-02-01")]
    return Script(instruments=instruments, **changes).at("09:00:00")


def rfq_trade(venue, price, way="buy", isin=BOND, **more):
    """EU1 with MM1, on BondVision."""
    rfq = venue.rfq((way, 5, isin), **more).id
    venue.do("rfq_quote", "MM1", rfq=rfq, prices=[price])
    venue.do("rfq_execute", "EU1", rfq=rfq)
    return venue.do("rfq_accept", "EU1", rfq=rfq).events("trade")[0]


def repo_trade(venue, rate, millions, contract=None, buyer="MM1", seller="MM2"):
    where = {"market": "italy-repo", "contract": contract or repo()}
    size = round(millions * M)
    venue.do("quote", buyer, **where, bid={"rate": rate, "size": size})
    reply = venue.do("order", seller, **where, side="sell", rate=rate, size=size, type="fak")
    if not reply.events("trade"):
        reply = venue.do("answer", buyer, id=reply.id, accept=True)
    return reply.events("trade")[0]


def gcm_trade(venue, rate, contract=None, **more):
    """EU1 borrows 50m from MM1, for a week unless the contract says otherwise."""
    rfq = venue.rfq(("sell", 50, contract or repo()), market="gcm", **more).id
    venue.do("rfq_quote", "MM1", rfq=rfq, rates=[rate])
    return venue.do("rfq_accept", "EU1", rfq=rfq).events("trade")[0]


def case(venue, trade, by="OPS"):
    return venue.send("cancellation", by, trade=trade["id"]).result


def ask_and_answer(venue, trade, party, agree, **request):
    other = "buyer" if party == "seller" else "seller"
    venue.do("cancel_request", trade[party], trade=trade["id"], **request)
    venue.do("cancel_reply", trade[other], trade=trade["id"], agree=agree)


def dispute(venue, trade, party, **answers):
    """The case after `party` has asked, the other has refused, and any poll has been entered."""
    ask_and_answer(venue, trade, party, False)
    if answers:
        venue.do("cancel_poll", "OPS", trade=trade["id"], **answers)
    return case(venue, trade)


def cancel(venue, trade):
    ask_and_answer(venue, trade, "buyer", True)


def limits(found):
    return Decimal(found["low"]), Decimal(found["high"])


def statuses(venue):
    return [trade["status"] for trade in venue.send("trades", "OPS").result]


def halts(venue):
    return [(h["market"], h["isin"], h["cause"]) for h in venue.send("halts", "PT1").result]


def told(venue, firm, words):
    """The firm's notices that hold these words."""
    return [notice for notice in venue.send("notices", firm).result if words in notice["message"]]


def firm_line(venue, firm, market="ebm"):
    return next(line for line in venue.send("firms", "OPS", market=market).result if line["code"] == firm)


def alerts(venue):
    return [(alert["kind"], alert["subject"]) for alert in venue.send("overview", "OPS").result["alerts"]]


def failed_for_months(ledger, firm):
    """Stands in for the six months that test_italian_scores plays through."""
    month, spent = ledger.now.date().replace(day=1), Streak(3, True, True)
    ledger.record(MonthJudged(ledger.now, "italy-cash", firm, month, 0.0, None, 1, True, (), spent, Streak()))
