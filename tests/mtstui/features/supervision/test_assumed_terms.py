import pytest

from tests.mtstui.driver import NARROW, sitting


@pytest.mark.parametrize(
    ("market", "wait"), [("ebm", "5 trading days"), ("bondvision", "1 trading day (assumed)")]
)
async def test_the_notice_period_is_marked_where_no_article_gives_it(market, wait):
    async with sitting("supervisor", market, NARROW) as user:
        await user.press("2", "z")
        assert f"after {wait} or" in user.dialog


async def test_the_breakers_thresholds_are_marked():
    async with sitting("supervisor", "ebm", NARROW) as user:
        await user.press("2")
        assert "the usual ones are assumed" in user.text
