from decimal import Decimal

import pytest

from engine.model.book import Depth, Quote, Quotes, QuoteSide
from engine.model.mid_price import MidOrders
from engine.model.negotiation import Proposals, Register
from engine.model.prime import ClientQuotes, Credit
from engine.model.rfq import Rfqs
from tests.mtstui.driver import NARROW, sitting

pytestmark = pytest.mark.usefixtures("both_ways")


async def test_a_mid_price_only_firm_pulls_one_order_and_is_met_on_another():
    async with sitting("mid-price-only", size=NARROW) as user:
        await user.press("enter", "1", "enter")
        assert "Minimum Mid-Price Execution Size" in user.dialog
        await user.press("escape", "enter", "enter", "Z", "enter", "tab", "tab", "s", "enter")
        await user.until(user.trades)
        assert user.ask(MidOrders("THET", "domestic"))[0].status == "withdrawn"
        assert user.trades()[0].origin == "mid" and "filled" in user.pane("mid_orders")
        await user.press("2", "i")
        assert "two Mid-Price orders crossed" in user.dialog


async def test_a_liquidity_provider_enters_a_striker_that_takes_the_best_ask():
    async with sitting("liquidity-provider", "domestic") as user:
        ask = user.ask(Depth("ZETA", "domestic", user.desk.selection.isin)).asks[0][0]
        await user.press("q", *["tab"] * 3, *str(ask), "tab", "tab", "ctrl+u")
        assert "Orders cannot reach that" in user.dialog
        await user.press("enter")
        assert {trade.price for trade in user.trades()} == {ask}


async def test_a_bot_counters_a_mean_from_best_request_and_the_user_accepts():
    async with sitting("price-taker", "ebm") as user:
        bid = user.ask(Depth("BETA", "ebm", user.desk.selection.isin)).bids[0][0]
        await user.press("G", "tab", *str(bid - Decimal("0.02")), "enter")
        await user.until(lambda: "waiting" in user.rows[1], 10)
        assert "K counters" in user.message
        await user.press("g", "y")
        assert user.trades()[0].price > bid - Decimal("0.02")


async def test_the_owner_of_the_best_quote_counters_without_learning_who_asked():
    async with sitting("market-maker", "ebm") as user:
        isin = user.desk.selection.isin
        bid, _ = user.ask(Depth("ALFA", "ebm", isin)).bids[0]
        user.session.submit(Quote("ALFA", "ebm", isin, QuoteSide(5_000_000, bid + Decimal("0.01"))))
        user.session.submit(Register("BETA", "ebm", "sell", 20_000_000, None, isin, bid + 1, from_best=True))
        await user.press("g", "K", "tab", *str(bid), "enter")
        (proposal,) = user.ask(Proposals("BETA", live=True))
        assert (proposal.level, proposal.receiver) == (bid, "BETA") and "BETA" not in user.text


async def test_from_scratch_with_a_named_bot():
    async with sitting("price-taker", "ebm") as user:
        ask = user.ask(Depth("BETA", "ebm", user.desk.selection.isin)).asks[0][0]
        await user.press("G", "tab", *str(ask), "tab", "tab", *"fagg", "enter")
        await user.until(user.trades, 10)
        assert (user.trades()[0].seller, user.trades()[0].origin) == ("FAGG", "registration")


async def test_a_client_trades_on_the_book_and_by_request_until_its_line_is_used():
    async with sitting("third-party-client", size=NARROW) as user:
        await user.press("b", "1", "enter", "3", "R", "enter")
        await user.wait(8)
        await user.press("y")
        assert [(trade.buyer, trade.size) for trade in user.trades()][-1] == ("DELT", 5_000_000)
        assert user.ask(Credit("EPSI"))[0].traded == 6_000_000 and "Bought" in user.message
        await user.press("b", "2", "0", "enter")
        assert "19m left of your 25m credit line" in user.dialog


async def test_a_prime_sees_deletes_limits_and_blocks():
    async with sitting("prime") as user:
        bond = user.desk.bonds[user.desk.selection.isin]
        user.session.submit(
            Quote("EPSI", "prime", bond.isin, QuoteSide(1_000_000, Decimal(int(bond.reference_price) - 1)))
        )
        await user.settle()
        assert "EPSI" in user.pane("drop_copy") and "EPSI" in user.pane("client_quotes")
        await user.press("tab", "D")
        assert not user.ask(ClientQuotes("EPSI"))
        await user.press("shift+tab", "L", "7", "enter", "B", "enter")
        (line,) = user.ask(Credit("EPSI"))
        assert (line.line, line.blocked) == (7_000_000, True) and "BLOCKED" in user.pane("credit")


async def test_a_prime_dealer_quotes_and_answers_a_clients_request():
    async with sitting("prime-dealer") as user:
        await user.press("q", "enter")
        assert all(quote.bid and quote.ask for quote in user.ask(Quotes("ALFA", "prime")))
        await user.until(lambda: "waiting" in user.rows[1])
        await user.press("g", "f")
        assert user.ask(Rfqs("ALFA", "prime"))[0].quotes[0].state == "executable"


async def test_what_is_owed_in_five_currencies_is_quoted_at_once_and_the_header_still_fits():
    async with sitting("market-maker", "domestic", NARROW) as user:
        await user.press("6", "D", "enter")
        assert "33 of 33 counting" in user.text
        await user.press("1", "end", "b", "enter", *["up"] * 6, "b", "enter", "home", "b", "enter")
        assert "P&L EUR" in user.rows[0] and user.rows[0].rstrip().endswith("…")


async def test_a_nudge_moves_a_strikers_hidden_price_too():
    async with sitting("market-maker", "domestic") as user:
        isin, bid = user.desk.selection.isin, int(user.desk.bond().reference_price) - Decimal(2)
        user.session.submit(Quote("ALFA", "domestic", isin, QuoteSide(5_000_000, bid, striker=bid + 1)))
        await user.press("-")
        assert user.ask(Quotes("ALFA", "domestic"))[0].bid.striker == bid + Decimal("0.99")


async def test_a_client_is_offered_no_other_role_and_no_value_date():
    async with sitting("third-party-client", size=NARROW) as user:
        await user.press("N")
        assert "a code of its own" in user.message
        await user.press("R")
        assert "You buy" in user.dialog and "Value" not in user.dialog


async def test_the_time_to_reply_to_an_applicant_is_shown_as_assumed_on_prime():
    async with sitting("supervisor", "prime", NARROW) as user:
        await user.press("5", "A")
        assert "10 working days (assumed)" in user.dialog
