"""A firm's notice to leave a Segment, a market or every market (Domestic 3.4, EBM 3.4, BondVision 3.4, Prime 6)."""

from datetime import date

from msgspec.structs import replace

from engine.bonds.calendar import add_months
from engine.model.membership import LeftTogether, RecordResignation, Resign
from engine.model.refusal import PROTOCOL, Refusal
from engine.model.values import OPERATOR
from engine.model.wording import listed
from engine.oversight.standing import Standings
from engine.trading.floor import Floor
from engine.trading.market import Market


class Resignations:
    def __init__(self, floor: Floor, standings: Standings) -> None:
        self._floor = floor
        self._ledger = floor.ledger
        self._standings = standings

    def resign(self, command: Resign) -> None:
        self._floor.market(command.market).role_of(command.by)
        self.record(RecordResignation(OPERATOR, command.by, command.on, "", command.segment, command.market))

    def record(self, command: RecordResignation) -> None:
        standing, segment, now = self._standings.of(command.participant), command.segment, self._ledger.now
        firm, code = standing.firm, self._market_named(command)
        if code is not None:
            self._standings.require_member(firm, self._floor.market(code))
        if code and segment and self._floor.never_joined(firm, segment):
            rules = self._floor.markets[code].rules
            message = f"{firm} never joined {rules.segments[segment].name}. Name its own Segment, or none."
            raise Refusal("role", rules.roles, message)
        months = self._standings.rules(firm, code).resignation_months
        markets = [one for one in self._standings.markets_of(firm) if code in (None, one.code)]
        notice = markets[0].as_it_binds(firm, months) if len(markets) == 1 else months
        if (
            standing.resigns_on
            or standing.status in ("excluded", "resigned")
            or segment in standing.leaves_segments
            or code in standing.leaves_markets
        ):
            raise Refusal("state", notice, f"{firm} has already left or given notice.")
        earliest = add_months(now.date(), months.value)
        if (on := command.on or earliest) < earliest:
            message = f"Resigning takes {months.value} months' notice. Give {earliest:%d %b %Y} or later."
            raise Refusal("terms", notice, message)
        then = ""
        if code is None:
            self._ledger.record(replace(standing, time=now, resigns_on=on))
            left = "every market"
        elif segment:
            self.leave_segments(firm, [segment], on)
            left = self._floor.markets[code].rules.segments[segment].name
            then = self._leave_with_last_segment(firm, self._floor.markets[code])
        else:
            codes = self._one_membership(firm, code)
            leaves = standing.leaves_markets | dict.fromkeys(codes, on)
            self._ledger.record(replace(standing, time=now, leaves_markets=leaves))
            left = listed((self._floor.markets[one].name for one in codes), "and")
        self._ledger.notify(firm, f"{firm} leaves {left} on {on:%d %b %Y}.{then} Its trades stand.", notice)

    def left_together(self, query: LeftTogether) -> list[str]:
        firm, market = query.participant or query.by, self._floor.market(query.market)
        if query.by not in (firm, OPERATOR):
            raise Refusal("role", PROTOCOL, "Only the operator may ask about another firm. Leave it out.")
        self._standings.require_member(firm, market)
        return [self._floor.markets[code].name for code in self._one_membership(firm, market.code)]

    def leave_segments(self, firm: str, segments: list[str], on: date) -> None:
        standing = self._standings.of(firm)
        leaves = standing.leaves_segments | dict.fromkeys(segments, on)
        self._ledger.record(replace(standing, time=self._ledger.now, leaves_segments=leaves))

    def _leave_with_last_segment(self, firm: str, market: Market) -> str:
        """A Participant is in at least one Segment (Domestic 1.1). Returns what to add to the notice."""
        standing = self._standings.of(firm)
        if market.rules.segments.keys() - standing.leaves_segments.keys():
            return ""
        last = max(standing.leaves_segments.values())
        self._ledger.record(replace(standing, leaves_markets=standing.leaves_markets | {market.code: last}))
        return f" From {last:%d %b %Y} it has no Segment, and so is out of {market.name}."

    def _market_named(self, command: RecordResignation) -> str | None:
        if command.segment is None:
            return command.market
        home = self._floor.segmented(command.segment)
        if command.market not in (None, home.code):
            raise Refusal("terms", PROTOCOL, f"That Segment is on {home.name}. Name that market, or none.")
        return home.code

    def _one_membership(self, firm: str, code: str) -> list[str]:
        """Markets that share the article are one Market to their rulebook, as BondVision's cash and GCM are."""
        notice = self._standings.rules(firm, code).resignation_months
        return [
            market.code
            for market in self._standings.markets_of(firm)
            if market.code == code
            or (
                not notice.assumed
                and (rules := market.rules.membership)
                and rules.resignation_months.rule == notice.rule
            )
        ]
