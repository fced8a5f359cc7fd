"""Stopping and restarting trading in a bond, a class or a market, and changing the day's hours (EBM 4.1)."""

from datetime import datetime, time, timedelta

from msgspec.structs import replace

from engine.bonds.calendar import TARGET
from engine.model.market import PhaseStarted
from engine.model.refusal import PROTOCOL, Citation, Refusal
from engine.model.supervision import ChangeHours, Halt, HaltCause, HaltTrading, HoursChanged, ResumeTrading
from engine.model.values import Phase
from engine.model.wording import listed
from engine.trading.floor import Floor
from engine.trading.kill_switch import KillSwitch
from engine.trading.market import Market

_LATEST_CLOSE = time(23)
_LONGEST_MINUTES = 100_000
# Orders execute in the Offer phase, so a later open must take it along.
_MOVES_WITH: dict[Phase, tuple[Phase, ...]] = {
    "open": ("offer", "open"),
    "split_definition": ("split_definition", "closed"),
}


def withdrawn(market: Market, isin: str) -> bool:
    """Whether the bond's auction was called off, so that it will never trade again."""
    halt = market.halts.get(isin)
    return halt is not None and halt.cause == "auction withdrawn"


def halted_name(market: Market, target: str) -> str:
    """Of a bond, a class or, with no target, the market."""
    if target in market.listings:
        return market.listings[target].name
    return f"The {target} class" if target else market.name


class Halts:
    def __init__(self, floor: Floor, kill_switch: KillSwitch) -> None:
        self._floor = floor
        self._ledger = floor.ledger
        self._kill_switch = kill_switch
        floor.ledger.watch(Halt, lambda _, halt: floor.markets[halt.market].follow_halt(halt))
        floor.ledger.watch(
            HoursChanged, lambda _, changed: floor.markets[changed.market].follow_hours(changed)
        )

    def halt(self, command: HaltTrading) -> None:
        market, target = self._scope(command)
        if target in market.halts:
            raise Refusal(
                "state",
                PROTOCOL,
                f"{self._name(market, target)} is already halted. Nothing more is needed.",
            )
        if command.minutes is not None and not 0 < command.minutes <= _LONGEST_MINUTES:
            raise Refusal(
                "terms",
                PROTOCOL,
                "Give the expected length as one minute or more, or leave it out.",
            )
        length = timedelta(minutes=command.minutes) if command.minutes else None
        self.impose(
            market,
            command.isin,
            command.bond_class,
            "operator",
            length,
            market.rules.operator,
            command.reason,
        )

    def impose(
        self,
        market: Market,
        isin: str | None,
        bond_class: str | None,
        cause: HaltCause,
        length: timedelta | None,
        citation: Citation,
        why: str,
    ) -> None:
        now = self._ledger.now
        halt = Halt(
            now,
            market.code,
            isin,
            bond_class,
            cause,
            True,
            now + length if length else None,
            citation.plain(),
        )
        self._ledger.record(halt)
        self._kill_switch.clear_halted(market)
        until = f"Expected until {halt.expected_end:%H:%M}" if halt.expected_end else "Until further notice"
        self._ledger.notify_market(
            market.code,
            f"{self._name(market, isin or bond_class or '')} is halted ({cause}). "
            f"{why and why.rstrip('.') + '. '}{until}.",
            citation,
        )

    def resume(self, command: ResumeTrading) -> None:
        market, target = self._scope(command)
        if (halt := market.halts.get(target)) is None:
            wider = (
                " A wider halt covers it; lift that one."
                if command.isin and market.listings[command.isin].halt
                else ""
            )
            raise Refusal(
                "state",
                PROTOCOL,
                f"{self._name(market, target)} has no halt of its own to lift.{wider}",
            )
        if halt.cause == "auction withdrawn":
            raise Refusal(
                "state", halt.citation, "This bond's auction was withdrawn, so it cannot trade again."
            )
        self.lift(halt)

    def lift(self, halt: Halt) -> None:
        market = self._floor.markets[halt.market]
        self._ledger.record(replace(halt, time=self._ledger.now, active=False))
        self._ledger.notify_market(
            market.code, f"{self._name(market, halt.isin or halt.bond_class or '')} is readmitted to trading."
        )

    def change_hours(self, command: ChangeHours) -> None:
        market, now = self._floor.market(command.market), self._ledger.now
        rule, hours = market.rules.operator, dict(market.hours_on(now.date()))
        close: Phase = "split_definition" if "split_definition" in hours else "closed"
        if not TARGET.is_business_day(now.date()) or (command.open is None and command.close is None):
            raise Refusal("terms", rule, "On a trading day, give a later open, a later close, or both.")
        changes: tuple[tuple[Phase, time | None], ...] = ("open", command.open), (close, command.close)
        for phase, start in changes:
            if start is None:
                continue
            if now.time() >= hours[phase]:
                raise Refusal(
                    "state", rule, f"That was at {hours[phase]:%H:%M} and has passed. Use a halt instead."
                )
            if start.tzinfo or not hours[phase] < start <= _LATEST_CLOSE:
                latest = ""
                if start.tzinfo or start > _LATEST_CLOSE:
                    rule, latest = rule.as_assumption(), f", up to {_LATEST_CLOSE:%H:%M}"
                elif start < hours[phase]:
                    rule = market.rules.no_early_open or rule
                raise Refusal(
                    "terms",
                    rule,
                    f"Hours can only move later. Give a time after {hours[phase]:%H:%M}{latest}.",
                )
            later = datetime.combine(now, start) - datetime.combine(now, hours[phase])
            for moved in _MOVES_WITH.get(phase, (phase,)):
                if moved in hours and now.time() < hours[moved]:
                    hours[moved] = (datetime.combine(now, hours[moved]) + later).time()
        if hours["open"] >= hours[close]:
            raise Refusal(
                "terms",
                rule,
                f"The open must come before the close at {hours[close]:%H:%M}. Give an earlier one.",
            )
        self._ledger.record(HoursChanged(now, market.code, hours))
        self._ledger.record(PhaseStarted(now, market.code, *market.phase_at(now), continues=True))
        self._ledger.notify_market(
            market.code,
            f"{market.name} is open today from {hours['open']:%H:%M} to {hours[close]:%H:%M}.",
            rule,
        )

    def _scope(self, command: HaltTrading | ResumeTrading) -> tuple[Market, str]:
        market = self._floor.market(command.market)
        if command.isin is not None and command.bond_class is not None:
            raise Refusal("malformed", PROTOCOL, "Give a bond or a class, not both.")
        if command.isin is not None:
            market.listing(command.isin)
        if command.bond_class is not None and command.bond_class not in (classes := market.classes()):
            raise Refusal(
                "unknown",
                PROTOCOL,
                f'{market.name} has no class "{command.bond_class}". Use {listed(classes)}.',
            )
        return market, command.isin or command.bond_class or ""

    def _name(self, market: Market, target: str) -> str:
        return halted_name(market, target) + (f" on {market.name}" if target else "")
