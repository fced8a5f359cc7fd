"""What a paper on MTS Cash Domestic may show and cite."""

from engine.readers.rulebooks import load_rulebook
from mtstui.training.exams.paper import set_paper
from mtstui.training.exams.question import Task


def test_the_tasks_use_a_bond_of_a_government_that_has_a_segment():
    paper = set_paper(load_rulebook(), "market-maker", "domestic", 1)
    bonds = [
        b for one in paper.items if isinstance(one, Task) for b in one.session.venue.floor.bonds.values()
    ]
    assert {bond.instrument.country for bond in bonds} == {"ES"}


def test_the_definitions_keep_a_mid_price_only_firm_out_of_the_visible_book():
    paper = set_paper(load_rulebook(), "mid-price-only", "domestic", 1)
    (question,) = (one for one in paper.items if one.lesson == "who-may-quote")
    assert (question.answer, [rule.rule for rule in question.basis.figures]) == (
        "None of these",
        ["Domestic 1.1"],
    )
