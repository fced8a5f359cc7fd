"""A desk shows nothing that is cut short for good, always empty, or another firm's doing."""

from decimal import Decimal

import pytest

from engine.model.desk import Mandate
from engine.model.negotiation import Splits
from engine.model.rfq import Rfqs
from mtstui.desk.names import clipped_terms
from mtstui.typed.numbers import both_rates
from tests.mtstui.driver import NARROW, sitting
from tests.mtstui.features.cancellation.test_after_the_close import disputed
from tests.support import BOND, OTHER, M


async def test_a_message_that_is_cut_short_names_the_key_that_gives_it_whole():
    async with sitting("price-taker", size=NARROW) as user:
        assert "w More" not in user.text
        user.desk.say("A long story. " * 20 + "Finis.")
        await user.settle()
        assert "w More" in user.text and "Finis" not in user.text
        await user.press("w")
        assert "Finis" in user.dialog


async def test_a_prime_has_no_funds_mandate_and_its_clients_trades_are_theirs():
    async with sitting("third-party-client", size=(200, 45)) as user:
        await user.press("s", "1", "enter", "r", *"DELT", "enter")
        assert user.desk.firm == "DELT"
        assert user.ask(Mandate("DELT", "prime")) is None and user.ask(Mandate("EPSI", "prime"))
        await user.press("4")
        assert "EPSI took" in user.pane("trades") and " I took" not in user.pane("trades")
        await user.app.screen.show_page("Debrief")
        await user.until(lambda: "Trades" in user.pane("debrief"))
        assert "You sold" not in user.pane("debrief") and "You bought" not in user.pane("debrief")


async def test_a_pasted_account_is_booked_after_a_change_of_role():
    async with sitting("end-user", size=NARROW) as user:
        await user.press("L")
        await user.app.screen.paste(f"ISIN\tSide\tSize\tAccount\n{BOND}\tBuy\t1m\tincome\n{OTHER}\tBuy\t2m\t")
        await user.press("enter", "E", "r", *"taker domestic", "enter")
        assert user.desk.firm != "GAMA" and not user.ask(Splits("GAMA")).splits
        await user.until(lambda: not user.ask(Rfqs("GAMA", live=True)))
        (split,) = user.ask(Splits("GAMA")).splits
        assert [(share.account, share.size) for share in split.shares] == [("Income", M)]


@pytest.mark.parametrize(("market", "scored"), [("italy-cash", True), ("ebm", False)])
async def test_points_show_only_where_they_are_scored(market, scored):
    async with sitting("market-maker", market, size=(200, 45)) as user:
        await user.app.screen.show_pane("commitments")
        await user.settle()
        assert ("Points" in user.pane("commitments")) == scored


async def test_positions_opens_on_the_chosen_bond():
    async with sitting("price-taker", size=NARROW) as user:
        for isin in (BOND, OTHER):
            await user.command(f"buy 2m {isin}")
        for isin in (OTHER, BOND, OTHER):
            await user.press("1", "/", *isin, "enter")
            await user.app.screen.show_pane("positions")
            await user.settle()
            assert user.desk.selection.row.nominal and user.desk.selection.isin == isin
            await user.press("escape")


@pytest.mark.parametrize(
    ("typed", "ask"),
    [
        ("2.03/01", "2.01"),
        ("2.01/98", "1.98"),
        ("2.035/15", "2.015"),
        ("2.03/015", "2.015"),
        ("2.03/2.01", "2.01"),
        ("2.03/2", "2"),
        ("-0.48/50", "-0.50"),
        ("-0.99/01", "-1.01"),
        ("0.01/02", "-0.02"),
    ],
)
def test_a_repo_ask_is_below_its_bid(typed, ask):
    assert Decimal(both_rates(typed)[1]) == Decimal(ask)


async def test_a_repo_quote_takes_both_rates_in_the_bid():
    async with sitting("repo-dealer", size=NARROW) as user:
        await user.press("q", "tab", *"2.03/01")
        assert "You lend cash at 2.03%. You borrow cash at 2.01%." in user.dialog


@pytest.mark.parametrize(
    ("terms", "width", "shown"),
    [
        ("BTP 3.85 Jul34 14Jan–01Feb", 21, "BTP Jul34 14Jan–01Feb"),
        ("BTP 3.85 Jul34 14Jan–01Feb", 20, "BTP Jul34 14/1–1/2"),
        ("BTP 3.85 Jul34 14Jan–01Feb", 14, "Jul34 14/1–1/2"),
        ("ITGC 14Jan–01Feb", 13, "ITGC 14/1–1/2"),
        ("you sell 1.5m Casa* 3.25 Apr34", 20, "sell 1.5m Cas… Apr34"),
    ],
)
def test_dates_and_maturities_outlast_the_issuer(terms, width, shown):
    assert clipped_terms(terms, width) == shown.ljust(width)


@pytest.mark.parametrize(("market", "asked"), [("domestic", True), ("prime", False)])
async def test_admission_asks_about_a_primary_dealership_only_for_government_bonds(market, asked):
    async with sitting("supervisor", market, size=NARROW) as user:
        await user.press("A")
        assert "Fit staff" in user.dialog and ("Primary Dealership" in user.dialog) == asked


async def test_the_supervisor_reads_whole_figures_and_why_a_column_is_blank():
    async with sitting("supervisor", "prime", size=(120, 34)) as user:
        await user.press("5")
        assert "counts no order-to-trade ratio" in user.text
        await user.press("0", *"Rules", "enter")
        assert "dealer, prime, third party client" in user.pane("rules")


async def test_a_choice_of_one_offers_no_key_to_change_it():
    async with sitting("end-user", size=NARROW) as user:
        await disputed(user, user.desk.firm)
        await user.press("C")
        assert "You may still agree" in user.dialog and "Change" not in user.dialog
