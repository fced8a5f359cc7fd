"""A desk's reason to trade today, and how far it has got. The same seed and day give everyone the same one."""

from collections import Counter
from datetime import date, datetime, time
from decimal import Decimal

from engine.bonds.calendar import TARGET
from engine.bonds.repo import term_dates
from engine.model.desk import Assignment, Goal, Mandate
from engine.model.funding import Funding, FundingReport
from engine.model.trades import RepoTrade, Trade, Trades
from engine.model.values import MILLION, cents
from engine.posttrade.repo_cash import gain_on_mid, mid_of
from engine.trading.market import Market
from engine.venue import Venue

_CASH_TOLERANCE = 2 * MILLION
# What to say, the net cash to raise, and the BPV to add.
_CASH_MANDATES = (
    ("Clients are withdrawing. Raise 20m of cash by selling {from_the_fund}.", 20 * MILLION, 0),
    (
        "Extend duration: add 15,000 of BPV, and keep net cash within 2m. A switch does both at once.",
        0,
        15_000,
    ),
    ("New money has come in. Invest 25m of cash.", -25 * MILLION, 0),
    (
        "Shorten duration: shed 15,000 of BPV, and keep net cash within 2m. A switch does both at once.",
        0,
        -15_000,
    ),
)
# The cash to borrow (negative lends), and for which term.
_FUNDING_NEEDS = ((150 * MILLION, "1W"), (200 * MILLION, "TN"), (-100 * MILLION, "2W"), (250 * MILLION, "1M"))
_BOOKS = (200 * MILLION, 250 * MILLION, 150 * MILLION, 300 * MILLION)  # for a repo desk to fund
_BOOK_SHARE = Decimal("0.5")  # of what a firm holds: the most that it is asked to raise cash on
_NET_CASH_LIMIT = 500 * MILLION
_RATE_RISK_LIMIT = 5_000  # money for a basis point of repo rates


class Mandates:
    def __init__(self, venue: Venue, seed: int) -> None:
        self._venue = venue
        self._seed = seed

    def assignment(self, query: Mandate) -> Assignment | None:
        floor, firm, today = self._venue.floor, query.by, TARGET.following(self._venue.now.date())
        market = floor.viewed(firm, query.market)
        is_client, turn = _is_client(market, firm), self._seed - 1 + (today - floor.universe.date).days
        if not (is_client or market.rules.repo):
            return None
        funding = self._venue.ask(Funding(firm))
        if not market.rules.repo:
            trades = self._venue.ask(Trades(firm, market.code, datetime.combine(today, time())))
            cash = [
                t for t in trades if isinstance(t, Trade) and t.status == "active" and t.time.date() == today
            ]
            return self._cash(firm, cash, turn, funding)
        # A funded firm has one book of repos, on whichever market they were done.
        trades = self._venue.ask(Trades(firm, None if funding else market.code))
        repos = [trade for trade in trades if isinstance(trade, RepoTrade) and trade.status == "active"]
        if is_client:
            return self._need(firm, repos, today, turn, funding)
        return self._book(firm, repos, today, turn, funding) if funding else None

    def _cash(self, firm: str, trades: list[Trade], turn: int, funding: FundingReport | None) -> Assignment:
        text, cash_wanted, bpv_wanted = _CASH_MANDATES[turn % len(_CASH_MANDATES)]
        text = text.format(
            from_the_fund="bonds that the fund holds" if funding else "from the fund, which holds every bond"
        )
        cash = bpv = cost = Decimal(0)
        for trade in trades:
            way, bond = 1 if trade.buyer == firm else -1, self._venue.floor.bonds[trade.isin]
            nominal = way * trade.size * bond.index_ratio(trade.settlement_date)
            cash -= way * trade.amount
            bpv += Decimal(bond.rate_bpv(trade.settlement_date, trade.price)) * nominal / 10_000
            cost += (trade.price - (trade.mid or trade.price)) * nominal / 100
        if cash_wanted:
            goals = [_goal("Cash raised" if cash_wanted > 0 else "Cash invested", cash_wanted, cash)]
        else:
            within = Goal("Net cash", Decimal(0), cash, abs(cash) <= _CASH_TOLERANCE)
            goals = [_goal("BPV added" if bpv_wanted > 0 else "BPV shed", bpv_wanted, cents(bpv)), within]
        if funding is None:
            return Assignment(text, goals, cents(cost))
        # A fund may not go short, and nor may any one of its accounts.
        holdings = (size for one in funding.holdings for size in one.accounts.values() or [one.held])
        short = -sum(size for size in holdings if size < 0)
        return Assignment(text, goals, cents(cost), [_limit("Sold short", 0, short)])

    def _need(
        self, firm: str, repos: list[RepoTrade], today: date, turn: int, funding: FundingReport | None
    ) -> Assignment:
        wanted, term = _FUNDING_NEEDS[turn % len(_FUNDING_NEEDS)]
        if funding and wanted > 0:
            wanted = _within_holdings(wanted, funding) or -wanted
        start, end = term_dates(term, today)
        balances = _balances(firm, repos, start, end)
        verb, how = ("Borrow", "selling") if wanted > 0 else ("Lend", "buying")
        text = f"{verb} {abs(wanted) // MILLION}m from {start:%d %b} to {end:%d %b} ({term}), by {how} collateral."
        goal = _goal(
            "Borrowed" if wanted > 0 else "Lent", wanted, min(balances) if wanted > 0 else max(balances)
        )
        return Assignment(
            text,
            [goal],
            self._cost(firm, repos, today),
            [_uncovered(firm, repos, funding)] if funding else [],
            term,
        )

    def _book(
        self, firm: str, repos: list[RepoTrade], today: date, turn: int, funding: FundingReport
    ) -> Assignment:
        wanted = _BOOKS[turn % len(_BOOKS)]
        wanted, (start, end) = _within_holdings(wanted, funding) or -wanted, term_dates("SN", today)
        (balance,) = _balances(firm, repos, start, end)
        cash = funding.cash["EUR"]
        task = (
            f"Fund the firm's bonds: borrow {wanted // MILLION}m net over the night of {start:%d %b}, in any terms."
            if wanted > 0
            else f"Place the firm's cash: lend {-wanted // MILLION}m net over the night of {start:%d %b}, in any terms."
        )
        rate = cash.overdraft_rate if wanted > 0 else cash.deposit_rate
        text = f"{task} Left with the treasury, it {'costs' if wanted > 0 else 'earns'} {rate:.2f}%."
        risk = sum(_borrowed(firm, one) * max((one.end - max(one.start, today)).days, 0) for one in repos)
        limits = [
            _uncovered(firm, repos, funding),
            _limit("Net cash", _NET_CASH_LIMIT, max(map(abs, _balances(firm, repos, today, date.max)))),
            _limit("Rate BPV", _RATE_RISK_LIMIT, cents(abs(Decimal(risk)) / 3_600_000)),
        ]
        goal = _goal("Funded" if wanted > 0 else "Placed", wanted, balance)
        return Assignment(text, [goal], self._cost(firm, repos, today), limits, "SN")

    def _cost(self, firm: str, repos: list[RepoTrade], today: date) -> Decimal | None:
        mids = ((repo, mid_of(self._venue.ledger, repo)) for repo in repos if repo.time.date() == today)
        gains = [gain_on_mid(firm, repo, mid) for repo, mid in mids if mid is not None]
        return Decimal(0) - sum(gains) if gains else None


