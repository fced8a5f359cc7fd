import pytest

from engine.readers.rulebooks import load_explanations, load_rulebook
from engine.rulebooks.parameters import citations, explained
from mtstui.features.commitments.panes import in_words


def sentences(market):
    rules, explanations = load_rulebook()[market].commitments, load_explanations()
    return {one.topic: in_words(explained(one, explanations)) for one in citations(rules)}


@pytest.mark.parametrize("market", ["ebm", "domestic", "italy-cash"])
def test_every_figure_of_the_commitments_has_its_place_in_a_sentence(market):
    for text in sentences(market).values():
        assert not any(words in text.lower() for words in ("this many", "this percentage", "this long"))


def test_the_figures_are_the_rulebooks():
    italy, domestic = sentences("italy-cash"), sentences("domestic")
    assert "4h45 each day" in italy["commitments.allocation.time_s"]
    assert "fails 3 months in a row faces a notice, and after 2 more" in domestic["commitments.failed_months"]
    assert "50% of the trading hours" in domestic["commitments.time_percent"]
    assert "1 trading day's notice" in domestic["commitments.notice_days"]
