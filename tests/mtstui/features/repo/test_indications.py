"""An Indicative Quote is published to the market, and an RFQ can start from it (BondVision 4.5)."""

from datetime import date
from decimal import Decimal

import pytest

from engine.model.contract import Contract
from engine.model.negotiation import Indications, RateSide, ShowIndicative
from engine.model.rfq import Rfqs
from tests.mtstui.driver import NARROW, sitting


@pytest.mark.parametrize(
    "contract",
    [
        Contract("ITGC", "2M"),
        Contract("ITGC", "1W", form="buy_sell_back"),
        Contract("ITGC", start=date(2027, 1, 14), end=date(2027, 2, 1)),
    ],
)
async def test_a_requester_sees_a_quote_that_the_grid_has_no_cell_for_and_asks_from_it(contract):
    async with sitting("quote-requester", size=NARROW) as user:
        user.session.submit(ShowIndicative("ALFA", "gcm", contract, RateSide(Decimal("1.111")), None))
        user.desk.selection.seek = next(
            one.key for one in user.ask(Indications("GAMA", "gcm")) if one.dealer == "ALFA"
        )
        await user.desk.shell.show_pane("indications")
        await user.settle()
        (row,) = (line for line in user.pane("indications").splitlines() if "1.111" in line)
        assert "ALFA" in row

        await user.press("s", "enter")

        (request,) = user.ask(Rfqs("GAMA"))
        assert request.legs[0].contract.asked() == contract
