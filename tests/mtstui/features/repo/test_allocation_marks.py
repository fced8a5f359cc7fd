from engine.model.rfq import Rfqs
from mtstui.features.repo.details import repo_facts
from tests.mtstui.driver import NARROW, sitting


async def test_gcm_marks_the_count_of_bonds_and_the_time_to_name_them():
    async with sitting("quote-requester", size=NARROW) as user:
        await user.press("s", *"150m", "enter")
        await user.until(lambda: any(one.levels for one in user.ask(Rfqs(user.desk.firm))[-1].quotes), 30)
        await user.press("y")
        trade = user.trades()[-1]
        due = f"by {trade.allocate_by:%H:%M} (assumed)"
        assert f"Name the bonds {due}: press m." in user.message
        assert ("Bonds", f"to be named by the seller {due}") in repo_facts(user.desk, trade)
        await user.press("m")
        assert "of at most 20 (assumed)" in user.dialog and "(assumed), in" in user.dialog
        assert "Sizes are shares of the cash." in user.dialog
