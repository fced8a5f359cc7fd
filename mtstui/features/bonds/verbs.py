"""Finding bonds in the command bar."""

from engine.model.wording import counted
from mtstui.desk.desk import Desk
from mtstui.desk.verbs import Plan, verb


@verb("bonds", ["find"], ("find {bond}", "narrow the list of bonds"))
async def _find(desk: Desk, _: str, rest: str) -> Plan:
    async def run() -> None:
        desk.selection.search = rest
        desk.say(f"{counted(len(desk.bonds_in_view()), 'bond')} in view. Esc shows every bond again.")

    return Plan(f'Show the bonds that match "{rest}".', run)
