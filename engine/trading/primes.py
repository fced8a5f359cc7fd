"""Third Party Clients trade in their Prime's name, within a credit line and under its eye (Prime 3, 9, 21)."""

from collections import Counter
from datetime import date
from decimal import Decimal

from msgspec.structs import replace

from engine.model.book import OwnQuote
from engine.model.prime import (
    CLIENT,
    BlockClient,
    ClientQuotes,
    ClientTerms,
    Copied,
    Credit,
    CreditLine,
    DeleteClientQuote,
    DropCopy,
    Entry,
    SetCreditLine,
)
from engine.model.refusal import PROTOCOL, Refusal
from engine.model.trades import Trade
from engine.model.values import OPERATOR, Side
from engine.model.wording import size_text
from engine.rulebooks.schema import PrimeRules
from engine.trading.floor import Floor
from engine.trading.kill_switch import KillSwitch
from engine.trading.quote_register import QuoteRegister


class Primes:
    def __init__(self, floor: Floor, quotes: QuoteRegister, kill_switch: KillSwitch) -> None:
        self._floor = floor
        self._ledger = floor.ledger
        self._quotes = quotes
        self._kill_switch = kill_switch
        self._traded = Counter[tuple[date, str]]()
        self._market = next(market for market in floor.markets.values() if market.rules.prime)
        self._market.vet = self._vet
        assert self._market.rules.prime
        self._rules: PrimeRules = self._market.rules.prime
        self._copies = Counter[str]()
        floor.ledger.watch(Copied, lambda _, copy: self._copies.update([copy.prime]))
        floor.ledger.watch(Trade, self._follow)

    def set_line(self, command: SetCreditLine) -> None:
        self._change(replace(self._own(command.by, command.client), line=command.line))
        line, message = (
            self.line(command.client),
            f"{command.by} has set your credit line to {size_text(command.line)}.",
        )
        if line.resting and line.traded + line.resting > command.line:
            self._quotes.withdraw_firm(self._market, command.client, "withdrawn")
            message += " Your quotes no longer fit in it, and were withdrawn."
        self._ledger.notify(command.client, message, self._rules.credit_line)

    def block(self, command: BlockClient) -> None:
        terms = self._own(command.by, command.client)
        if terms.blocked == command.blocked:
            message = f"{terms.client} is {'already' if terms.blocked else 'not'} blocked."
            raise Refusal("state", self._rules.control, message)
        self._change(replace(terms, blocked=command.blocked))
        if command.blocked:
            self._kill_switch.clear_market(self._market, terms.client)
        what = "has blocked you and deleted your quotes" if command.blocked else "lets you trade again"
        self._ledger.notify(terms.client, f"{command.by}, your Prime, {what}.", self._rules.control)

    def delete_quote(self, command: DeleteClientQuote) -> None:
        client, listing = self._own(command.by, command.client).client, self._market.listing(command.isin)
        if not self._quotes.withdraw(listing, client, command.ref, "withdrawn"):
            raise Refusal(
                "unknown", PROTOCOL, f'{client} has no quote "{command.ref}" resting on {listing.name}.'
            )
        self._ledger.notify(
            client, f"{listing.name}: {command.by}, your Prime, deleted your quote.", self._rules.control
        )

    def credit(self, query: Credit) -> list[CreditLine]:
        return [self.line(client) for client in self._clients_seen_by(query.by)]

    def drop_copy(self, query: DropCopy) -> list[Copied]:
        clients, today = self._clients_seen_by(query.by), self._ledger.now.date()
        copies = (c for c in self._ledger.table(Copied).values() if not query.since or c.time >= query.since)
        return [c for c in copies if c.client in clients and c.time.date() == today]

    def client_quotes(self, query: ClientQuotes) -> list[OwnQuote]:
        own = (
            self._quotes.of(self._market.code, client).values() for client in self._clients_seen_by(query.by)
        )
        return [state.own() for states in own for state in states if state.bid or state.ask]

    def line(self, client: str, without: tuple[str, str] | None = None) -> CreditLine:
        """`without` is the ISIN and ref of a quote that is being replaced."""
        terms, quotes = self._terms(client), self._quotes.of(self._market.code, client)
        sides = (side for key, q in quotes.items() if key != without for side in (q.bid, q.ask) if side)
        traded = self._traded[self._ledger.now.date(), client]
        return CreditLine(
            client, terms.prime, terms.line, traded, sum(side.size for side in sides), terms.blocked
        )

    def refusal(self, by: str, size: int, without: tuple[str, str] | None = None) -> Refusal | None:
        """Why a client may not enter this size, if it may not."""
        line = self.line(by, without)
        if line.blocked or line.prime in self._floor.barred:
            cause = "has blocked you" if line.blocked else "may not trade, and you trade in its name"
            return Refusal(
                "suspended", self._rules.control, f"{line.prime}, your Prime, {cause}. Talk to it."
            )
        if line.free is not None and size > line.free:
            message = (
                f"{size_text(size)} is more than the {size_text(line.free)} left of your "
                f"{size_text(line.line or 0)} credit line with {line.prime}. Enter less, or pull a quote."
            )
            return Refusal("limit", self._rules.credit_line, message)
        return None

    def _vet(
        self, by: str, entry: Entry, isin: str, side: Side, size: int, price: Decimal | None, ref: str | None
    ) -> None:
        """The last check on what a client sends. What passes is copied to its Prime."""
        if self._market.roles[by] != CLIENT:
            return
        if refusal := self.refusal(by, size, None if ref is None else (isin, ref)):
            raise refusal
        prime = self._terms(by).prime
        copy = Copied(self._ledger.now, self._copies[prime] + 1, prime, by, entry, isin, side, size, price)
        self._ledger.record(copy)

    def _terms(self, client: str) -> ClientTerms:
        firm = self._floor.participants[client]
        first = ClientTerms(self._ledger.now, client, firm.prime or "", firm.credit_line, False)
        return self._ledger.table(ClientTerms).get(client) or first

    def _change(self, terms: ClientTerms) -> None:
        self._ledger.record(replace(terms, time=self._ledger.now))

    def _own(self, prime: str, client: str) -> ClientTerms:
        self._market.require_role(prime, ("prime",), self._rules.control, "control a client")
        if client not in self._clients_seen_by(prime):
            raise Refusal(
                "unknown", PROTOCOL, f'You have no client "{client}". Use a code from your credit lines.'
            )
        return self._terms(client)

    def _clients_seen_by(self, by: str) -> list[str]:
        firms = self._floor.participants
        return [
            code
            for code, role in self._market.roles.items()
            if role == CLIENT and by in (code, firms[code].prime, OPERATOR)
        ]

    def _follow(self, old: Trade | None, trade: Trade) -> None:
        change = (trade.status == "active") - (old is not None and old.status == "active")
        for client in (trade.buyer_client, trade.seller_client):
            if client:
                self._traded[trade.time.date(), client] += change * trade.size
