"""What the bots and the desks' programs do when a client changes its role during the day."""

from datetime import time
from decimal import Decimal

from msgspec.structs import replace

from engine.model.desk import StreamPage
from engine.model.negotiation import Indications
from engine.model.proceedings import AnswerApplication, Apply
from engine.session import Session
from mtstui.client.sessions import Start
from tests.engine.simulation.market import run_for
from tests.support import BOND


def test_prices_go_on_moving_for_the_other_clients_when_one_becomes_a_dealer():
    setup = Start(at=time(9, 30)).setup()
    firms = [replace(one, primary_dealer=True) for one in setup.universe.participants]
    session = Session.create(
        replace(setup, universe=replace(setup.universe, participants=tuple(firms))), None
    )
    other = next(
        one.code for one in firms if one.code != "GAMA" and one.roles.get("bondvision") == "end_user"
    )
    session.submit(StreamPage("ALFA", "bondvision", BOND, ("GAMA", other), Decimal(1)))
    before = len(session.ask(Indications(other, "bondvision")))
    session.submit(AnswerApplication("OPS", session.submit(Apply("GAMA", "bondvision", "dealer")).id, True))
    changed = session.now
    run_for(session, 180)
    shown = session.ask(Indications(other, "bondvision"))
    moved = {one.dealer for one in shown if one.time > changed}
    assert len(shown) == before and "ALFA" in moved and len(moved) > 1
    assert session.ask(Indications("GAMA", "bondvision")) == []
