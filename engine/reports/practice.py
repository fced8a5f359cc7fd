"""Chooses three lessons: for what went wrong most often, and then the next ones for the firm's roles."""

from collections import Counter
from collections.abc import Collection, Iterator

from engine.model.debrief import Practice, Review
from engine.model.market import Notice
from engine.model.wording import counted

_WANTED = 3

# Each lesson's advice, and the topics (or whole sections) whose refusals call for it.
_LESSONS = {
    "first-trade": ("Enter a size and a price that the market takes.", "min_size increment max_size tick "
                    "short_tick price_band_percent yield_entry segments.min_size segments.increment"),
    "limit-and-kill": ("Set a limit, and know what happens to the rest.", "book.order_types book.fill_and_kill"),
    "minimum-fill": ("Size an order so that all of it can fill.", "book.min_fill"),
    "phases": ("Learn what each phase allows.", "hours segments.hours book.pre_market_roles book.close"),
    "two-sided-quote": ("Keep a two-sided quote in line with the market.",
                        "book.own_spread book.min_quote_size book.min_single_sided_size"),
    "lost-priority": ("Amend a quote without losing its place.", "book.amendment"),
    "hidden-size": ("Show part of a quote and hide the rest.", "book.hidden_size book.top_up"),
    "commitments": ("Quote the bonds that you owe for long enough.", "commitments"),
    "striker": ("Place a Striker inside the spread.", "book.strikers"),
    "mid-price": ("Cross a block at the mid.", "mid_price"),
    "registration": ("Register a trade that was agreed elsewhere.", "registration"),
    "rfq-two-phases": ("Take a request from quotes to a trade.", "rfq"),
    "indicative-quote": ("Tell an indicative quote from one that trades.", "rfq.quote_life_s"),
    "click-to-trade": ("Trade on a price that a dealer shows.", "click"),
    "answering-requests": ("Answer requests in time, at a price that can win.", "rfq.responders"),
    "repo-rate": ("Know who pays the repo rate.", "repo"),
    "silence-accepts": ("Answer a repo order before silence accepts it.", "repo.bilateral_answer_s"),
    "gc-allocation": ("Name the bonds of a GC repo in time.", "repo.allocation_s repo.max_pieces repo.large_piece"),
    "prime-credit-line": ("Trade within a credit line.", "prime"),
    "prime-controls": ("Use a Prime's controls over its clients.", "prime.control"),
    "cancel-five-minutes": ("Ask for a cancellation in time.", "cancellation"),
    "bpv": ("Read a position's size as risk.", ""),
    "duration": ("See why a long bond moves more.", ""),
    "price-priority": ("Know whose price trades first.", ""),
    "working-an-order": ("Work a large order in pieces.", ""),
    "withdrawn-remainder": ("Know what becomes of a small remainder.", ""),
    "hedging": ("Hedge a position in futures.", ""),
    "switch": ("Sell one bond and buy another in one request.", ""),
    "butterfly": ("Ask for three legs at once.", ""),
    "list": ("Ask for several bonds at once.", ""),
    "split": ("Share a trade among accounts.", ""),
    "last-look": ("Know when your price binds you.", ""),
    "pricing-a-switch": ("Price both legs of a switch.", ""),
    "bondvision-cancel": ("Ask for a cancellation on BondVision.", ""),
    "gcm-request": ("Ask dealers for a repo rate.", ""),
    "repo-interest": ("Work out a repo's interest.", ""),
    "repo-cancel": ("Ask to cancel a repo.", ""),
    "specials": ("See why a scarce bond's rate is low.", ""),
    "covering-a-short": ("Borrow a bond that you have sold.", ""),
    "settlement-fails": ("Know what a failed delivery costs.", ""),
    "spoofing": ("Show only what you would gladly trade.", ""),
    "moving-the-mid": ("Deal at a mid that other firms have made.", ""),
    "marking-the-close": ("Leave the closing price to the market.", ""),
    "wash-trades": ("Never stage a trade on the book, or pass one back.", ""),
    "circuit-breaker": ("Know what a halt stops.", "breakers"),
    "suspension": ("Know what a suspended firm may still do.", "membership.suspension"),
    "settlement-and-yield": ("Work from a price to its yield and its cash.", "settlement settlement_days"),
}  # fmt: skip
_BY_TOPIC = {topic: lesson for lesson, (_, topics) in _LESSONS.items() for topic in topics.split()}
_MAKING = "two-sided-quote lost-priority hidden-size commitments hedging withdrawn-remainder striker bpv"
_REPO = "repo-rate repo-interest gc-allocation specials covering-a-short settlement-fails repo-cancel"
_BY_ROLE = {
    "price_taker": "limit-and-kill minimum-fill working-an-order bpv price-priority mid-price registration",
    "market_maker": _MAKING,
    "liquidity_provider": _MAKING.replace("commitments ", ""),
    "end_user": "rfq-two-phases indicative-quote click-to-trade switch list split butterfly bpv",
    "dealer": "answering-requests indicative-quote last-look pricing-a-switch hedging bpv",
    "repo_dealer": f"repo-rate silence-accepts {_REPO}",
    "repo_quote_provider": _REPO,
    "repo_quote_requester": f"gcm-request {_REPO}",
    "mid_price_only": "mid-price price-priority phases",
    "prime_dealer": "two-sided-quote price-priority answering-requests hedging bpv",
    "prime_prime": "prime-credit-line prime-controls",
    "prime_third_party_client": "prime-credit-line limit-and-kill price-priority",
}
_FOR_ANY_CASH_DESK = "settlement-and-yield", "bpv", "duration"
# What stands in for a lesson of the cash book where the fault was made elsewhere.
_IN_REPO = {
    "first-trade": "repo-rate",
    "phases": "repo-rate",
    "limit-and-kill": "repo-rate",
    "minimum-fill": "repo-rate",
    "two-sided-quote": "repo-rate",
    "working-an-order": "repo-rate",
    "answering-requests": "repo-rate",
    "indicative-quote": "repo-rate",
    "registration": "repo-rate",
    "rfq-two-phases": "gcm-request",
    "cancel-five-minutes": "repo-cancel",
    "settlement-and-yield": "repo-interest",
}
_BY_REQUEST = {
    "first-trade": "rfq-two-phases",
    "phases": "rfq-two-phases",
    "working-an-order": "rfq-two-phases",
    "two-sided-quote": "last-look",
    "cancel-five-minutes": "bondvision-cancel",
}
# These lessons teach rules that MTS Prime does not have.
_ON_PRIME = {
    "phases": "prime-credit-line",
    "rfq-two-phases": "prime-credit-line",
    "indicative-quote": "answering-requests",
    "hidden-size": "two-sided-quote",
}
_FOR_A_MOMENT = {
    "slip": ("bpv", "One order gave you most of your risk."),
    "limit": ("bpv", "You broke a limit."),
    "cost": ("working-an-order", "One order cost you most."),
}


