"""Questions on circuit breakers, sanctions, fails and what is published."""

from decimal import Decimal

from engine.model.book import Quote, QuoteSide
from engine.model.supervision import Halts
from engine.model.values import OPERATOR
from mtstui.training.exams.bench import DEALERS, Bench, require
from mtstui.training.exams.question import Question

BREAKERS, SUPERVISION = "Circuit breakers", "Supervision"
_BUCKET = 2  # of the bench's bond, among the breakers' maturities


def breaker(bench: Bench) -> Question:
    basis = bench.basis("breakers.static_percent")
    price = _moved(bench, bench.random.choice([6, 8, 9, 11, 13, 15]))
    bench.trade(bench.side(), price, bench.size())
    choices = "The bond is halted", "Trading goes on"
    move = abs(price / bench.price - 1) * 100
    return Question(
        BREAKERS,
        "circuit-breaker",
        basis,
        (
            f"A seven-year bond has a reference price of {bench.price}. Its first trade of the day "
            f"is at {price}. What happens?",
        ),
        choices[not bench.session.ask(Halts(OPERATOR))],
        (f"That is {move:.2f}% from the reference. A trade beyond the threshold halts the bond.",),
        choices,
    )


def readmission(bench: Bench) -> Question:
    basis = bench.basis("breakers.readmission")
    bench.trade(bench.side(), _moved(bench, 12), bench.size())
    minutes = bench.random.choice([10, 15, 20, 30])
    bench.wait(minutes * 60)
    choices = "It is accepted", "It is refused: the bond is still halted"
    quote = Quote(DEALERS[1], bench.market, bench.isin, QuoteSide(bench.size(), bench.price))
    return Question(
        BREAKERS,
        "circuit-breaker",
        basis,
        (
            f"On {bench.rules.name} a circuit breaker halts a bond, and the halt is expected to last a few "
            f"minutes. The operator does nothing more. {minutes} minutes later a dealer quotes the bond at a "
            "fair price. What happens?",
        ),
        choices[bench.refusal(quote, "halted") is not None],
        ("A halt does not end by itself. Only the operator readmits the bond (Italy 3).",),
        choices,
    )


def fine(bench: Bench) -> Question:
    require(bench.firm == OPERATOR)
    basis, rules = bench.basis("sanctions.fines"), bench.rules.sanctions
    assert rules and rules.fines
    require(bench.market == "domestic")  # whose figures the lesson gives
    low, high = rules.fines.value
    wanted = bench.random.choice([low // 4, low // 2, low * 3, high + low, high * 2])
    return Question(
        SUPERVISION,
        "sanctions",
        basis,
        (
            f"A member of {bench.rules.name} has had notice of a breach, and its time to answer. The operator "
            f"would like to fine it {wanted:,} euros. What is the nearest fine that it may impose?",
        ),
        Decimal(min(max(wanted, low), high)),
        (f"A fine is from {low:,} to {high:,} euros.",),
        unit="euros",
    )


def suspension(bench: Bench) -> Question:
    require(bench.firm == OPERATOR and bench.market in ("ebm", "domestic"))
    ground = bench.random.choice(
        [
            "goes into insolvency",
            "is barred from trading by its regulator",
            "is in default, and its CCP asks for it to be stopped",
        ]
    )
    firms = bench.random.sample(DEALERS, 3)
    reports = ground, f"reports capital of {bench.random.randint(6, 9)}m", "has a day of heavy losses"
    return Question(
        SUPERVISION,
        "suspension",
        bench.basis("membership.suspension"),
        (
            "Three reports reach the operator on one morning:",
            *sorted(f"  {firm} {report}" for firm, report in zip(firms, reports, strict=True)),
            "Which firm is suspended at once?",
        ),
        firms[0],
        ("Losses are no ground, and a firm has three months to restore its capital.",),
        DEALERS,
    )


def public_delay(bench: Bench) -> Question:
    bench.cash_book()
    basis, rules = bench.basis("publication.delay_s"), bench.rules.publication
    assert rules
    delay = rules.delay_s.value // 60
    ages = sorted(
        [*bench.random.sample([delay + n for n in (-11, -6, -2, 2, 7)], 3), delay + 12], reverse=True
    )
    require(ages[-1] >= 0)
    prices = [bench.worse("buy", ticks) for ticks in bench.random.sample(range(-6, 7), len(ages))]
    live_for_a_fee = rules.shows.value != "last_trade"
    return Question(
        "Publication",
        "public-view",
        basis,
        (
            "These are a bond's only trades today:",
            *(f"  {age:>2} minutes ago  {price}" for age, price in zip(ages, prices, strict=True)),
            f"Which last price does the public see{', if it does not pay' * live_for_a_fee}?",
        ),
        str([price for age, price in zip(ages, prices, strict=True) if age >= delay][-1]),
        (f"The free feed shows the market as it stood {delay} minutes ago.",),
        tuple(map(str, prices)),
    )


def recycling(bench: Bench) -> Question:
    basis, rules = bench.basis("settlement.recycle_days"), bench.rules.settlement
    assert rules
    days = rules.recycle_days.value
    gone = bench.random.randint(0, max(days - 2, 0))
    return Question(
        "Settlement",
        "settlement-fails",
        basis,
        (
            f"A trade in an Italian government bond failed to settle, and has been tried again on {gone} of the "
            "following days. On how many more is it tried before it is cancelled?",
        ),
        Decimal(days - gone),
        (f"It is recycled for the {days} days after its settlement date.",),
        unit="days",
    )


def _moved(bench: Bench, tenths: int) -> Decimal:
    """With the market open, a price that is so many tenths of the static threshold from the reference."""
    assert bench.rules.breakers
    bench.open()
    share = bench.rules.breakers.static_percent.value[_BUCKET] * tenths / 1000 * bench.random.choice([-1, 1])
    return bench.price * (1 + share) // bench.tick * bench.tick
