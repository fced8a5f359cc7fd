from engine.model.membership import Sanctions
from tests.mtstui.driver import sitting


async def test_no_fine_is_offered_on_prime():
    async with sitting("supervisor", "prime") as user:
        await user.press("5", "f", *"Layering", "enter", "J", *"11", "enter")
        case = next(one for one in user.ask(Sanctions("OPS")) if one.charge == "Layering")
        user.desk.selection.seek = "sanction", case.id
        await user.press("6", "enter")
        assert "has no fines" in user.dialog and "Fine" not in user.dialog
        await user.press("right", "tab", *"Proven", "enter")
        assert next(one for one in user.ask(Sanctions("OPS")) if one.id == case.id).measure == "suspension"
