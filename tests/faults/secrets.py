"""What a firm must not learn, stated without the code that decides who sees what."""

import json
import re
from typing import get_args

import msgspec

from engine.model.book import QuoteChanged
from engine.model.catalogue import QUERIES
from engine.model.market import Notice
from engine.model.reports import ReportKind
from engine.model.supervision import AuditEntry
from engine.model.trades import RepoTrade, Trade
from tests.faults.markets import GHOST, PRIME_OF, secret

# Unless one of these leads to a public trade, a firm that has no part in it must notice nothing at all.
_PRIVATE = {
    *("order", "repo_order", "mid_order", "mid_withdraw", "click", "register", "counter", "retract", "answer"),
    *("rfq", "rfq_quote", "rfq_withdraw", "rfq_execute", "rfq_extend", "rfq_cancel", "rfq_accept"),
    *("split", "allocate", "clear", "reveal", "instructions", "credit_line", "auto_respond"),
    *("cancel_request", "cancel_reply", "algorithm", "charge", "defend", "appeal"),
    *("explain", "apply", "pay", "invoice"),
}  # fmt: skip
_DIRECTORIES = "participants", "dealers"
_SECRET = re.compile(r"secret-of-(\w+)-")
_CLIENT = re.compile(rf"\b({'|'.join(PRIME_OF)})\b")


def check_words(venue, viewer, request, told):
    """`told` is the text of a reply, or of the events that `viewer` is sent."""
    if viewer == "OPS":
        return
    asked = json.dumps(request) if request.get("by") == viewer else ""
    for owner in _SECRET.findall(told):
        prime = venue.floor.participants[owner].prime
        assert viewer in (owner, prime) or f"-{owner}-" in asked, _learns(viewer, secret(owner), told)
    firm = venue.floor.participants.get(viewer)
    if firm is None or request["op"] in _DIRECTORIES:
        return
    # What the operator publishes about a firm, and "did you mean", may name anyone.
    public = [one.message for one in venue.ledger.table(Notice).values() if one.to is None]
    if GHOST in told or _CLIENT.search(told):
        for message in public:
            told = told.replace(json.dumps(message)[1:-1], "")
        told = re.sub(r"Did you mean [^?]*", "", told)
    for client in _CLIENT.findall(told):
        assert viewer in (client, PRIME_OF[client]) or client in asked, _learns(viewer, client, told)
    if firm.ccp and viewer != GHOST and not _unmasked(venue):
        assert GHOST not in told or GHOST in asked, _learns(viewer, GHOST, told)


def _learns(viewer, word, told):
    at = told.index(word)
    return f"{viewer} learns of {word}: {told[max(at - 250, 0) : at + 150]}"


def _unmasked(venue):
    """The operator may name the parties to a trade to each other."""
    revealed = [one.details for one in venue.ledger.table(AuditEntry).values() if one.action == "reveal"]
    return any(GHOST in venue.register.find("OPS", int(details.split()[1])).parties for details in revealed)


def bystanders(venue, request, events, shown_before, shown_after):
    """The firms that must not be able to tell that the request was ever sent. `events` are the unmasked ones."""
    op = request["op"]
    unseen = op in ("quote", "withdraw", "repo_quote") and (
        shown_before == shown_after or venue.floor.markets[request["market"]].phase == "pre_market"
    )
    trades = [event for event in events if isinstance(event, Trade | RepoTrade)]
    after_the_trade = op in ("allocate", "clear", "reveal")
    if not (unseen or (op in _PRIVATE and shown_before == shown_after)):
        return []
    if not after_the_trade and any(trade.market != "gcm" for trade in trades):
        return []
    named = json.dumps(request) + msgspec.json.encode(events).decode()
    if op in ("rfq_quote", "rfq_withdraw") and len(events) == 1 and not events[0].auto_accept:
        named = json.dumps([request["by"], events[0].requester])  # not even the rival dealers
        if events[0].state != "collecting" and op == "rfq_withdraw":
            return []
    privy = {code for code in venue.floor.participants if f'"{code}"' in named}
    privy |= {venue.floor.participants[code].prime for code in privy}
    return [code for code in venue.floor.participants if code not in privy]


def outsiders(venue, market, events):
    """The firms that must not see a market's quotes change, as they do not belong to it."""
    if not all(isinstance(event, QuoteChanged) for event in events):
        return []
    return [code for code in venue.floor.participants if code not in venue.floor.markets[market].roles]


def every_question(venue, by, market, isin):
    """Each query once, about one market and bond, and about the latest trades."""
    last = venue.ledger.next_id(Trade) - 1
    contract = {"collateral": "ITGC", "term": "1W"}
    known = {"by": by, "market": market, "isin": isin, "contract": contract, "trade": last}
    known |= {"reference": f"{last}-T-R", "legs": [{"side": "buy", "size": 1, "isin": isin}]}
    known |= {"size": 5_000_000, "rate": "2", "price": "101", "amount": "100", "days": 40}
    for op, kind in QUERIES.items():
        request = {"op": op} | {name: known[name] for name in kind.__struct_encode_fields__ if name in known}
        if op == "report":
            yield from (request | {"kind": name} for name in get_args(ReportKind))
        elif op == "repo":
            yield request | {"market": "italy-repo", "contract": contract | {"collateral": isin}}
        else:
            yield request
