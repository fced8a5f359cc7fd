"""A request in full, for where a table's row cannot hold it."""

from engine.model.negotiation import Proposal
from engine.model.rfq import RfqView
from mtstui.desk.desk import Desk
from mtstui.widgets.spans import Line, wrapped

_BETWEEN = " · "


def unusual_value_date(desk: Desk, rfq: RfqView) -> str:
    """Empty for spot, and for a repo, whose term has its dates."""
    leg = rfq.legs[0]
    bond = desk.bonds.get(leg.isin or "")
    unusual = bond and rfq.created.date() == desk.now.date() and leg.settlement != bond.settlement
    return f"value {leg.settlement:%d %b}" if unusual else ""


def in_full(desk: Desk, item: RfqView | Proposal, width: int, height: int) -> list[Line]:
    """From the dealer's side. No leg is broken across lines unless it is longer than one."""
    if isinstance(item, Proposal):
        legs, notes = [f"{desk.names.leg(item.leg, mine=False)} at {item.level}"], []
    else:
        legs = [desk.names.leg(leg, mine=False) for leg in item.legs]
        notes = [f"at {item.agreed.level}" if item.agreed else "", unusual_value_date(desk, item)]
    notes.append("cleared" * item.cleared)
    parts = [legs[0].replace("you", "You", 1), *(leg.removeprefix("you ") for leg in legs[1:])]
    lines = _packed([*parts, *filter(None, notes)], width)
    while len(lines) > height and len(parts) > 1:
        parts.pop()
        lines = _packed(
            [*parts, *filter(None, notes), f"{len(legs) - len(parts)} more: Enter shows all"], width
        )
    return lines[:height]


def _packed(parts: list[str], width: int) -> list[Line]:
    texts = parts[:1]
    for part in parts[1:]:
        if len(texts[-1] + _BETWEEN + part) <= width:
            texts[-1] += _BETWEEN + part
        else:
            texts.append(part)
    return [line for text in texts for line in wrapped(text, width, "title")]
