"""MTS Prime trades in thousands, and lists no government's bonds."""

from engine.model.book import Quotes
from mtstui.features.book.panes import level_size
from tests.mtstui.driver import NARROW, sitting


def test_a_long_size_fits_its_column_and_is_never_overstated():
    assert [level_size((100, size)) for size in (6_803_000, 12_399_000)] == ["6.803", "12.3"]


async def test_auto_quotes_are_round_and_best_has_no_empty_columns():
    async with sitting("prime-dealer", size=NARROW) as user:
        await user.press("A", "enter")
        await user.wait(2)
        sizes = [quote.bid.size for quote in user.ask(Quotes(user.desk.firm, "prime")) if quote.bid]
        assert sizes and not any(size % 100_000 for size in sizes)
        assert "Yield" in user.pane("best") and "v DE" not in user.pane("best")
