"""Examples for the command bar, in a bond that the desk trades and at its price."""

from engine.model.wording import size_text
from mtstui.desk.desk import Desk
from mtstui.features.common.pricing import USUAL_SIZE, fitted

_TICKS_FROM_MID = 2


async def filled_in(desk: Desk, lines: list[str]) -> list[str]:
    """Fills {bond}, {size}, {bid} and {ask} from the selected bond."""
    words = {"{bond}": desk.example_bond(), "{size}": "SIZE", "{bid}": "BID", "{ask}": "ASK"}
    if bond := desk.bond_at_hand():
        words["{size}"] = size_text(fitted(USUAL_SIZE, bond))
        if any("{bid}" in line or "{ask}" in line for line in lines):
            ticks = await desk.mid(bond) // bond.tick
            words["{bid}"] = str((ticks - _TICKS_FROM_MID) * bond.tick)
            words["{ask}"] = str((ticks + _TICKS_FROM_MID) * bond.tick)
    for blank, word in words.items():
        lines = [line.replace(blank, word) for line in lines]
    return lines
