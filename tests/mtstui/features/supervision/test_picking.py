"""The operator's keys act on what is under the cursor."""

from tests.mtstui.driver import NARROW, sitting


async def test_being_told_to_pick_a_row_goes_once_its_form_is_open():
    async with sitting("supervisor", size=NARROW) as user:
        await user.press("y")
        assert "Pick an algorithm" in user.message
        await user.press("down", "y", "escape")
        assert "Pick an algorithm" not in user.message


async def test_a_newly_listed_bond_is_selected_even_from_a_search_that_would_hide_it():
    async with sitting("supervisor", size=NARROW) as user:
        before = set(user.desk.bonds)
        await user.press("2", "/", *"jul34", "enter", "B", "enter")
        assert {user.desk.selection.row.isin} == set(user.desk.bonds) - before
