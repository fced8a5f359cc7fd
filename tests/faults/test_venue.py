"""The whole-venue simulator, and proof that it notices faults."""

from collections import Counter

import pytest
from msgspec.structs import replace

from engine.model.catalogue import COMMANDS, QUERIES
from engine.model.refusal import PROTOCOL, Refusal
from engine.model.trades import Trade
from engine.posttrade.positions import Holding
from engine.store.database import Database
from engine.trading.mid_book import MidBook
from engine.trading.quote_register import QuoteRegister
from engine.venue import Venue
from engine.views import events
from engine.views.books import BookViews
from engine.views.trades import TradeViews
from tests.faults.effort import LONG, seeds
from tests.faults.simulator import simulate
from tests.support import MARKETS


@pytest.fixture(autouse=True)
def frequent_snapshots_and_no_waiting_for_the_disk(monkeypatch):
    transaction = Database.transaction
    monkeypatch.setattr(Database, "transaction", lambda self, durable: transaction(self, False))
    monkeypatch.setattr("engine.session.SNAPSHOT_EVERY", 300)


@pytest.mark.parametrize("seed", seeds(1))
def test_weeks_of_good_and_bad_requests(seed, tmp_path):
    run = simulate(seed, 2_000, tmp_path)
    if not LONG:
        # Or the run would prove little.
        assert set(run.accepted + run.refused) == {*COMMANDS, *QUERIES}
        assert len(run.accepted) > 0.75 * (len(COMMANDS) + len(QUERIES))
        trades = Counter(trade.market for trade in run.steady.venue.register.all())
        assert len(trades) >= len(MARKETS) - 1 and trades.total() > 40


@pytest.mark.parametrize("seed", seeds(1))
def test_minutes_among_the_bots(seed, tmp_path):
    simulate(seed, 600 if LONG else 200, tmp_path, bots=True)


def a_refusal_is_counted(execute):
    def planted(venue, command):
        try:
            return execute(venue, command)
        except Refusal:
            venue.head().throttle[command.by] = 1
            raise

    return planted


def a_late_refusal(enter):
    def planted(book, command):
        enter(book, command)
        raise Refusal("state", PROTOCOL, "Too late.")

    return planted


def hidden_size_is_lost(restore):
    def planted(quotes, state):
        restore(quotes, replace(state, bid=state.bid and replace(state.bid, size=state.bid.visible)))

    return planted


def everyones_quotes(quotes):
    return lambda views, query: quotes(views, replace(query, by="OPS"))


def dark_orders_are_counted(prices):
    return lambda book, query: prices(book, query) * len(book.orders(replace(query, by="OPS")))


def named_trades(trades):
    def planted(views, query):
        whole = views._floor.ledger.table(Trade)
        return [whole.get(trade.id, trade) for trade in trades(views, query)]

    return planted


def rivals_are_heard(_):
    return lambda viewer, rfq: viewer in (rfq.requester, *rfq.dealers, "OPS")


def sales_count_twice(put):
    return lambda holding, trade, sign: put(holding, trade, -2 if sign < 0 else sign)


def a_crash_on_a_large_limit(tape):
    return lambda views, query: tape(views, query) if abs(query.limit) < 10**6 else 1 / 0


@pytest.mark.parametrize(
    ("owner", "name", "plant", "found"),
    [
        (Venue, "execute", a_refusal_is_counted, "a refusal was counted"),
        (MidBook, "enter", a_late_refusal, "a refusal changed something"),
        (QuoteRegister, "restore", hidden_size_is_lost, "differ|can tell"),
        (BookViews, "quotes", everyones_quotes, "learns of|can tell"),
        (MidBook, "prices", dark_orders_are_counted, "can tell what another firm did"),
        (TradeViews, "trades", named_trades, "learns of"),
        (events, "hears_of", rivals_are_heard, "none of its business"),
        (Holding, "put", sales_count_twice, "position"),
        (TradeViews, "tape", a_crash_on_a_large_limit, "division by zero"),
    ],
    ids=lambda value: getattr(value, "__name__", ""),
)
def test_a_planted_fault_is_found_and_its_seed_named(owner, name, plant, found, monkeypatch, tmp_path):
    monkeypatch.setattr(owner, name, plant(getattr(owner, name)))
    with pytest.raises((AssertionError, ZeroDivisionError), match=found) as caught:
        for seed in range(10):
            simulate(seed, 1_000, tmp_path)
    assert f"Simulator seed {seed}, step" in caught.value.__notes__[0]
