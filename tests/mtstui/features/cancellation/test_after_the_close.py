"""No form offers a step of a cancellation that cannot be taken, and assumed deadlines say so."""

from datetime import time

from engine.model.cancellation import Cancellation, ReplyToCancellation, RequestCancellation
from engine.model.rfq import AskedLeg, ExecuteRfq, QuoteRfq, RequestQuotes, Rfqs
from engine.model.trades import Trades
from engine.simulation import simulation
from tests.mtstui.driver import NARROW, sitting

# Requests and agreement end at 18:45:01, and the case two seconds later.
AT_THE_CLOSE = {
    "at": time(18, 44, 59),
    "overrides": {"bondvision": {"cancellation": {"after_close_s": 1, "window_s": 1, "reply_s": 1}}},
}


async def bought(user, client):
    listing = next(iter(user.session.venue.floor.markets["bondvision"].listings.values()))
    submit, leg = user.session.submit, AskedLeg("buy", 1_000_000, listing.isin)
    submit(RequestQuotes(client, "bondvision", "outright", ("ALFA",), (leg,)))
    rfq = user.ask(Rfqs(client))[-1].id
    submit(QuoteRfq("ALFA", rfq, (round(listing.reference_price, 2),)))
    submit(ExecuteRfq(client, rfq, True))
    await user.settle()
    return user.ask(Trades(client))[-1]


async def disputed(user, client="GAMA"):
    trade = await bought(user, client)
    user.session.submit(RequestCancellation("ALFA", trade.id))
    user.session.submit(ReplyToCancellation(client, trade.id, False))
    await user.settle()
    return trade


async def test_agreement_is_offered_only_while_it_is_possible():
    async with sitting("end-user", "bondvision", NARROW, **AT_THE_CLOSE) as user:
        trade = await disputed(user, user.desk.firm)
        await user.wait(2)
        await user.press("C")
        assert "You may still agree" in user.dialog
        await user.wait(1)
        assert "You may still agree" not in user.dialog and "could agree until 18:45" in user.dialog
        await user.press("escape", "C")
        assert not user.app.screen.dialogs and "Only the poll can cancel it now" in user.message
        assert user.ask(Cancellation("OPS", trade.id)).status == "awaiting_poll"


async def test_a_request_is_offered_only_while_it_is_taken():
    async with sitting("end-user", "bondvision", NARROW, **AT_THE_CLOSE) as user:
        await bought(user, user.desk.firm)
        await user.wait(2)
        await user.press("C")
        assert "only their agreement can cancel it" in user.dialog
        await user.wait(1)
        assert "were taken until 18:45" in user.dialog
        await user.press("escape", "C")
        assert not user.app.screen.dialogs and "were taken until 18:45" in user.message


async def test_a_deadline_that_the_article_does_not_give_is_shown_as_assumed():
    async with sitting("end-user", "bondvision", NARROW) as user:
        await bought(user, user.desk.firm)
        await user.press("C", "enter", "C")
        assert "Reply due, in 5m00 (simulator assumption)." in user.dialog
        assert user.dialog.count("(simulator assumption)") == 2


async def test_the_supervisor_can_add_the_fifth_price_to_four_that_bots_gave(monkeypatch):
    answers = simulation.poll_answers
    monkeypatch.setattr(simulation, "poll_answers", lambda *given: answers(*given)[:4])
    async with sitting("supervisor", "bondvision") as user:
        trade = await disputed(user)
        await user.press("g", "enter", *["tab"] * 4, *str(trade.price), "enter")
        assert user.ask(Cancellation("OPS", trade.id)).test == "bpv"
