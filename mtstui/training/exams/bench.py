"""A small venue with no bots, on which one question is played out to find its answer."""

from datetime import date, datetime, timedelta
from decimal import Decimal
from math import lcm
from random import Random

from engine.model.base import Command, Event
from engine.model.book import Order, OrderType, Quote, QuoteSide
from engine.model.contract import Contract
from engine.model.market import Calculate
from engine.model.negotiation import Reply
from engine.model.reference import Basket, Instrument, Participant, Universe
from engine.model.refusal import Citation, Refusal
from engine.model.repo import RepoOrder, RepoQuote, RepoSide
from engine.model.rfq import AcceptRfq, AskedLeg, ExecuteRfq, QuoteRfq, RequestQuotes
from engine.model.trades import RepoTrade, Trade
from engine.model.values import MILLION, OPERATOR, Phase, Side, opposite
from engine.model.wording import size_text
from engine.rulebooks.parameters import OVERRIDE, citations, value_text
from engine.rulebooks.schema import BookRules, Rulebook
from engine.session import Session, Setup
from mtstui.training.exams.question import Basis, NotExaminable

BASKET = "ITGC"
WEEK = Contract(BASKET, "1W")
DEALERS = ("ALFA", "BETA", "GAMA")
TAKER, PRIME, CLIENT, TRAINEE = "TAKE", "PRIM", "CLNT", "YOU"

_BTP = "IT0005584856", "BTP 3.85% Jul 2034"
_CORPORATE = "XS0009990010", "Corp 3.85% Jul 2034"  # invented, as Prime may not list a BTP
_BONO = "ES0009990013", "Bono* 3.85% Jul 2034"  # invented, as no Domestic Segment is Italy's
_CENT = Decimal("0.01")
_MAKING_ROLES = ("market_maker", "dealer", "quote_provider")
_TAKING_ROLES = ("price_taker", "end_user", "quote_requester", "prime", "dealer")
# The only assumptions that a question may state and build on. Any other rules the question out.
_STATED = {
    "min_size": "the minimum size is {}",
    "book.min_quote_size": "quotes have no higher minimum of their own",
    "book.min_single_sided_size": "single-sided quotes have no higher minimum of their own",
    "settlement_days": "trades settle {} business days after the trade",
    "mid_price.max_spread": "there is a mid while the spread is at most {}",
    "mid_price.liquid_min_size": "the least Mid-Price fill is {}",
    "registration.liquid_min_size": "the least size for registering a liquid bond is {}",
    "breakers.static_percent": "the static thresholds are {} percent, for up to 3.5, 6.5 and 13.5 years and beyond",
    "repo.valuation": "a basket's size is its start cash, and interest is simple, on actual days over 360",
}


