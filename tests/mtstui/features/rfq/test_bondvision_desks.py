from datetime import time

import pytest
from textual import events

from engine.model.negotiation import Click, Indications, Proposals, Splits
from engine.model.rfq import AcceptRfq, AskedLeg, ExecuteRfq, RequestQuotes, Rfqs
from engine.model.trades import Positions
from mtstui.features.rfq.state import Habits
from tests.mtstui.driver import NARROW, WIDE, sitting
from tests.support import BOND, OTHER, SHORT, M

pytestmark = pytest.mark.usefixtures("both_ways")


def latest(user):
    return user.ask(Rfqs(user.desk.firm))[-1]


async def answered(user):
    await user.until(lambda: all(quote.state != "waiting" for quote in latest(user).quotes), 30)


@pytest.mark.parametrize("size", [NARROW, WIDE])
@pytest.mark.parametrize(
    ("key", "kind", "legs"), [("s", "outright", 1), ("S", "switch", 2), ("B", "butterfly", 3)]
)
async def test_an_end_user_completes_each_kind_and_a_package_is_bpv_neutral(key, kind, legs, size):
    async with sitting("end-user", size=size) as user:
        await user.press(key, "enter")
        await answered(user)
        assert "best" in user.pane("rfq") and "cover" in user.pane("rfq") and "waiting" in user.rows[1]
        await user.press("y")
        assert "only indicative" in user.message and "BondVision 4.6" in user.message
        await user.press("e", "y")
        assert (latest(user).kind, latest(user).result, len(user.trades())) == (kind, "traded", legs)
        assert "against the mid" in user.desk.log[0].text
        if legs > 1:
            portfolio = user.ask(Positions("GAMA"))
            assert abs(portfolio.totals["EUR"].bpv) < abs(portfolio.positions[0].bpv) / 200


