"""False alerts of abuse over whole days of honest bots, while a person's firm auto-quotes.

scripts/bench conduct [SEED ...]
"""

import sys
from contextlib import suppress
from datetime import datetime, time

from benchmarks.table import heading, row
from engine.model.book import QuoteChanged
from engine.model.conduct import ConductAlerts, Suspicion
from engine.model.desk import AutoQuote, QuoteControls
from engine.model.mid_price import EnterMidOrder
from engine.model.refusal import Refusal
from engine.model.trades import Deal
from engine.model.values import OPERATOR
from engine.session import Session
from mtstui.client.sessions import Start

SEEDS = 1, 2, 3
FIRM, MARKETS = "ALFA", ("italy-cash", "ebm", "domestic")
BLOCK = 200_000_000
START, END = time(8, 15), time(19)


def auto_quote(session: Session) -> int:
    """Every third bond at the best spread in the book, and so often alone at the best price.

    Every other one has the desk's controls, and a large Mid-Price order where the market takes them.
    """
    started = 0
    for code in MARKETS:
        for number, listing in enumerate(list(session.venue.floor.markets[code].listings.values())[::3]):
            bid, ask = listing.book.bids.best(), listing.book.asks.best()
            if bid and ask:
                size = max(bid.visible, listing.sizes.minimum)
                with suppress(Refusal):
                    controls = QuoteControls() if number % 2 else None
                    spread = ask.price - bid.price
                    session.execute(AutoQuote(FIRM, code, listing.isin, spread, size, controls=controls))
                    started += 1
                    if controls:
                        side, limit = ("buy", ask.price + 1) if number % 4 == 1 else ("sell", bid.price - 1)
                        session.execute(EnterMidOrder(FIRM, code, listing.isin, side, limit, BLOCK, "fas"))
    return started


def day(seed: int) -> None:
    session = Session.create(Start(at=START, seed=seed).setup())
    counts = {QuoteChanged: 0, Deal: 0, Suspicion: 0}

    def count(events: list) -> None:
        for kind in counts:
            counts[kind] += sum(isinstance(event, kind) and getattr(event, "open", True) for event in events)

    session.followers.append(count)
    quoted = auto_quote(session)
    session.run_until(datetime.combine(session.now, END))
    alerts = session.ask(ConductAlerts(OPERATOR))
    row(seed, quoted, *(f"{number:,}" for number in counts.values()), len(alerts))
    for alert in alerts:
        print(f"{alert.firm}, {alert.market}, {alert.name}: {alert.summary}", file=sys.stderr)
        for at, words in alert.evidence:
            print(f"  {at:%H:%M:%S} {words}", file=sys.stderr)


def main() -> None:
    heading("Seed", "Books auto-quoted", "Quote changes", "Trades", "Half patterns noted", "False alerts")
    for seed in [int(word) for word in sys.argv[1:]] or SEEDS:
        day(seed)


if __name__ == "__main__":
    main()