class Bench:
    def __init__(self, rulebook: Rulebook, market: str, role: str, random: Random) -> None:
        self.market, self.role, self.random = market, role, random
        self.rules = rules = rulebook[market]
        self.isin, self.bond_name = _CORPORATE if rules.prime else _BONO if rules.segments else _BTP
        self.firm = OPERATOR if role == "operator" else TRAINEE
        self.tick = rules.tick.value if _CENT % rules.tick.value else _CENT
        self.lot = lcm(rules.min_size.value, rules.increment.value, MILLION)
        self.price = Decimal(random.randrange(970, 1040)) / 10 // self.tick * self.tick
        self.level = random.randrange(180, 260) * _CENT if rules.repo else self.price
        self.day = date(2027, 1, 11) + timedelta(weeks=random.randrange(6), days=random.randrange(5))
        self.session = Session.create(Setup(self._universe(), rulebook))
        self.session.save()
        self._events: list[Event] = []
        self.session.followers.append(self._events.extend)

    def basis(self, *topics: str) -> Basis:
        cited = {citation.topic: citation for citation in citations(self.rules)}
        require(all(topic in cited for topic in topics))
        figures = tuple(cited[topic] for topic in topics)
        return Basis(figures, {f.topic: _stated(f) for f in figures if f.assumed or f.rule == OVERRIDE})

    def cash_book(self) -> BookRules:
        if self.rules.book is None or self.rules.repo:
            raise NotExaminable
        return self.rules.book

    def start_of(self, phase: Phase) -> datetime:
        require(phase in self.rules.hours.value)
        return datetime.combine(self.day, self.rules.hours.value[phase])

    def open(self) -> datetime:
        self.session.advance(self.start_of("open") + timedelta(minutes=self.random.randrange(20, 120)))
        return self.session.now

    def wait(self, seconds: int) -> list[Event]:
        self.session.save()
        self.session.advance(self.session.now + timedelta(seconds=seconds))
        return self.session.save()

    def send(self, command: Command) -> list[Event]:
        """What it caused, unmasked."""
        before = len(self._events)
        self.session.submit(command)
        return self._events[before:]

    def refusal(self, command: Command, code: str) -> Refusal | None:
        """None if it is accepted. A refusal with any other code is not what was asked about, and is raised."""
        try:
            self.send(command)
        except Refusal as refusal:
            if refusal.code != code:
                raise
            return refusal
        return None

    def lesson(self, usual: str, **by_market: str) -> str:
        """The one that teaches a thing as this market has it. `repo` stands for both repo markets."""
        return by_market.get(self.market) or (by_market.get("repo") if self.rules.repo else None) or usual

    def bpv(self) -> Decimal:
        """In price, at the going one."""
        return self.session.ask(Calculate(self.isin, None, self.price)).bpv / 100

    def side(self) -> Side:
        sides: tuple[Side, Side] = "buy", "sell"
        return self.random.choice(sides)

    def size(self, least: int = 2, most: int = 9) -> int:
        return self.lot * self.random.randint(least, most)

    def worse(self, side: Side, ticks: int) -> Decimal:
        """A price that many ticks worse than the going one, for a firm on `side`."""
        return self.price + self.tick * ticks * (1 if side == "buy" else -1)

    def rest(self, by: str, side: Side, price: Decimal, size: int) -> list[Event]:
        given = QuoteSide(size, price)
        return self.send(
            Quote(by, self.market, self.isin, *((given, None) if side == "buy" else (None, given)))
        )

    def order(
        self, side: Side, price: Decimal, size: int, kind: OrderType = "fak", by: str = TAKER
    ) -> list[Trade]:
        events = self.send(Order(by, self.market, self.isin, side, size, kind, price))
        return [event for event in events if isinstance(event, Trade)]

    def repo_order(self, by: str, side: Side, rate: Decimal, size: int, contract: Contract = WEEK) -> int:
        """Against a quote of the first dealer, who has yet to answer. Returns the proposal's id."""
        given = RepoSide(rate, size)
        sides = (given, None) if opposite(side) == "buy" else (None, given)
        self.send(RepoQuote(DEALERS[0], self.market, contract, *sides))
        return self.session.submit(RepoOrder(by, self.market, contract, side, size, "fak", rate)).id or 0

    def request(
        self, by: str, side: Side, size: int, dealers: tuple[str, ...] = DEALERS, contract: Contract = WEEK
    ) -> int:
        leg = AskedLeg(side, size, contract=contract) if self.rules.repo else AskedLeg(side, size, self.isin)
        return self.session.submit(RequestQuotes(by, self.market, "outright", dealers, (leg,))).id or 0

    def reply(self, rfq: int, dealer: str, level: Decimal) -> None:
        levels = (None, (level,)) if self.rules.repo else ((level,), None)
        self.send(QuoteRfq(dealer, rfq, *levels))

    def accept(self, by: str, rfq: int) -> list[Event]:
        if self.rules.rfq and self.rules.rfq.two_phases.value:
            self.send(ExecuteRfq(by, rfq))
        return self.send(AcceptRfq(by, rfq))

    def trade(
        self, side: Side, level: Decimal, size: int, by: str = TAKER, contract: Contract = WEEK
    ) -> Trade | RepoTrade:
        """With the first dealer, in whichever way this market trades."""
        if self.rules.book is None:
            rfq = self.request(by, side, size, contract=contract)
            self.reply(rfq, DEALERS[0], level)
            events = self.accept(by, rfq)
        elif self.rules.repo:
            events = self.send(Reply(DEALERS[0], self.repo_order(by, side, level, size, contract), True))
        else:
            self.rest(DEALERS[0], opposite(side), level, size)
            events = [*self.order(side, level, size, by=by)]
        require(bool(deals(events)))
        return deals(events)[0]

    def _universe(self) -> Universe:
        roles = self.rules.roles.value
        maker = next((role for role in _MAKING_ROLES if role in roles), None)
        taker = next((role for role in _TAKING_ROLES if role in roles), None)
        require(bool(maker and taker) and self.role in (*roles, "operator"))
        firms = dict.fromkeys(DEALERS, maker) | {TAKER: taker}
        firms |= {PRIME: "prime", CLIENT: "third_party_client"} if self.rules.prime else {}
        firms |= {TRAINEE: self.role} if self.firm == TRAINEE else {}
        bond = Instrument(
            isin=self.isin,
            kind="btp" if self.isin == _BTP[0] else "fixed",
            sector="corporate" if self.rules.prime else "government",
            name=None if self.isin == _BTP[0] else f"{self.bond_name.split()[0]} 3.85 Jul34",
            coupon=Decimal("3.85"),
            issue=date(2024, 3, 1),
            maturity=date(2034, 7, 1),
            markets=(self.market,),
            reference_price=self.price,
        )
        participants = tuple(
            Participant(code=code, roles={self.market: role}, prime=PRIME, credit_line=500 * self.lot)
            if role == "third_party_client"
            else Participant(code=code, roles={self.market: str(role)})
            for code, role in firms.items()
        )
        # A Prime may trade only for a client.
        participants += tuple(
            Participant(code=f"{code}C", roles={self.market: "third_party_client"}, prime=code, credit_line=0)
            for code in (TAKER, TRAINEE)
            if firms.get(code) == "prime"
        )
        baskets = (Basket(code=BASKET, kind="gc", isins=(self.isin,)),) if self.rules.repo else ()
        return Universe(date=self.day, instruments=(bond,), participants=participants, baskets=baskets)


def require(condition: bool) -> None:
    if not condition:
        raise NotExaminable


def deals(events: list[Event]) -> list[Trade | RepoTrade]:
    return [event for event in events if isinstance(event, Trade | RepoTrade)]


def in_millions(size: int) -> Decimal:
    return Decimal(size) / MILLION


def lots(size: int, level: Decimal) -> str:
    return f"{size_text(size)} at {level}"


def _stated(figure: Citation) -> str:
    if figure.rule == OVERRIDE:
        return f"Your trainer has set {figure.topic} to {value_text(figure)}."
    require(figure.topic in _STATED)
    return f"Assume that {_STATED[figure.topic].format(value_text(figure))}."
