"""Italy 10, held against a calculation that shares no code with the venue."""

import random
from collections import Counter, defaultdict
from datetime import date, datetime, timedelta
from decimal import Decimal

import pytest

from tests.support import M, Script, bond

ITALY = "italy-cash"
NEEDED_S = 4 * 3_600 + 45 * 60


def universe(makers, nominals, linkers):
    def terms(number, count, **more):
        maturity = date(2027, 2, 10) + timedelta(days=number * 9_000 // count)
        return {"maturity": str(maturity), "markets": [ITALY], "liquid": number % 3 > 0} | more

    instruments = [bond(f"IT00000000{n:02}", **terms(n, nominals)) for n in range(nominals)]
    instruments += [
        bond(f"IT00000001{n:02}", **terms(n + 1, linkers, kind="btpei", base_index="100"))
        for n in range(linkers)
    ]
    participants = [{"code": f"MM{n}", "roles": {ITALY: "market_maker"}} for n in range(makers)]
    return instruments, participants


def check_twelve_months(venue, firms, months=12):
    terms = {one["isin"]: one["instrument"] for one in venue.send("instruments", "OPS", market=ITALY).result}
    before = defaultdict(set)
    for number in range(months):
        first = date(2027, 1 + number, 1)
        venue.at(f"{first.replace(day=15)}T12:00:00")
        eligible = sorted(
            (
                isin
                for isin, one in terms.items()
                if (date.fromisoformat(one["maturity"]) - first).days >= 45
                and one.get("issue", "") < str(first)
            ),
            key=lambda isin: terms[isin]["maturity"],
        )
        baskets = {firm: set(venue.send("duties", firm, market=ITALY).result) for firm in firms}
        holders = Counter(isin for basket in baskets.values() for isin in basket)
        assert set(holders) == set(eligible) and min(holders.values()) >= 3
        for firm, basket in baskets.items():
            assert not basket & before[firm]
            assert sum(terms[isin]["kind"] == "btpei" for isin in basket) == 4
            others = sum(terms[isin]["kind"] != "btpei" for isin in set(eligible) - before[firm])
            assert len(basket) == 31 or len(basket) == 4 + others < 31
            assert {eligible.index(isin) * 4 // len(eligible) for isin in basket} == {0, 1, 2, 3}
        before = baskets
        yield baskets


@pytest.mark.parametrize(("makers", "nominals", "linkers"), [(9, 64, 10), (12, 80, 12), (20, 60, 9)])
def test_the_allocation_keeps_its_constraints_for_twelve_months(makers, nominals, linkers):
    instruments, participants = universe(makers, nominals, linkers)
    instruments.append(bond("IT0000000900", issue="2027-03-10", markets=[ITALY]))
    venue = Script(instruments=instruments, participants=participants)
    liquid = {one["isin"] for one in instruments if one.get("liquid", True)}
    for baskets in check_twelve_months(venue, [firm["code"] for firm in participants]):
        assert {len(basket) for basket in baskets.values()} == {31}
        counts = [len(basket & liquid) for basket in baskets.values()]
        assert max(counts) - min(counts) <= 4


def test_so_does_the_demo_markets():
    venue = Script(fresh=False)
    members = venue.send("participants", "OPS").result
    firms = [firm["code"] for firm in members if firm["roles"].get(ITALY) == "market_maker"]
    assert len(list(check_twelve_months(venue, firms))) == 12


@pytest.mark.parametrize("rare", [2, 3, 4])
def test_every_basket_has_some_of_each_category(rare):
    instruments, participants = universe(12, 80, 12)
    for number in range(rare):
        instruments[40 + number] |= {"kind": "cct", "spread": "1", "coupon": "3"}
    venue = Script(instruments=instruments, participants=participants)
    floaters = {one["isin"] for one in instruments if one["kind"] == "cct"}
    for baskets in check_twelve_months(venue, [firm["code"] for firm in participants], months=3):
        assert all(basket & floaters for basket in baskets.values())


def test_a_bond_outside_the_five_categories_is_given_to_no_one():
    instruments, participants = universe(9, 64, 10)
    others = [
        bond("DE0001102580", kind="fixed", markets=[ITALY]),
        bond("IT0000000900", kind="fixed", sector="agency", markets=[ITALY]),
    ]
    venue = Script(instruments=instruments + others, participants=participants).at("09:00:00")
    given = {isin for firm in participants for isin in venue.do("duties", firm["code"], market=ITALY).result}
    assert given and given.isdisjoint(one["isin"] for one in others)


def play_a_month(venue, firms, isins):
    """Random quoting, with fills that break quotes. Returns the events as the operator saw them."""
    chance, session, events = random.Random(10), venue.interpreter._session, []
    session.followers.append(events.extend)
    diligence = {firm: chance.uniform(0.7, 1) for firm in firms} | {firms[0]: 0.3}
    for day in (date(2027, 2, 1) + timedelta(n) for n in range(28) if n % 7 < 5):
        seconds = [7 * 3_600 + 45 * 60] * len(firms) * len(isins)
        acts = list(zip(seconds, [(firm, isin) for firm in firms for isin in isins], strict=True))
        for _ in range(90):
            acts.append(
                (
                    chance.randrange(8 * 3_600, 17 * 3_600 + 1_800),
                    (chance.choice(firms), chance.choice(isins)),
                )
            )
        for second, (firm, isin) in sorted(acts):
            venue.at(f"{day}T{second // 3_600:02}:{second // 60 % 60:02}:{second % 60:02}")
            if second > 9 * 3_600 and chance.random() < 0.2 and firm != firms[0]:
                venue.order("PT1", "buy", "101.40", chance.choice([2, 3, 5]), market=ITALY, isin=isin)
                continue
            good = chance.random() < diligence[firm]
            half = Decimal(chance.randint(1, 15) if good else chance.randint(14, 35)) / 100
            size = chance.choice([5, 6, 10] if good else [2, 12])
            bid, ask = (str(101 - half), size), (str(101 + half), 5)
            venue.rest(firm, bid, ask if good or chance.random() < 0.7 else None, market=ITALY, isin=isin)
    venue.at("23:00:00")
    return events


def replay(events, widest):
    """By day, firm and bond: the seconds that counted, and their spread × seconds."""
    totals, counting = defaultdict(lambda: [0, Decimal(0)]), {}
    for event in (event for event in events if type(event).__name__ == "QuoteChanged"):
        key, bid, ask = (event.time.date(), event.owner, event.isin), event.bid, event.ask
        now = max(event.time, datetime.fromisoformat(f"{key[0]}T08:00"))
        if key in counting:
            since, spread = counting.pop(key)
            totals[key][0] += (now - since).seconds
            totals[key][1] += (now - since).seconds * spread
        if bid and ask and ask.price - bid.price <= widest[event.isin]:
            smaller, larger = sorted((bid.visible, ask.visible))
            if 2 * smaller >= larger:
                counting[key] = now, ask.price - bid.price
    return totals


def mean(values):
    return sum(values) / len(values)


def deviation(values):
    return mean([(value - mean(values)) ** 2 for value in values]).sqrt()


def points(own, others):
    if own[0] < NEEDED_S:
        return Decimal(0)
    peers = [other for other in others if other[0] >= NEEDED_S]
    if not peers:
        return Decimal(100)
    spreads, times = [summed / seconds for seconds, summed in peers], [Decimal(peer[0]) for peer in peers]
    ratio = own[0] / (mean(times) - deviation(times))
    return 50 * (own[1] / own[0] <= mean(spreads) + deviation(spreads)) + 50 * ratio * (ratio >= 1)


def test_a_months_scores_match_a_calculation_from_its_events():
    firms, isins = [f"MM{n}" for n in range(8)], [f"IT000000000{n}" for n in range(6)]
    venue = Script(
        "2027-02-01",
        instruments=[bond(isin, markets=[ITALY], liquid=n < 3) for n, isin in enumerate(isins)],
        participants=[
            *({"code": firm, "roles": {ITALY: "market_maker"}} for firm in firms),
            {"code": "PT1", "roles": {ITALY: "price_taker"}},
        ],
    )
    held = {firm: venue.send("duties", firm, market=ITALY).result for firm in firms}
    events = play_a_month(venue, firms, isins)
    totals = replay(events, {isin: Decimal("0.30" if n < 3 else "0.50") for n, isin in enumerate(isins)})
    days, volumes = sorted({day for day, _, _ in totals}), dict.fromkeys(firms, 0)
    for trade in venue.send("trades", "OPS").result:
        volumes[trade["seller"]] += trade["size"] // M
    daily, unallocated = defaultdict(list), defaultdict(list)
    for firm in firms:
        for day in days:
            scored = [
                points(
                    totals[day, firm, isin],
                    [totals[day, other, isin] for other in firms if other != firm and isin in held[other]],
                )
                for isin in held[firm]
            ]
            daily[firm].append(float(mean(scored)))
            times = [totals[day, firm, isin][0] for isin in isins if isin not in held[firm]]
            if extra := [50 + 50 * (seconds >= NEEDED_S) for seconds in times if seconds >= 3_600]:
                unallocated[firm].append(mean(extra))
    monthly = {firm: mean(daily[firm]) for firm in firms}
    assert len(days) == 20 and min(monthly.values()) < 60 < max(monthly.values())
    for firm in firms:
        report = venue.send("commitments", firm, market=ITALY).result
        (month,) = report["months"]
        assert [day["score"] for day in report["days"]] == pytest.approx(daily[firm])
        assert (month["score"], month["other_score"]) == pytest.approx(
            (monthly[firm], mean(unallocated[firm]))
        )
        assert month["rank"] == sorted(monthly, key=monthly.get, reverse=True).index(firm) + 1
        lowest = monthly[firm] == min(monthly.values()) and volumes[firm] == min(volumes.values())
        assert month["failed"] == (lowest and monthly[firm] < 60)
