"""A Prime's hold on its clients, and asking Dealers for quotes on MTS Prime."""

from engine.model.book import OwnQuote
from engine.model.prime import BlockClient, Copied, Credit, CreditLine, DeleteClientQuote, SetCreditLine
from engine.model.refusal import InputError
from engine.model.wording import size_text
from mtstui.desk.actions import action
from mtstui.desk.desk import Desk
from mtstui.desk.fields import yes_or_no
from mtstui.desk.form import Form
from mtstui.desk.ticket import size_field
from mtstui.features.rfq.asking import dealers_field
from mtstui.features.rfq.request_tickets import RequestTicket
from mtstui.typed.numbers import parse_size


@action("RFQ", "Send an RFQ to Dealers, for firm quotes in the selected bond")
async def ask_dealers(desk: Desk) -> None:
    spot_only = (await desk.rules())["rfq.value_date_days"].value == "none"
    await desk.shell.open_dialog(
        RequestTicket(desk, "outright", [desk.bond()], "buy", await dealers_field(desk), spot_only)
    )


@action("Line", "Change the credit line of the client under the cursor")
async def credit_line(desk: Desk) -> None:
    line = await _client(desk)
    size = size_field("Line", line.line)

    def command() -> SetCreditLine:
        return SetCreditLine(desk.firm, line.client, parse_size(size.text))

    notes = [
        f"{line.client} has used {size_text(line.traded + line.resting)} today. "
        "A line below that withdraws its quotes."
    ]
    await desk.shell.open_dialog(
        Form(
            desk,
            f"Credit line of {line.client}",
            [[size]],
            command,
            notes,
            "Set",
            f"{line.client}'s line is set.",
        )
    )


@action("Block", "Block the client under the cursor, or let it trade again")
async def block_client(desk: Desk) -> None:
    line = await _client(desk)
    blocked = yes_or_no("It is", not line.blocked, "Free to trade", "Blocked")
    notes = ["Blocking deletes its quotes and its RFQs. Its trades stand."]

    def command() -> BlockClient:
        return BlockClient(desk.firm, line.client, blocked.value)

    await desk.shell.open_dialog(
        Form(
            desk,
            f"Access of {line.client}",
            [[blocked]],
            command,
            notes,
            "Confirm",
            f"{line.client}'s access is changed, and it is told.",
        )
    )


@action("Delete", "Delete the client's quote under the cursor")
async def delete_client_quote(desk: Desk) -> None:
    quote = desk.selection.row
    if not isinstance(quote, OwnQuote):
        await desk.shell.show_pane("client_quotes")
        raise InputError("Pick a client's quote with ↑↓, then press D again.")
    await desk.send(DeleteClientQuote(desk.firm, quote.owner, quote.isin, quote.ref))
    desk.say(f"Deleted {quote.owner}'s quote on {desk.names.bond(quote.isin)}.", "done")


async def _client(desk: Desk) -> CreditLine:
    row = desk.selection.row
    code = (
        row.owner
        if isinstance(row, OwnQuote)
        else row.client
        if isinstance(row, CreditLine | Copied)
        else None
    )
    for line in await desk.ask(Credit(desk.firm)):
        if line.client == code:
            return line
    await desk.shell.show_pane("credit")
    raise InputError("Pick a client with ↑↓, then press the key again.")
