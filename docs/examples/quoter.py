"""Quotes one bond at the best prices for five minutes, and stops adding to a large position.

python quoter.py                    against bots, in this process
python quoter.py HOST:PORT CODE     from a Market Maker's seat in a class
"""

import sys
from datetime import timedelta

from mtstui import Connection, Refused, connect

SIZE, LIMIT = 5_000_000, 15_000_000


def make_market(desk: Connection, isin: str, minutes: float) -> None:
    end = desk.now + timedelta(minutes=minutes)
    while desk.now < end:
        positions = desk.request("positions").result["positions"]
        held = sum(position["nominal"] for position in positions if position["isin"] == isin)
        book = desk.depth(isin)
        if book.bids and book.asks:
            bid = (book.bids[0][0], SIZE) if held < LIMIT else None
            ask = (book.asks[0][0], SIZE) if held > -LIMIT else None
            try:
                desk.quote(isin, bid=bid, ask=ask)
            except Refused as refusal:
                print(f"{desk.now:%X} refused: {refusal}")
        desk.wait(2)
    desk.request("withdraw_all")


if __name__ == "__main__":
    with connect(sys.argv[1], code=sys.argv[2]) if sys.argv[1:] else connect(role="market-maker") as desk:
        bond = min(desk.bonds(), key=lambda bond: abs(bond.years - 7.5))
        make_market(desk, bond.isin, minutes=5)
        for trade in desk.trades():
            verb = "bought" if trade.buyer == desk.firm else "sold"
            print(f"{trade.time:%X} {verb} {trade.size:,} {bond.name} at {trade.price}")
        print(f"Done, with {len(desk.trades())} trades.")
