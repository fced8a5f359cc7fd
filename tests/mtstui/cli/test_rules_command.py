import subprocess
import sys

import pytest

from engine.model.refusal import Citation, InputError
from mtstui.features.rules.printing import answer, shipped_index
from mtstui.features.rules.reading import reading
from mtstui.widgets.spans import width_of


def ask(words, market=None, overrides=None):
    text = answer(shipped_index(overrides or {}, market), words, False, 110)
    return [" ".join(line.split()) for line in text.splitlines()]


def run(*arguments):
    command = [sys.executable, "-X", "importtime", "-m", "mtstui", "rules", *arguments]
    return subprocess.run(command, capture_output=True, encoding="utf-8")


def test_an_article_has_its_figures_and_says_which_are_assumed():
    lines = ask("ebm  4.10")
    assert lines[0] == "EBM 4.10 · Cancelling a trade"
    assert {"Cancellation: window 300 s stated", "Cancellation: reply 300 s assumed"} <= set(lines)


def test_a_figure_is_compared_across_the_markets():
    lines = ask("min_size")
    assert {"EBM 1,000,000 EBM 2.2", "MTS Prime 1,000 Prime Annex A"} <= set(lines)
    assert "MTS Italy cash 2,000,000 assumed" in lines


def test_an_override_is_shown_as_the_trainers():
    assert "EBM 5,000,000 trainer's override" in ask("min_size", overrides={"ebm": {"min_size": 5_000_000}})


def test_legal_text_is_told_from_what_is_partly_enforced():
    assert any(line.startswith("Reference only") for line in ask("Prime 30"))
    assert any(line.startswith("Partly enforced. The Fee Schedule") for line in ask("Italy 2"))


def test_a_search_puts_titles_first_and_takes_a_number_whole():
    index = shipped_index({}, "ebm")
    assert [entry.key for entry in index.search("arbitrat") if entry.article][:2] == ["EBM 7.6", "EBM 7.5"]
    assert [entry.key for entry in index.search("4.1 ebm") if entry.article] == ["EBM 4.1"]
    assert [entry.key for entry in index.search("EBM 2.2")] == [
        "EBM 2.2",
        "min_size",
        "increment",
        "size_notice_days",
        "least_increment",
        "book.min_quote_size",
    ]


@pytest.mark.parametrize(("market", "first"), [("gcm", "BondVision 1.1"), ("italy-repo", "Italy 1")])
def test_a_markets_own_rulebook_comes_first_though_it_borrows_from_others(market, first):
    assert shipped_index({}, market).entries[0].key == first


def test_a_citation_from_another_market_leads_to_its_article():
    cited = Citation(rule="EBM 2.2", topic="min_size")
    assert shipped_index({}, "ebm").behind(cited).key == "min_size"
    assert shipped_index({}, "bondvision").behind(cited).key == "EBM 2.2"


@pytest.mark.parametrize("width", [40, 76])
def test_every_entry_fits_its_width(width):
    for entry in shipped_index({}, "gcm").entries:
        assert max(map(width_of, reading(entry, width))) <= width, entry.key


@pytest.mark.parametrize(
    ("words", "market", "cause"),
    [
        ("min_sise", None, 'Did you mean "min_size"'),
        ("EBM 9.9", None, 'No article or figure matches "EBM 9.9"'),
        ("([*", None, "No article or figure matches"),
        ("", "emb", 'There is no market "emb"'),
    ],
)
def test_what_cannot_be_found_is_named(words, market, cause):
    with pytest.raises(InputError, match=cause):
        ask(words, market)


def test_the_command_lists_everything_without_loading_a_screen():
    done = run("--market", "prime")
    assert done.stdout.startswith("Prime 1 · Definitions") and "BondVision 8.2" in done.stdout
    assert done.returncode == 0 and "textual" not in done.stderr
