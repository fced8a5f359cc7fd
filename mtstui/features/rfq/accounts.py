"""Booking each leg of a pasted list to the account in its row, once it has traded."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta

from engine.model.negotiation import Split
from engine.model.refusal import Refusal
from engine.model.rfq import Rfqs
from engine.model.wording import listed
from mtstui.desk.desk import Desk

_SENT_WITHIN = timedelta(hours=1)  # a fast clock has moved on since the request was sent


def book_when_traded(desk: Desk, rfq_id: int, accounts: Sequence[str]) -> None:
    """`accounts` has one for each leg, blank where its row named none."""
    waiting = {leg: account for leg, account in enumerate(accounts) if account}
    firm, market, since = desk.firm, desk.market, desk.now - _SENT_WITHIN

    async def book(desk: Desk) -> bool:
        """The user may be at another firm's desk by now."""
        rfq = next((rfq for rfq in await desk.ask(Rfqs(firm, market, since=since)) if rfq.id == rfq_id), None)
        if rfq is None:
            return True
        booked, refused = [], []
        for leg, fill in enumerate(rfq.fills):
            if fill and (account := waiting.pop(leg, "")):
                try:
                    await desk.client.send(Split(firm, fill.trade, ((account, rfq.legs[leg].size),)))
                    booked.append(account)
                except Refusal as refusal:
                    refused.append(f"Trade {fill.trade} is not booked to {account}. {refusal.message}")
        if refused:
            desk.say(" ".join(refused), "refusal")
        elif booked:
            _add_to_message(desk, f"Booked to {listed(list(dict.fromkeys(booked)), 'and')}, as pasted.")
        return not (waiting and rfq.live)

    if waiting:
        desk.follow_ups.append(book)


def _add_to_message(desk: Desk, text: str) -> None:
    if desk.message.kind == "trade":
        desk.message = replace(desk.message, text=f"{text} {desk.message.text}")
    else:
        desk.say(text, "done")
