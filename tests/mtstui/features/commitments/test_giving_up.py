from engine.model.commitments import Commitments
from tests.mtstui.driver import sitting


async def test_italy_has_no_notice_for_leaving_the_role_so_no_form_speaks_of_one():
    async with sitting("market-maker", "italy-cash") as user:
        await user.press("U")
        assert not user.app.screen.dialogs and "Press N to apply" in user.message


async def test_on_ebm_the_form_gives_notice():
    async with sitting("market-maker", "ebm") as user:
        await user.press("U", "right", "enter")
        assert user.ask(Commitments(user.desk.firm, "ebm")).leaves_on
