from mtstui.features.repo.panes import LadderPane
from mtstui.widgets.spans import plain
from tests.mtstui.driver import NARROW, sitting


async def test_a_narrow_ladder_nets_its_cash_rather_than_show_one_side():
    async with sitting("repo-dealer", size=NARROW) as user:
        ladder = LadderPane(user.desk)
        headings = [plain(ladder.content(width, 4)[:1]).split() for width in (48, 56)]
        assert headings == [["Date", "Net", "Balance"], ["Date", "In", "Out", "Balance"]]
