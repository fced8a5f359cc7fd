"""Answers the score query. One par serves every firm in a role, and nothing of it is told before its time."""

from bisect import bisect_right
from collections.abc import Callable
from datetime import datetime, timedelta
from typing import TYPE_CHECKING, Protocol

from msgspec import Struct, field
from msgspec.structs import replace

from engine.model.injections import NewsBooked
from engine.model.scenario import ScenarioProgress, ScenarioReport
from engine.model.score import SAMPLE, ParOrder, Performance, Score, ScoreReport, Shift
from engine.simulation.scoring.marks import marked
from engine.simulation.scoring.shifts import Shifts
from engine.store.session_file import SessionFile
from engine.venue import Venue

if TYPE_CHECKING:
    from engine.simulation.scoring.par.run import ParRun

_STORED = "scores"
_FRESH_FOR = timedelta(seconds=10)


class ParSource(Protocol):
    failed: bool

    def samples(self, until: datetime) -> list[Performance]:
        """Those known so far, in order. They may stop short of `until`, or go beyond it."""

    def close(self) -> None: ...


class ParInProcess:
    """Makes its caller wait, and so gives the same answers on every run."""

    failed = False

    def __init__(self, run: "ParRun") -> None:
        self._run = run
        self._samples: list[Performance] = []

    def samples(self, until: datetime) -> list[Performance]:
        run, samples = self._run, self._samples
        while not run.over and min(run.shift.since + SAMPLE * (len(samples) + 1), run.shift.until) <= until:
            samples.append(run.sample())
        return samples

    def close(self) -> None:
        """It holds nothing but memory."""


class _Stored(Struct):
    """A later release may play par or weigh the marks otherwise, and must not change these."""

    par: dict[str, Performance] = field(default_factory=dict)  # the latest that has been shown
    final: dict[str, ScoreReport] = field(default_factory=dict)


class Scores:
    def __init__(
        self,
        venue: Venue,
        shifts: Shifts,
        file: SessionFile | None,
        remember: Callable[[str, object], None],
        play_par: Callable[[ParOrder], ParSource],
    ) -> None:
        self.play_par = play_par
        self._venue = venue
        self._shifts = shifts
        self._remember = remember
        self._stored = (file and file.read(_STORED, _Stored)) or _Stored()
        self._sources: dict[str, ParSource] = {}
        self._measured: dict[object, Performance] = {}
        venue.ledger.watch(NewsBooked, lambda *_: self.close())

    def report(self, query: Score) -> ScoreReport | None:
        from engine.simulation.scoring.par.run import POLICIES  # not on the way to a first paint

        if query.market is not None:
            self._venue.floor.market(query.market)
        if (shift := self._shifts.latest(query.by, query.market)) is None:
            return None
        over, name = self._venue.now >= shift.until, f"{shift.owner} {_par_name(shift)}"
        if over and name in self._stored.final:
            return self._stored.final[name]
        (par, waiting, failed), job = self._par(shift), self._shifts.measurer.job(shift)
        own = self._performance(shift)
        if over and waiting:
            par = None
        if par and None in (own.quoting, par.quoting):
            # Par has its own market, and in a class another firm's holidays, so one alone may be excused.
            own, par = replace(own, quoting=None), replace(par, quoting=None)
        idle = Performance(own.time, quoting=own.quoting and 0.0, asked=own.asked)
        if job == "credit":
            idle = replace(idle, risk=own.risk, made=own.made)
        result = marked(job, own, par, idle)
        note = (
            ""
            if result.score is not None
            else "Par could not be played on this machine."
            if failed
            else "Par is being played…"
            if waiting
            else "Par had nothing to do."
            if over
            else "It is too early for a score."
        )
        report = ScoreReport(
            job=job,
            role=shift.role,
            market=shift.market,
            since=shift.since,
            until=shift.until,
            final=over and not waiting,
            score=result.score,
            par=marked(job, par, par, idle).score if par else None,
            idle=None if job == "credit" else marked(job, idle, par, idle).score,
            marks=result.marks,
            deductions=result.deductions,
            policy=POLICIES[job].about,
            waiting=waiting,
            note=note,
        )
        if report.final and shift.final and not failed:
            self._stored.final[name] = report
            self._remember(_STORED, self._stored)
        return report

    def judged(self, query: ScenarioProgress, report: ScenarioReport | None) -> ScenarioReport | None:
        """A scenario that is over has no verdict until its score is known."""
        if report is None or report.verdict not in ("passed", "failed"):
            return report
        found = self.report(Score(query.by))
        if found and found.waiting:
            return replace(report, verdict="running")
        score = found.score if found else None
        short = score is not None and score < (report.needed or 0)
        return replace(report, score=score, verdict="failed" if short else report.verdict)

    def close(self) -> None:
        """Par starts again when it is next wanted."""
        while self._sources:
            self._sources.popitem()[1].close()

    def _performance(self, shift: Shift) -> Performance:
        """A class asks often, and a busy day takes some milliseconds to measure."""
        known, now = self._measured.get(shift.key), self._venue.now
        fresh = known and known.time < now < min(known.time + _FRESH_FOR, shift.until)
        if not (known and fresh):
            known = self._measured[shift.key] = self._shifts.performance(shift)
        return known

    def _par(self, shift: Shift) -> tuple[Performance | None, bool, bool]:
        """The latest that is not in the future, whether a later one is awaited, and whether none can come."""
        name, now = _par_name(shift), min(self._venue.now, shift.until)
        due = now if now == shift.until else shift.since + (now - shift.since) // SAMPLE * SAMPLE
        known = self._stored.par.get(name)
        known = known if known and known.time <= now else None  # a replay can be at an earlier time
        if due <= shift.since or (known and known.time >= due):
            return known, False, False
        if name not in self._sources:
            news = sorted(self._venue.ledger.table(NewsBooked).values(), key=lambda story: story.id)
            self._sources[name] = self.play_par(ParOrder(shift, tuple(news)))
        source = self._sources[name]
        samples = source.samples(now)
        count = bisect_right(samples, now, key=lambda sample: sample.time)
        if count and not (known and known.time >= samples[count - 1].time):
            known = self._stored.par[name] = samples[count - 1]
            self._remember(_STORED, self._stored)
        if known and known.time >= shift.until:
            self._sources.pop(name).close()
        behind = not (known and known.time >= due)
        return (None, False, True) if behind and source.failed else (known, behind, False)


def _par_name(shift: Shift) -> str:
    return f"{shift.market} {shift.role} {shift.since.isoformat()}"
