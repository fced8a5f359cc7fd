"""An End User's requests on BondVision, and seeing any request through."""

from decimal import Decimal

from engine.model.market import ListedBond
from engine.model.negotiation import Click, Indications, Splits
from engine.model.refusal import InputError
from engine.model.rfq import AcceptRfq, CancelRfq, ExecuteRfq, ExtendRfq, RfqKind, Rfqs, RfqView, ranked
from engine.model.trades import Trade
from engine.model.values import Side, rounded
from mtstui.desk.actions import action
from mtstui.desk.desk import Desk
from mtstui.features.common.trades import cash_trades
from mtstui.features.rfq.asking import counterparty_field, dealers_field
from mtstui.features.rfq.list_ticket import ListTicket
from mtstui.features.rfq.live_panes import QuoteLine, own_request
from mtstui.features.rfq.price_panes import Offer
from mtstui.features.rfq.request_panes import RESULT_FILTERS
from mtstui.features.rfq.request_tickets import ClickTicket, RegisterTicket, RequestTicket
from mtstui.features.rfq.split_ticket import SplitTicket
from mtstui.features.rfq.state import Selected
from mtstui.widgets.dialog import Option, Picker


@action("RFQ buy", "Send an RFQ to buy the selected bond")
async def request_buy(desk: Desk) -> None:
    await _open(desk, "outright", "buy")


@action("RFQ sell", "Send an RFQ to sell the selected bond")
async def request_sell(desk: Desk) -> None:
    await _open(desk, "outright", "sell")


@action("Switch", "Send a switch RFQ: one bond against another")
async def request_switch(desk: Desk) -> None:
    await _open(desk, "switch", "sell")


@action("Fly", "Send a butterfly RFQ: one bond against two")
async def request_butterfly(desk: Desk) -> None:
    await _open(desk, "butterfly", "buy")


@action("List", "Send a list RFQ, typed or pasted from a spreadsheet")
async def request_list(desk: Desk) -> None:
    await desk.shell.open_dialog(ListTicket(desk, await dealers_field(desk)))


@action("Register", "Register a trade that was agreed elsewhere")
async def register(desk: Desk) -> None:
    bond = desk.bond()
    # A Dealer agrees to a price on its own side of the spread, not to the mid.
    mid, pages = (
        rounded(await desk.mid(bond), 3),
        await desk.ask(Indications(desk.firm, desk.market, isin=bond.isin)),
    )
    prices: dict[Side, Decimal] = {
        "buy": max((page.ask.price for page in pages if page.ask), default=mid),
        "sell": min((page.bid.price for page in pages if page.bid), default=mid),
    }
    await desk.shell.open_dialog(RegisterTicket(desk, bond, prices, await counterparty_field(desk)))


@action("Click", "Click to trade on the selected inventory, choosing the size")
async def click(desk: Desk) -> None:
    if not isinstance(offer := desk.selection.row, Offer):
        await desk.shell.show_pane("inventory")
        desk.say("Pick a price, then press y to click on it, or Enter to choose the size.")
        return
    await desk.shell.open_dialog(ClickTicket(desk, click_on(desk, offer), offer.shown))


@action("Split", "Split a trade across your accounts")
async def split(desk: Desk) -> None:
    trades = [trade for trade in await cash_trades(desk) if trade.market == desk.market]
    trade = desk.selection.row if isinstance(desk.selection.row, Trade) else trades[0] if trades else None
    if trade is None:
        raise InputError("There is no trade to split yet. Press b or s to send an RFQ.")
    splits = await desk.ask(Splits(desk.firm))
    booked = next((split.shares for split in splits.splits if split.trade == trade.id), ())
    await desk.shell.open_dialog(SplitTicket(desk, trade, splits.accounts, booked))


@action("Execute", "Open the Execution Phase, so that quotes can be accepted")
async def execute(desk: Desk) -> None:
    await desk.send(ExecuteRfq(desk.firm, (await _current(desk)).id))


@action("At best", "Open the Execution Phase and accept the best quote automatically")
async def execute_at_best(desk: Desk) -> None:
    await desk.send(ExecuteRfq(desk.firm, (await _current(desk)).id, auto_accept=True))


@action("Extend", "Extend the Execution Phase, once")
async def extend(desk: Desk) -> None:
    await desk.send(ExtendRfq(desk.firm, (await _current(desk)).id))


@action("Cancel", "Cancel your RFQ")
async def cancel(desk: Desk) -> None:
    await desk.send(CancelRfq(desk.firm, (await _current(desk)).id))


@action("Filter", "Filter the RFQs by result")
async def filter_(desk: Desk) -> None:
    def option(result: str, count: int) -> Option:
        async def choose() -> None:
            desk.selection.part(Selected).results = result
            await desk.shell.show_pane("blotter")

        return Option(result.capitalize(), choose, str(count))

    results = [rfq.result for rfq in await desk.ask(Rfqs(desk.firm, desk.market))]
    counts = {
        name: len(results) if name == "all" else sum(result == name for result in results)
        for name in RESULT_FILTERS
    }
    await desk.shell.open_dialog(
        Picker("Show RFQs", [option(name, n) for name, n in counts.items() if n or name == "all"])
    )


def click_on(desk: Desk, offer: Offer) -> Click:
    return Click(desk.firm, desk.market, offer.isin, offer.dealer, offer.side, offer.shown.price, offer.size)


async def accept_quote(desk: Desk) -> None:
    """The quote under the cursor; from any other pane, the best, for every leg that has one."""
    if isinstance(row := desk.selection.row, QuoteLine):
        await desk.send(AcceptRfq(desk.firm, row.rfq, row.dealer, row.index))
        return
    rfq = await _current(desk)
    if rfq.kind != "list":
        await desk.send(AcceptRfq(desk.firm, rfq.id))
        return
    executable = {quote.dealer: quote.levels for quote in rfq.quotes if quote.state == "executable"}
    open_legs = [leg for leg, done in enumerate(rfq.done) if not done]
    legs = [leg for leg in open_legs if ranked(rfq.legs, executable, leg)]
    # With nothing to accept, one attempt still goes, so that the venue says why.
    for leg in legs or open_legs[:1] or [0]:
        await desk.send(AcceptRfq(desk.firm, rfq.id, None, leg))
    desk.say(f"Traded {len(legs)} of the {len(open_legs)} open legs, each at its best quote.", "trade")


async def _current(desk: Desk) -> RfqView:
    if (rfq := await own_request(desk)) is None:
        raise InputError("You have sent no RFQ yet. Press ? to see how to start one.")
    return rfq


async def _open(desk: Desk, kind: RfqKind, side: Side) -> None:
    bond = desk.bond()
    shorter, longer = _neighbours(desk, bond)
    bonds = {"switch": [bond, longer], "butterfly": [bond, shorter, longer]}.get(kind, [bond])
    await desk.shell.open_dialog(RequestTicket(desk, kind, bonds, side, await dealers_field(desk)))


def _neighbours(desk: Desk, bond: ListedBond) -> tuple[ListedBond, ListedBond]:
    """Bonds of the same issuer and kind, a good step shorter and longer."""
    others = [other for other in desk.bonds.values() if other is not bond] or [bond]
    kin = [
        b
        for b in others
        if (b.instrument.country, b.instrument.kind) == (bond.instrument.country, bond.instrument.kind)
    ] or others
    shorter = min(kin, key=lambda other: abs(other.years - bond.years * 0.7))
    return shorter, min(
        [other for other in kin if other is not shorter] or kin,
        key=lambda other: abs(other.years - bond.years * 1.3),
    )
