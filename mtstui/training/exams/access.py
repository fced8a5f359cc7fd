"""Questions on who may send what, and in which phase."""

from datetime import timedelta

from engine.model.base import Command
from engine.model.book import Order, Quote, QuoteSide
from engine.model.refusal import Refusal
from engine.model.repo import RepoOrder, RepoQuote, RepoSide
from engine.model.values import Phase
from engine.model.wording import listed, role_text
from engine.rulebooks.schema import Right
from mtstui.training.exams.bench import DEALERS, TAKER, TRAINEE, WEEK, Bench, deals, lots, require
from mtstui.training.exams.question import NotExaminable, Question

TOPIC = "Phases and roles"
_MESSAGES: dict[Right, str] = {
    "two_sided": "a two-sided quote",
    "single_sided": "a single-sided quote",
    "order": "an order",
}
_ACCEPTED, _REFUSED = "It is accepted", "It is refused"


def phase(bench: Bench) -> Question:
    rules, firm = bench.rules, TRAINEE if bench.firm == TRAINEE else TAKER
    role = next(p.roles[bench.market] for p in bench.session.seats() if p.code == firm)
    right: Right | None = None
    if rules.book and (rights := rules.book.rights.value.get(role)):
        basis = bench.basis(
            "hours", "book.pre_market_roles", *([] if rules.book.rights.assumed else ["book.rights"])
        )
        # Where the rights are assumed, only what the role plainly exists to send is asked about.
        # A repo Dealer sends both quotes and orders, though Italy 16 does not say with how many sides.
        assumed = rules.book.rights.assumed
        plain: Right = "two_sided" if "two_sided" in rights else "order"
        right = plain if assumed and not rules.repo else bench.random.choice(rights)
        sent = "a quote" if assumed and rules.repo and right != "order" else _MESSAGES[right]
        what = f"A {role_text(role)} sends {sent}"
    else:
        require(rules.rfq is not None)
        basis, what = bench.basis("hours"), "A request for quotes is sent"
    start = bench.start_of(bench.random.choice(list(rules.hours.value)))
    bench.session.advance(start + timedelta(minutes=bench.random.choice([-4, -2, -1, 1, 2, 3, 4])))
    now = bench.session.now
    try:
        if right:
            bench.send(_message(bench, firm, right))
        else:
            bench.request(TAKER, "buy", bench.size())
        answer, why = _ACCEPTED, "The market accepts it in that phase."
    except Refusal as refusal:
        if refusal.code != "phase":
            raise
        answer, why = _REFUSED, refusal.message
    begun = [name for name, at in rules.hours.value.items() if at <= now.time()]
    point = begun[-1] if begun else "closed"
    lesson = bench.lesson(
        "phases", bondvision="rfq-two-phases", gcm="gcm-request", repo="repo-rate", prime="prime-credit-line"
    )
    text = f"{what} at {now:%H:%M} on a normal trading day. Its size and level are valid. What happens?"
    return Question(
        TOPIC, lesson, basis, (text,), answer, (_hours(bench), why), (_ACCEPTED, _REFUSED), point=point
    )


def rights(bench: Bench) -> Question:
    rules = bench.cash_book()
    require(bench.firm == TRAINEE)
    # It is the definition of its role that keeps a firm out of this book altogether.
    basis = bench.basis("book.rights" if rules.rights.value.get(bench.role) else "roles")
    bench.open()
    taken = [
        name
        for right, name in _MESSAGES.items()
        if not bench.refusal(_message(bench, TRAINEE, right), "role")
    ]
    names = list(_MESSAGES.values())
    answer, *usual = (
        listed(some).capitalize() or "None of these" for some in (taken, names, names[1:], names[2:], [])
    )
    role = role_text(bench.role)
    return Question(
        TOPIC,
        bench.lesson("who-may-quote", prime="prime-credit-line"),
        basis,
        (f"The market is open. What may a {role} send to the visible order book?",),
        answer,
        (f"A {role} may send {listed(taken) or 'nothing'} to this book.",),
        tuple(dict.fromkeys([*usual, answer])),
    )


def crossed_quotes(bench: Bench) -> Question:
    bench.cash_book()
    basis, size = bench.basis("hours"), bench.size()
    phases: tuple[Phase, ...] = "pre_market", "offer", "offer", "open"
    bench.session.advance(
        bench.start_of(bench.random.choice(phases)) + timedelta(minutes=bench.random.randint(1, 12))
    )
    ask, bid = bench.price, bench.worse("buy", bench.random.randint(1, 5))
    bench.rest(DEALERS[0], "sell", ask, size)
    choices = "They trade at once", "They do not trade yet"
    traded = deals(bench.rest(DEALERS[1], "buy", bid, size))
    return Question(
        TOPIC,
        "crossed-open",
        basis,
        (
            f"At {bench.session.now:%H:%M} one dealer's quote offers {lots(size, ask)}, and then another's "
            f"bids {lots(size, bid)}. What happens to the two quotes?",
        ),
        choices[not traded],
        (_hours(bench), "Quotes match each other only in the Open phase."),
        choices,
    )


def _message(bench: Bench, by: str, right: Right) -> Command:
    market, size, level, tick = bench.market, bench.size(), bench.level, bench.tick
    if bench.rules.book is None:
        raise NotExaminable
    if bench.rules.repo:
        if right == "order":
            return RepoOrder(by, market, WEEK, "buy", size, "fak", level)
        offer = RepoSide(level - tick, size) if right == "two_sided" else None
        return RepoQuote(by, market, WEEK, RepoSide(level, size), offer)
    if right == "order":
        return Order(by, market, bench.isin, "buy", size, "fak", level)
    ask = QuoteSide(size, level + tick) if right == "two_sided" else None
    return Quote(by, market, bench.isin, QuoteSide(size, level), ask)


def _hours(bench: Bench) -> str:
    starts = (
        f"{bench.rules.phase_name(name)} {start:%H:%M}" for name, start in bench.rules.hours.value.items()
    )
    return f"The phases start at: {', '.join(starts)}."
