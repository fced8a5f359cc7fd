import re

import pytest

from mtstui.settings.layout import desks
from mtstui.typed.bonds import one_bond, shorthand_for
from tests.mtstui.driver import sitting

IN_A_BOND = [
    (name, market) for name, desk in desks().items() if "{bond}" in desk.example for market in desk.roles
]


@pytest.mark.parametrize(("role", "market"), IN_A_BOND)
async def test_the_command_bars_example_can_be_sent_as_it_stands(role, market):
    async with sitting(role, market) as user:
        await user.press(":")
        example = user.app.screen.dialogs[-1]._line.placeholder
        await user.press(*example)
        assert user.desk.bond().name in user.dialog
        await user.press("enter")
        assert not user.app.screen.dialogs and user.desk.message.kind != "refusal"


async def test_a_domestic_desk_names_no_btp_and_each_bonds_shorthand_finds_it():
    async with sitting("market-maker", "domestic") as user:
        for keys in (["?", "end"], ["/"], [":", *"buy 5m nosuch"], [":", *"buy"]):
            await user.press(*keys)
            assert not re.search(r"btp jul34|\{\w", user.dialog)
            await user.press("escape")
        await user.press("?", "end")
        assert f"pull {user.desk.example_bond()}" in user.dialog
        bonds = user.desk.bonds.values()
        assert [one_bond(shorthand_for(bond, bonds), bonds) for bond in bonds] == list(bonds)