async def test_a_list_pasted_from_a_spreadsheet_names_its_faulty_line_and_then_trades():
    async with sitting("end-user") as user:
        await user.press("L")
        user.app.post_message(
            events.Paste(
                f"ISIN\tSide\tNominal\r\n{BOND}\tSell\t2,000,000\r\n[/]\tBuy\t1m\r\n{OTHER}\tBuy\t3.000.000\r\n"
            )
        )
        await user.press("enter")
        assert "Line 2" in user.dialog and "[/]" in user.dialog
        await user.press("backspace", *"buy 1m btp oct29", "enter", "enter")
        assert [(leg.isin, leg.side, leg.size // M) for leg in latest(user).legs] == [
            (BOND, "sell", 2),
            (OTHER, "buy", 3),
            (SHORT, "buy", 1),
        ]
        await answered(user)
        await user.press("e", "y")
        assert len(user.trades()) == 3


async def test_choosing_dealers_a_value_date_and_a_quote_other_than_the_best():
    async with sitting("end-user") as user:
        await user.press("b", "tab", "tab", "tab", "space", "left", "space", "tab", *"20jan", "enter")
        assert {quote.dealer for quote in latest(user).quotes} == {"CEDR", "BETU", "FAGG", "OLMO"}
        await answered(user)
        await user.press("e", "x", "g", "down")
        cover = user.desk.selection.row
        await user.press("enter")
        (trade,) = user.trades()
        assert (cover.place, trade.seller, trade.settlement_date.day) == ("cover", cover.dealer, 20)


async def test_the_mandate_is_met_and_the_trade_is_split_after_the_close():
    async with sitting("end-user", at=time(18, 44)) as user:
        await user.command("sell 20m btp jul34")
        await answered(user)
        await user.press("E")
        assert "met" in user.text
        await user.wait(70)
        await user.press("b", "enter")
        assert "Split Definition" in user.dialog
        await user.press("escape", "m", *"5m", "enter")
        assert [(share.account, share.size // M) for share in user.ask(Splits("GAMA")).splits[0].shares] == [
            ("Pension", 5),
            ("Reserve", 15),
        ]


async def test_one_key_clicks_on_inventory_and_a_registration_is_confirmed():
    async with sitting("end-user") as user:
        await user.press("G", "enter")
        await user.until(lambda: "confirms 1" in user.message, 20)
        assert not user.trades()
        await user.press("y")
        assert user.trades()[0].origin == "registration"
        await user.press("3", "y", "down", "y", "down", "y")
        assert len(user.ask(Proposals("GAMA"))) == 3
        await user.until(lambda: user.trades()[-1].origin == "click", 30)


@pytest.mark.parametrize(
    ("kind", "sides"),
    [
        ("outright", ["buy"]),
        ("switch", ["buy", "sell"]),
        ("butterfly", ["buy", "sell", "buy"]),
        ("list", ["buy", "buy"]),
    ],
)
async def test_a_dealer_wins_each_kind_at_its_margin(kind, sides):
    async with sitting("dealer", size=NARROW) as user:
        legs = tuple(
            AskedLeg(side, 2 * M, isin) for side, isin in zip(sides, (BOND, OTHER, SHORT), strict=False)
        )
        rfq = user.session.submit(RequestQuotes("GAMA", "bondvision", kind, ("ALFA",), legs)).id
        await user.press("7")
        assert "1 waiting" in user.rows[1]
        await user.press("g", "enter")
        assert "against the mid" in user.dialog and "0.0 → −2.0m" in user.dialog
        await user.press("enter")
        user.session.submit(ExecuteRfq("GAMA", rfq, auto_accept=True))
        await user.press("3")
        assert len(user.trades()) == len(legs) and "hit ratio 100%" in user.text and "P&L +" in user.rows[0]


async def test_a_dealer_refreshes_passes_and_hedges_into_one_position():
    async with sitting("dealer") as user:
        request = RequestQuotes("GAMA", "bondvision", "outright", ("ALFA",), (AskedLeg("buy", 5 * M, BOND),))
        rfq = user.session.submit(request).id
        await user.settle()
        await user.press("f")
        await user.wait(31)
        await user.press("home")
        assert "suspended" in user.pane("inbox").splitlines()[1]
        await user.press("f")
        user.session.submit(ExecuteRfq("GAMA", rfq))
        user.session.submit(AcceptRfq("GAMA", rfq))
        await user.settle()
        await user.press("d")
        assert "passed" in {rfq.quotes[0].state for rfq in user.ask(Rfqs("ALFA"))}
        await user.command("buy 5m btp jul34 @ 105")
        await user.press("enter")
        assert user.trades()[-1].market == "italy-cash"
        assert [position.nominal for position in user.ask(Positions("ALFA")).positions] == [0]


async def test_bots_bring_a_dealer_work_within_twenty_seconds_and_the_auto_responder_wins_some():
    async with sitting("dealer") as user:
        await user.until(lambda: "quote it" in user.pane("inbox") or "yes or no" in user.pane("inbox"), 20)
        await user.press("a", *"10m", "enter")
        await user.wait(420)
        rfqs = user.ask(Rfqs("ALFA"))
        assert {"won", "lost"} <= {rfq.result for rfq in rfqs}
        assert all(not rfq.quotes[0].levels for rfq in rfqs if max(leg.size for leg in rfq.legs) > 10 * M)


async def test_a_dealer_shows_prices_to_chosen_clients_and_answers_a_click():
    async with sitting("dealer") as user:
        await user.press("2", "P", "enter", "I", *["tab"] * 6, "right", "space", "enter")
        (page,), (stock,) = (
            [s for s in user.ask(Indications("GAMA", "bondvision", kind)) if s.dealer == "ALFA"]
            for kind in ("page", "inventory")
        )
        assert page.bid.price < stock.bid.price < stock.ask.price < page.ask.price
        assert not [s for s in user.ask(Indications("IRIS", "bondvision", "inventory")) if s.dealer == "ALFA"]
        for key in "dy":
            user.session.submit(Click("GAMA", "bondvision", BOND, "ALFA", "buy", stock.ask.price, M))
            await user.press("g", key)
        assert [proposal.state for proposal in user.ask(Proposals("ALFA"))] == ["rejected", "accepted"]
        await user.press("X")
        await user.wait(20)
        assert user.ask(Indications("ALFA", "bondvision")) == []


async def asked(user, isin=BOND, dealers=("ALFA",), millions=5):
    legs = (AskedLeg("buy", millions * M, isin),)
    rfq = user.session.submit(RequestQuotes("GAMA", "bondvision", "outright", dealers, legs)).id
    await user.settle()
    return rfq


async def test_a_reply_goes_only_when_all_of_it_reads_and_a_negative_margin_does_not_stick():
    async with sitting("dealer", size=NARROW) as user:
        await asked(user)
        usual = user.desk.state(Habits).margin_bp
        await user.press("enter", *"abc", "enter")
        assert latest(user).quotes[0].state == "waiting"
        await user.press("ctrl+u", *"-2", "enter")
        assert "negative margin" in user.dialog and latest(user).quotes[0].state == "waiting"
        await user.press("enter")
        assert (latest(user).quotes[0].state, user.desk.state(Habits).margin_bp) == ("indicative", usual)


async def test_g_moves_to_the_request_that_waits_and_its_legs_are_named_in_full():
    async with sitting("dealer", size=NARROW) as user:
        await asked(user)
        second = await asked(user, OTHER)
        await user.press("f", "g")
        assert user.desk.selection.row.id == second
        assert user.desk.names.bond(OTHER) in user.pane("legs")


async def test_a_request_never_quoted_is_missed_and_stays_out_of_the_hit_ratio():
    async with sitting("dealer") as user:
        rfq = await asked(user, dealers=("ALFA", "BETU", "CEDR"))
        await user.wait(15)
        user.session.submit(ExecuteRfq("GAMA", rfq, auto_accept=True))
        await user.settle()
        assert "1 missed" in user.text and "hit ratio" not in user.text


async def test_a_hedge_opens_on_the_position_and_shows_what_it_leaves():
    async with sitting("dealer", size=NARROW) as user:
        rfq = await asked(user, millions=12)
        await user.press("f")
        user.session.submit(ExecuteRfq("GAMA", rfq, auto_accept=True))
        await user.press("5", "b")
        assert "Buy 12,000,000" in user.dialog and "Position −12.0 → 0.0m; desk BPV" in user.dialog


async def test_a_dealer_tells_its_two_kinds_of_price_apart_and_deletes_one():
    async with sitting("dealer", size=NARROW) as user:
        await user.press("2", "P", "enter", "I")
        assert "book's mid" in user.dialog and "BV mid" in user.pane("mids")
        await user.press("enter")
        assert all(word in user.pane("shown") for word in ("Inv.", "Page", "Ask"))
        await user.press("x", "enter")
        assert "Deleted your Inventory Quote in BTP" in user.message
        assert [shown.kind for shown in user.ask(Indications("ALFA", "bondvision"))] == ["page"]


async def test_a_switch_of_a_bond_against_itself_takes_a_second_enter():
    async with sitting("end-user", size=NARROW) as user:
        assert "░" * 10 in user.pane("mandate")
        await user.press("S", *["tab"] * 4, *"btp jul34")
        assert "simulated last month" in user.dialog
        await user.press("enter")
        assert "the same bond" in user.dialog and not user.ask(Rfqs("GAMA"))
        await user.press("enter")
        assert latest(user).kind == "switch"


async def test_a_registration_is_called_one_and_is_listed_with_the_orders():
    async with sitting("end-user") as user:
        await user.press("G", "enter")
        assert user.message.startswith("Registration") and "to confirm" in user.text
        await user.until(lambda: "· confirmed" in user.text, 20)
        await user.press("y", "2")
        assert "Registration" in user.pane("proposals") and "accepted" in user.pane("proposals")


@pytest.mark.parametrize(("role", "clicks"), [("dealer", True), ("quote-provider", False)])
async def test_the_auto_responder_speaks_of_clicks_only_where_there_are_any(role, clicks):
    async with sitting(role) as user:
        await user.press("a")
        assert "registrations stay yours" in user.dialog and ("clicks" in user.dialog) == clicks
