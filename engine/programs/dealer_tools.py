"""A dealer desk's own programs: the auto-responder and page streaming. They know only what the desk knows."""

from contextlib import suppress
from datetime import timedelta
from decimal import Decimal

from msgspec.structs import replace

from engine.model.base import Command
from engine.model.book import WithdrawAll
from engine.model.desk import (
    AutoRespond,
    AutoResponders,
    AutoRespondSet,
    LegValues,
    PageStreamSet,
    StreamPage,
)
from engine.model.negotiation import ShownSide, ShowPage
from engine.model.refusal import DESK_TOOL, Refusal
from engine.model.rfq import Leg, QuoteRfq, Rfqs, RfqView
from engine.programs.licence import Licence
from engine.trading.rfq_terms import rfq_rules
from engine.venue import Handlers, Venue

_ANSWER_AFTER = timedelta(seconds=1)
_STREAM_EVERY_S = 10
_WIDEST_BP = 100


class DealerTools:
    def __init__(self, venue: Venue) -> None:
        self._venue = venue
        self._responders = venue.ledger.table(AutoRespondSet)
        self._streams = venue.ledger.table(PageStreamSet)
        self._responding = Licence(venue, "Auto-responder")
        self._streaming = Licence(venue, "Page streamer")
        self.handlers: Handlers = {
            AutoRespond: self._set_responder,
            StreamPage: self._set_stream,
            AutoResponders: lambda query: [s for s in self._responders.values() if s.owner == query.by],
        }

    @property
    def running(self) -> bool:
        return any(s.max_size for s in self._responders.values()) or any(s.on for s in self._streams.values())

    def after(self, command: Command) -> None:
        """A page changed by hand stops streaming, and the kill switch stops everything."""
        ledger = self._venue.ledger
        killed = isinstance(command, WithdrawAll)
        if not isinstance(command, WithdrawAll | ShowPage):
            return
        for stream in [s for s in self._streams.values() if s.on and s.owner == command.by]:
            if (
                command.market in (None, stream.market)
                and getattr(command, "isin", stream.isin) == stream.isin
            ):
                ledger.record(replace(stream, time=ledger.now, on=False))
        for responder in [
            s for s in self._responders.values() if killed and s.max_size and s.owner == command.by
        ]:
            if command.market in (None, responder.market):
                ledger.record(replace(responder, time=ledger.now, max_size=0))

    def run(self, second: int) -> None:
        if not (self._responders or self._streams):
            return
        self._responding.stop_lapsed([s for s in self._responders.values() if s.max_size], max_size=0)
        self._streaming.stop_lapsed([s for s in self._streams.values() if s.on], on=False)
        for setting in self._responders.values():
            for rfq in (
                self._venue.ask(Rfqs(setting.owner, setting.market, live=True)) if setting.max_size else ()
            ):
                with suppress(Refusal):
                    self._respond(setting, rfq)
        for stream in self._streams.values() if not second % _STREAM_EVERY_S else ():
            market = self._venue.floor.markets[stream.market]
            if stream.on and market.phase == "open" and not market.halt_on(stream.isin):
                # A client may have changed its role since, which must not freeze the page for the others.
                roles = rfq_rules(market).requesters.value
                clients = tuple(firm for firm in stream.to if market.roles.get(firm) in roles)
                with suppress(Refusal):
                    self._stream(replace(stream, to=clients))

    def _set_responder(self, command: AutoRespond) -> None:
        market = self._venue.floor.market(command.market)
        rules = rfq_rules(market)
        market.require_role(command.by, rules.responders.value, rules.responders, "answer requests")
        _check_margin(command.margin_bp)
        if command.max_size < 0:
            raise Refusal(
                "size", DESK_TOOL, "The size limit cannot be negative. Give 0 to turn the responder off."
            )
        if command.max_size:
            self._responding.take_out(command.by)
        self._venue.ledger.record(
            AutoRespondSet(self._venue.now, command.by, market.code, command.max_size, command.margin_bp)
        )

    def _set_stream(self, command: StreamPage) -> None:
        _check_margin(command.margin_bp)
        stream = PageStreamSet(
            self._venue.now, command.by, command.market, command.isin, command.to, command.margin_bp, True
        )
        self._streaming.check(command.by)
        self._stream(stream, force=True)
        self._streaming.take_out(command.by)
        self._venue.ledger.record(stream)

    def _respond(self, setting: AutoRespondSet, rfq: RfqView) -> None:
        own = rfq.quotes[0]
        mine = (
            rfq.requester != setting.owner
            and not rfq.agreed
            and all(leg.size <= setting.max_size for leg in rfq.legs)
        )
        if mine and own.state in ("waiting", "suspended") and self._venue.now - rfq.created >= _ANSWER_AFTER:
            tick = self._venue.floor.markets[rfq.market].rules.tick.value
            values = self._venue.ask(LegValues(setting.owner, rfq.market, rfq.legs))
            levels = tuple(
                value.quoted(leg, setting.margin_bp, tick)
                for leg, value in zip(rfq.legs, values, strict=True)
            )
            repo = rfq.legs[0].contract is not None
            self._venue.execute(
                QuoteRfq(setting.owner, rfq.id, None if repo else levels, levels if repo else None)
            )

    def _stream(self, stream: PageStreamSet, force: bool = False) -> None:
        legs = Leg("sell", 1, stream.isin), Leg("buy", 1, stream.isin)
        (value,) = self._venue.ask(LegValues(stream.owner, stream.market, legs[:1]))
        tick = self._venue.floor.markets[stream.market].rules.tick.value
        bid, ask = (ShownSide(value.quoted(leg, stream.margin_bp, tick) or Decimal(0)) for leg in legs)
        own = self._venue.seat(stream.owner).shown(stream.market, "page", stream.isin)
        if force or own is None or (own.bid, own.ask) != (bid, ask):
            self._venue.execute(ShowPage(stream.owner, stream.market, stream.isin, stream.to, bid, ask))


def _check_margin(margin_bp: Decimal) -> None:
    if not 0 < margin_bp <= _WIDEST_BP:
        raise Refusal("price", DESK_TOOL, f"Give a margin above 0 and up to {_WIDEST_BP} basis points.")
