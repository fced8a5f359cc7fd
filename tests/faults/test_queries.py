"""Every query, from any seat, with each argument in turn made odd, in a session that has seen everything."""

import shutil
from contextlib import closing
from random import Random

import pytest

from engine.model.catalogue import QUERIES
from engine.session import Session
from engine.store.session_file import SessionFile
from tests.faults.effort import LONG
from tests.faults.markets import STORED_SESSION
from tests.faults.odd_values import OddValues
from tests.faults.players import Players
from tests.faults.secrets import check_words, every_question
from tests.faults.simulator import answer
from tests.support import BOND, MARKETS

SEATS = ["OPS", "CM1", "CT1", "EU2", "CL1", "PR2", "MID"] if LONG else ["CM1"]


@pytest.fixture(scope="module")
def session(tmp_path_factory):
    with closing(
        SessionFile(shutil.copyfile(STORED_SESSION, tmp_path_factory.mktemp("queries") / "s"))
    ) as file:
        yield Session.resume(file)


def ask(session, request):
    try:
        check_words(session.venue, request.get("by"), request, answer(session, request))
    except Exception as error:
        error.add_note(str(request))
        raise


@pytest.mark.parametrize("by", SEATS)
def test_an_odd_argument_neither_crashes_nor_leaks(session, by):
    players = Players(draw := Random(by))
    players.venue = session.venue
    odd = OddValues(draw, players.plausible)
    for market in MARKETS if LONG else ["ebm", "italy-repo"]:
        for request in every_question(session.venue, by, market, BOND):
            if LONG or request.get("kind", "trades") == "trades":
                for variant in odd.variants(request, QUERIES[request["op"]]):
                    if variant.get("by") == by:
                        ask(session, variant)
    assert session.venue.pending() == ([], [])


def test_only_the_operator_has_the_operators_queries(session):
    own = {"audit", "breakers", "firms", "impact", "overview", "poll_answers", "register_today"}
    for by in session.venue.floor.participants:
        for request in every_question(session.venue, by, "ebm", BOND):
            if request["op"] in own or request.get("kind") in ("authority", "debt-office"):
                assert '"code": "role"' in answer(session, request), request
