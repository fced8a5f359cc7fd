"""Scoring each day, judging each month, and what follows: notices, demotion, and giving up the role."""

from collections import defaultdict
from datetime import date

from msgspec.structs import replace

from engine.bonds.calendar import TARGET, add_months
from engine.model.commitments import BondDay, DayScored, Demote, GiveUpRole, MonthJudged, RoleChanged, Streak
from engine.model.refusal import Refusal
from engine.model.values import OPERATOR
from engine.model.wording import listed
from engine.oversight import scoring
from engine.oversight.duties import MAKER, Duties, bond_classes, commitment_rules
from engine.oversight.quoting_time import BOOK, QuotingTime
from engine.oversight.roles import Roles
from engine.oversight.skipping import skipping
from engine.posttrade.statistics import DailyStatistics
from engine.rulebooks.schema import Figure
from engine.trading.floor import Floor
from engine.trading.market import Market

TAKER = "price_taker"


def classes_judged(market: Market, days: list[DayScored]) -> set[str]:
    """A class whose Segment was closed on every one of these days has nothing to fail."""
    owed = {bond.isin for day in days for bond in day.bonds if bond.owed}
    return {name for name, isins in bond_classes(market).items() if owed.intersection(isins)}


class Judging:
    def __init__(
        self,
        floor: Floor,
        duties: Duties,
        quoting: QuotingTime,
        statistics: DailyStatistics,
        roles: Roles,
    ) -> None:
        self._floor = floor
        self._ledger = floor.ledger
        self._duties = duties
        self._quoting = quoting
        self._statistics = statistics
        self._roles = roles
        self._days: defaultdict[tuple[str, date], dict[str, list[DayScored]]] = defaultdict(dict)
        self._months: defaultdict[tuple[str, str], list[MonthJudged]] = defaultdict(list)
        floor.ledger.watch(DayScored, self._follow_day)
        floor.ledger.watch(MonthJudged, self._follow_month)
        floor.on_phase.append(self._close)

    def days(self, market: Market) -> dict[str, list[DayScored]]:
        """This month's, by firm."""
        return self._days[market.code, self._ledger.now.date().replace(day=1)]

    def months(self, market: Market, firm: str) -> list[MonthJudged]:
        return self._months[market.code, firm]

    def demotable(self, market: Market, firm: str) -> bool:
        judged = self.months(market, firm)[-1:]
        return market.roles.get(firm) == MAKER and any(
            month.streak.demotable or month.other_streak.demotable for month in judged
        )

    def score(self, market: Market, readings: dict[tuple[str, str], scoring.Reading]) -> dict[str, DayScored]:
        """A day with these readings, for every Market Maker and any other firm that made markets."""
        rules, needed_s, now = commitment_rules(market), self._duties.needed_s(market), self._ledger.now
        quoted = defaultdict[str, set[str]](set)
        for firm, isin in readings:
            quoted[firm].add(isin)
        makers = self._duties.makers(market)
        firms = [firm for firm in market.roles if firm in makers or (firm in quoted and not rules.allocation)]
        owed = {
            firm: self._duties.owed(market, firm)
            for firm in firms
            if not self._duties.holiday(firm, now.date())
        }
        scored = {}
        for firm, isins in owed.items():
            bonds = []
            for isin in sorted(isins | quoted[firm]):
                own, points = readings.get((firm, isin), (0.0, 0.0)), None
                if rules.allocation and isin in isins:
                    others = [
                        readings.get((other, isin), (0.0, 0.0))
                        for other in owed
                        if other != firm and isin in owed[other]
                    ]
                    points = scoring.allocated_points(own, others, needed_s)
                elif rules.allocation and own[0] >= rules.allocation.strategy_s.value:
                    points = scoring.other_points(own[0], needed_s)
                bonds.append(BondDay(isin, isin in isins, own[0] / needed_s if needed_s else 1.0, points))
            score, other = (
                scoring.average(bond.points for bond in bonds if bond.owed == which)
                for which in (True, False)
            )
            volume = self._statistics.turnover(now.date(), market.code, firm)[1]
            scored[firm] = DayScored(now, market.code, firm, tuple(bonds), volume, score, other)
        return scored

    def bonds_met(self, market: Market, days: list[DayScored]) -> dict[str, int]:
        """By class: the bonds whose time, averaged over one firm's days, reaches what is required."""
        shares, count = defaultdict[str, list[float]](list), len(days)
        for bond in (bond for day in days for bond in day.bonds):
            shares[bond.isin].append(bond.share)
        owed = {bond.isin for day in days for bond in day.bonds if bond.owed}
        if days and market.roles[days[0].firm] != MAKER:
            # Such a firm has a record only for the days on which it quoted.
            dates = {day.time.date() for own in self.days(market).values() for day in own}
            count = sum(not self._duties.holiday(days[0].firm, day) for day in dates)
        # An owed bond has a share for each day since it was listed, and is judged on those alone.
        met = {
            isin
            for isin, own in shares.items()
            if sum(own) / (len(own) if isin in owed else count) >= 1 - scoring.NOISE
        }
        return {name: len(met.intersection(isins)) for name, isins in bond_classes(market).items()}

    def demote(self, command: Demote) -> None:
        market, firm = self._floor.market(command.market), self._floor.participant(command.participant).code
        if revocable := market.rules.membership and market.rules.membership.revocable_roles:
            self._roles.revoke(command, market, revocable)
            return
        rules = commitment_rules(market)
        months = rules.failed_months
        if not self.demotable(market, firm):
            notice, more = months.value
            needs = f"{notice} failed months in a row, a notice, and {more} more"
            if rules.allocation:
                notice, more = rules.allocation.other_failed_months.value
                needs += f", or {notice} and {more} on bonds not allocated"
            raise Refusal("state", months, f"Demotion needs {needs}. {firm} has not had them.")
        if command.until:
            raise Refusal(
                "terms", months, "A demotion has no end date. The firm may apply for the role again."
            )
        if rules.ministry and self._floor.participants[firm].primary_dealer and not command.ministry_heard:
            raise Refusal("state", rules.ministry, f"{firm} is a Primary Dealer. Hear the Ministry first.")
        # Its record is spent, so that a firm that wins the role back starts clean.
        last = self.months(market, firm)[-1]
        self._ledger.record(replace(last, time=self._ledger.now, streak=Streak(), other_streak=Streak()))
        self._roles.change(market, firm, TAKER, months, command.reason or "It failed its commitments.")

    def give_up(self, command: GiveUpRole) -> None:
        market, now = self._floor.market(command.market), self._ledger.now
        if (notice := commitment_rules(market).notice_days) is None:
            raise market.not_offered("Giving up the Market Maker role")
        market.require_role(command.by, (MAKER,), notice, "give up market making")
        if (
            change := self._ledger.table(RoleChanged).get((market.code, command.by))
        ) and change.pending_until:
            raise Refusal(
                "state", notice, "You have already given notice. Your commitments hold until it ends."
            )
        # The notice is in full trading days, so today does not count.
        last_day_of_notice = TARGET.add(now.date(), notice.value)
        starts = TARGET.following(add_months(last_day_of_notice.replace(day=1), 1))
        self._roles.schedule(market, command.by, TAKER, starts)
        # The article names the month after the notice is sent, and is silent on days that do not fit in it.
        fits = last_day_of_notice.month == now.month
        self._ledger.notify(
            command.by,
            f"You stop being a Market Maker on {market.name} on {starts:%d %b %Y}. Until then, keep quoting.",
            notice if fits else notice.as_assumption(),
        )

    def _close(self, market: Market) -> None:
        if not (market.just_closed and market.rules.commitments):
            return
        today, readings = self._ledger.now.date(), self._quoting.today(market)
        # A day on which nobody quoted was skipped, not failed.
        quoted = any(firm != BOOK for firm, _ in readings) and not skipping(self._floor)
        if quoted and self._duties.needed_s(market):
            for scored in self.score(market, readings).values():
                self._ledger.record(scored)
        if (
            TARGET.is_business_day(today)
            and TARGET.add(today, 1).month != today.month
            and self._ledger.now >= market.close_on(today)
        ):
            self._judge(market)

    def _judge(self, market: Market) -> None:
        rules, days = commitment_rules(market), self.days(market)
        scores = {
            firm: scoring.average(day.score for day in days[firm])
            for firm in self._duties.makers(market)
            if firm in days
        }
        known = {firm: score for firm, score in scores.items() if score is not None}
        lowest: set[str] = set()
        if rules.allocation and known:
            volumes, percent = (
                {firm: float(sum(day.volume for day in days[firm])) for firm in known},
                rules.allocation.bottom_percent.value,
            )
            lowest = scoring.bottom(known, percent) & scoring.bottom(volumes, percent)
        for firm, firm_days in days.items():
            met, classes = self.bonds_met(market, firm_days), self._duties.classes(market, firm)
            if rules.min_bonds:
                self._flag_unregistered(market, firm, met, classes, rules.min_bonds)
            if firm in scores:
                judged = classes_judged(market, firm_days)
                short = tuple(name for name in classes if name in judged and met[name] < classes[name])
                self._judge_firm(market, firm, known, firm in lowest, short)

    def _judge_firm(
        self, market: Market, firm: str, scores: dict[str, float], lowest: bool, short: tuple[str, ...]
    ) -> None:
        rules, now = commitment_rules(market), self._ledger.now
        score, other = scores.get(firm), scoring.average(day.other_score for day in self.days(market)[firm])
        pass_mark = rules.allocation.pass_mark.value if rules.allocation else 0
        failed, other_failed = (
            bool(short) or (lowest and (score or 0) < pass_mark),
            other is not None and other < pass_mark,
        )
        last = self.months(market, firm)[-1:]
        before = (last[0].streak, last[0].other_streak) if last else (Streak(), Streak())
        other_months = rules.allocation.other_failed_months if rules.allocation else rules.failed_months
        streaks = (
            scoring.next_streak(before[0], failed, *rules.failed_months.value),
            scoring.next_streak(before[1], other_failed, *other_months.value),
        )
        rank = 1 + sum(rival > (score or 0) for rival in scores.values())
        month = now.date().replace(day=1)
        self._ledger.record(
            MonthJudged(
                now, market.code, firm, month, score, other, rank, failed, short, *streaks, other_failed
            )
        )
        scopes = " in your allocated bonds" if rules.allocation else "", " in bonds not allocated to you"
        figures = rules.failed_months, other_months
        for was, streak, months, scope in zip(before, streaks, figures, scopes, strict=True):
            if streak.noticed and not was.noticed:
                message = (
                    f"Notice: you have failed your commitments{scope} on {market.name} for {months.value[0]} "
                    f"months running. {months.value[1]} more allow demotion."
                )
                self._ledger.notify(firm, message, months)
            if streak.demotable and not was.demotable:
                for to in (firm, OPERATOR):
                    self._ledger.notify(
                        to,
                        f"{firm} has failed again since its notice, and may be demoted on {market.name}.",
                        months,
                    )

    def _flag_unregistered(
        self, market: Market, firm: str, met: dict[str, int], classes: dict[str, int], least: Figure[int]
    ) -> None:
        sizes = bond_classes(market)
        if names := [
            name for name in met if name not in classes and met[name] >= min(least.value, len(sizes[name]))
        ]:
            message = (
                f"{firm} made markets this month in {listed(names, 'and')} on {market.name}, "
                "where it is not a Market Maker."
            )
            self._ledger.notify(OPERATOR, message, least)

    def _follow_day(self, _: DayScored | None, day: DayScored) -> None:
        self._days[day.market, day.time.date().replace(day=1)].setdefault(day.firm, []).append(day)

    def _follow_month(self, old: MonthJudged | None, judged: MonthJudged) -> None:
        months = self._months[judged.market, judged.firm]
        if old:
            months.remove(old)
        months.append(judged)