def _is_client(market: Market, firm: str) -> bool:
    rules, role = market.rules.rfq, market.roles.get(firm)
    if role == "prime":  # it asks for quotes, but has no fund: what it holds is its clients' doing
        return False
    return rules is not None and role in rules.requesters.value and role not in rules.responders.value


def _within_holdings(wanted: int, funding: FundingReport) -> int:
    """In round tens of millions. A firm with next to nothing to pledge gets 0, and is asked to lend instead."""
    most = int(sum(one.opening for one in funding.holdings) * _BOOK_SHARE)
    return min(wanted, most - most % (10 * MILLION))


def _borrowed(firm: str, repo: RepoTrade) -> Decimal:
    return Decimal(0) if repo.lapsed else repo.start_cash if repo.seller == firm else -repo.start_cash


def _balances(firm: str, repos: list[RepoTrade], start: date, end: date) -> list[Decimal]:
    """The net cash borrowed, as it changes from `start` until `end`."""
    moves, balance, found = Counter[date]({start: 0}), Decimal(0), []
    for repo in repos:
        moves[max(repo.start, start)] += int(_borrowed(firm, repo) * 100)
        moves[max(repo.end, start)] -= int(_borrowed(firm, repo) * 100)
    for day in sorted(day for day in moves if day < end):
        found.append(balance := balance + Decimal(moves[day]).scaleb(-2))
    return found


def _uncovered(firm: str, repos: list[RepoTrade], funding: FundingReport) -> Goal:
    """A repo whose bonds are still to be named counts once it is overdue."""
    overdue = sum(repo.size for repo in repos if repo.seller == firm and repo.unallocated and repo.overdue)
    return _limit(
        "Uncovered", 0, overdue + sum(one.size for one in funding.shortfalls if one.kind != "unallocated")
    )


def _goal(label: str, wanted: int, achieved: Decimal) -> Goal:
    achieved = achieved if wanted > 0 else -achieved
    return Goal(label, Decimal(abs(wanted)), achieved, achieved >= abs(wanted))


def _limit(label: str, most: int, used: Decimal | int) -> Goal:
    return Goal(label, Decimal(most), Decimal(used), used <= most)
