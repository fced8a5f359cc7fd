"""Faults that the random tests found, each in a few lines."""

from contextlib import closing

import pytest

from engine.store.session_file import SessionFile
from tests.support import BOND, OTHER, M, Script, bond


@pytest.mark.parametrize("terms", [{"segment": "atlantis"}, {"segment": "uk", "currency": "EUR"}])
def test_a_bond_that_fits_no_segment_is_refused_before_it_is_recorded(venue, terms):
    papers = {"instrument": bond("IT0005631590", **terms), "outstanding": 9_000 * M}
    papers |= {"government": True, "investment_grade": True}
    assert venue.send("list", "OPS", prospectus=papers).code == "terms"
    assert len(venue.send("instruments", "OPS").result) == 3


def test_a_step_out_of_turn_is_refused_while_a_measure_waits_to_be_published(venue):
    case = venue.do("charge", "OPS", market="ebm", participant="MM1", reason="Late reports").id
    venue.clock("2027-03-01T09:00:00")
    venue.do("decide", "OPS", id=case, measure="censure")
    venue.do("appeal", "MM1", id=case)
    venue.do("ruling", "OPS", id=case, uphold=True)
    venue.do("appeal", "MM1", id=case)
    assert venue.send("appeal", "MM1", id=case).code == "state"


def test_what_was_lifted_and_put_back_is_in_the_same_order_after_a_resume(tmp_path, monkeypatch):
    def play(venue):
        for isin, bid in ((OTHER, "101.00"), (BOND, "101.00"), (OTHER, None), (OTHER, "101.00")):
            shown = {"bid": {"price": bid}} if bid else {}
            venue.do("inventory", "MM1", market="bondvision", isin=isin, to=["EU1"], **shown)
            venue.do("halt" if bid else "resume", "OPS", market="ebm", isin=isin)
        with monkeypatch.context() as patch:
            patch.setattr("engine.session.SNAPSHOT_EVERY", 1)
            return venue.at("09:01:00")

    def ending(venue):
        return venue.send("halts", "OPS"), venue.clock("19:00:00")

    with closing(SessionFile(tmp_path / "s")) as file:
        play(Script(file=file).at("09:00:00"))
    with closing(SessionFile(tmp_path / "s")) as file:
        assert ending(Script(file=file, fresh=False)) == ending(play(Script().at("09:00:00")))