def practice(
    review: Review, refused: list[Notice], roles: list[str], passed: Collection[str]
) -> list[Practice]:
    """`roles` has the one played last first, and a role starts with repo_ or prime_ on those markets."""
    last = next(iter(roles), "")
    in_repo = last.startswith("repo_")
    instead = _IN_REPO if in_repo else _BY_REQUEST if last in ("end_user", "dealer") else {}
    instead = _ON_PRIME if last.startswith("prime_") else instead
    reasons = {
        alert.offence.lesson: f"You raised an alert: {alert.offence.name.lower()}." for alert in review.abuse
    }
    faults = [fault[1:] for fault in sorted(_faults(review, refused), key=lambda fault: -fault[0])]
    faults[:0] = [
        _FOR_A_MOMENT[one.kind] for one in review.moments[:1] if one.kind in _FOR_A_MOMENT and not in_repo
    ]
    for lesson, reason in faults:
        reasons.setdefault(instead.get(lesson, lesson), reason)
    own = [lesson for role in roles for lesson in _BY_ROLE.get(role, "").split()]
    for lesson in (*own, *(() if in_repo else _FOR_ANY_CASH_DESK)):
        reasons.setdefault(lesson, "A next step for your role.")
    return [
        Practice(lesson, f"{why} {_LESSONS[lesson][0]}")
        for lesson, why in reasons.items()
        if lesson not in passed
    ][:_WANTED]


def _faults(review: Review, refused: list[Notice]) -> Iterator[tuple[int, str, str]]:
    """How often, the lesson, and the evidence."""
    topics = [notice.citation.topic for notice in refused if notice.citation]
    lessons = Counter(_BY_TOPIC.get(topic) or _BY_TOPIC.get(topic.partition(".")[0]) for topic in topics)
    for lesson, times in lessons.items():
        if lesson:
            yield times, lesson, f"You had {counted(times, 'refusal')}."
    if times := len(review.picked_off):
        yield times, "two-sided-quote", f"You had {counted(times, 'quote')} picked off."
    # One person works one market at a time, so each day is judged by its best.
    best = {
        one.day: one for one in sorted(review.commitments, key=lambda one: one.bonds.hits / one.bonds.out_of)
    }
    if short := [day for day in best.values() if day.final and day.bonds.hits < day.bonds.out_of]:
        yield (
            len(short),
            "commitments",
            f"You were short of your commitments on {counted(len(short), 'day')}.",
        )
    if times := review.answered.out_of - review.answered.hits:
        yield times, "answering-requests", f"You gave no quote on {counted(times, 'request')}."
    if times := review.traded.out_of - review.traded.hits:
        yield times, "rfq-two-phases", f"{counted(times, 'request')} of yours ended with no trade."
    if times := review.cancelled + review.repriced:
        yield times, "cancel-five-minutes", f"You had {counted(times, 'trade')} cancelled or repriced."
