"""Answers every BondVision request for ten minutes, a little way from the mid.

python rfq_responder.py                    against bots, in this process
python rfq_responder.py HOST:PORT CODE     from a Dealer's seat in a class
"""

import sys
from datetime import timedelta
from decimal import Decimal

from mtstui import Connection, Refused, Rfq, connect

MARGIN, TICK = Decimal("0.005"), Decimal("0.001")


def answer(desk: Connection, rfq: Rfq) -> None:
    values = desk.request("leg_values", legs=rfq.legs).result
    if all(value["mid"] for value in values):
        # A leg's side is the client's: when it buys, we sell above the mid.
        prices = [
            (Decimal(value["mid"]) + (MARGIN if leg.side == "buy" else -MARGIN)).quantize(TICK)
            for leg, value in zip(rfq.legs, values, strict=True)
        ]
        desk.quote_rfq(rfq.id, prices)


def respond(desk: Connection, minutes: float) -> int:
    end, answered = desk.now + timedelta(minutes=minutes), set[int]()
    while desk.now < end:
        for rfq in desk.rfqs():
            if rfq.id not in answered:
                answered.add(rfq.id)
                try:
                    answer(desk, rfq)
                except Refused as refusal:
                    print(f"{desk.now:%X} refused: {refusal}")
        desk.wait(1)
    return len(answered)


if __name__ == "__main__":
    with connect(sys.argv[1], code=sys.argv[2]) if sys.argv[1:] else connect(role="dealer") as desk:
        requests = respond(desk, minutes=10)
        print(f"Done, with {requests} requests and {len(desk.trades())} trades.")
