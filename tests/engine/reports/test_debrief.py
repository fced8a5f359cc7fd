"""Expected figures are worked by hand from the prices in each test."""

from datetime import time, timedelta
from decimal import Decimal
from html.parser import HTMLParser

import msgspec
import pytest

from engine.model.book import Order
from engine.model.debrief import Debrief, Review, TradeMid
from engine.model.desk import Attend, AutoQuote
from engine.model.market import Instruments
from engine.model.refusal import InputError, Refusal
from engine.model.trades import Positions, Trade
from engine.session import Session
from engine.store.session_file import SessionFile
from mtstui.cli.debrief import debrief as command
from mtstui.client.sessions import Start
from mtstui.training.debrief.sections import Curve, Section, conduct
from mtstui.training.debrief.terminal import drawn
from tests.mtstui.driver import NARROW, WIDE, sitting
from tests.support import BOND, M, Script, repo, run


def debrief(venue, firm):
    return venue.send("debrief", firm).result


def split(venue, firm):
    """Spread, move, repo interest and cost, once they are shown to add up to the desk's P&L."""
    (euros,) = debrief(venue, firm)["earnings"]
    spread, move, interest, cost = (Decimal(euros[k]) for k in ("spread", "move", "repo_interest", "cost"))
    desk = Decimal(venue.send("positions", firm).result["totals"]["EUR"]["pnl"])
    assert spread + move + interest == Decimal(euros["pnl"]) == desk
    return spread, move, interest, cost


def test_a_sweep_is_measured_from_the_mid_before_it(venue):
    venue.rest("MM1", ("100.96", 5), ("101.04", 5))
    venue.rest("MM2", ("100.90", 5), ("101.10", 5))
    reply = venue.order("PT1", "buy", "101.10", 10)
    assert [trade.get("mid") for trade in reply.events("trade")] == [None, None]
    assert not reply.events("trade_mid")
    venue.rest("MM3", ("101.00", 5), ("101.12", 5))
    # 4 and 10 cents over 101.00 on 5m each. The mark is then 101.06.
    assert split(venue, "PT1") == (-7_000, 6_000, 0, 7_000)
    assert split(venue, "MM2") == (5_000, -3_000, 0, 0)


def test_a_second_order_at_the_same_instant_has_its_own_mid(venue):
    venue.rest("MM1", ("100.96", 5), ("101.04", 5))
    venue.rest("MM2", ask=("101.10", 5))
    venue.order("PT1", "buy", "101.04", 5)
    venue.order("PT1", "buy", "101.10", 5)
    assert split(venue, "PT1")[0] == -2_000 - 3_500


def test_cancelled_and_repriced_trades(venue):
    where = {"market": "italy-cash"}
    venue.rest("MM2", ("100.90", 5), ("101.30", 5), **where)
    for _ in range(2):
        venue.trade("PT1", "MM1", "101.20", 2, **where)
    assert split(venue, "PT1") == (-6_000, 2_000, 0, 6_000)  # the mid was 101.05, and the mark is 101.10
    venue.do("cancel_request", "PT1", trade=1)
    venue.do("cancel_reply", "MM1", trade=1, agree=True)
    assert split(venue, "PT1") == (-3_000, 1_000, 0, 3_000)
    venue.do("cancel_request", "PT1", trade=2, price="101.07")
    venue.do("cancel_reply", "MM1", trade=2, agree=True)
    venue.do("amend", "OPS", trade=2)
    assert split(venue, "PT1") == (-400, 1_000, 0, 400)
    assert split(venue, "MM1") == (400, -1_000, 0, 0)
    found = debrief(venue, "PT1")
    assert (found["trades"], found["cancelled"], found["repriced"]) == (1, 1, 1)


def test_a_trade_with_no_mid_is_all_market_move(venue):
    venue.trade("PT1", "MM1", "101.00", 5)
    venue.rest("MM2", ("101.00", 5), ("101.04", 5))
    assert split(venue, "PT1") == (0, 1_000, 0, 0)
    assert debrief(venue, "PT1")["without_mid"] == 1


@pytest.mark.parametrize(("bid", "losses"), [("101.06", ["2000.00"]), ("101.02", [])])
def test_a_quote_is_picked_off_if_the_mid_has_passed_it_a_minute_later(venue, bid, losses):
    venue.trade("PT1", "MM1", "101.04", 5)
    venue.rest("MM2", (bid, 5), (str(Decimal(bid) + Decimal("0.04")), 5))
    assert debrief(venue.at("09:00:59"), "MM1")["quote_fills"] == 0
    found = debrief(venue.at("09:01:00"), "MM1")
    assert found["quote_fills"] == 1 and [one["loss"] for one in found["picked_off"]] == losses
    assert debrief(venue, "PT1")["quote_fills"] == 0


def test_hit_ratios_and_the_lesson_for_an_unanswered_request(venue):
    for answers in ({"MM1": "101.00", "MM2": "101.02"}, {"MM1": "101.05", "MM2": "101.02"}, {}):
        number = venue.rfq().id
        for dealer, price in answers.items():
            venue.do("rfq_quote", dealer, rfq=number, prices=[price])
        if answers:
            venue.do("rfq_execute", "EU1", rfq=number)
            venue.do("rfq_accept", "EU1", rfq=number)
    dealer, client = debrief(venue.at("09:30:00"), "MM1"), debrief(venue, "EU1")
    assert dealer["answered"] == client["traded"] == {"hits": 2, "out_of": 3}
    assert dealer["won"] == {"hits": 1, "out_of": 2}
    assert [one["lesson"] for one in client["practise"]] == [
        "rfq-two-phases",
        "indicative-quote",
        "click-to-trade",
    ]
    assert "ended with no trade" in client["practise"][0]["advice"]


def test_repo_interest_is_a_part_of_its_own(venue):
    number = venue.rfq(("buy", 36, repo("TRI")), market="gcm").id
    venue.do("rfq_quote", "MM1", rfq=number, rates=["2.000"])
    (trade,) = venue.do("rfq_accept", "EU1", rfq=number).events("trade")
    venue.at(f"{trade['end']}T09:00:00")
    assert split(venue, "EU1") == (0, 0, 14_000, 0)  # 36m at 2% for 7/360


def test_commitments_count_the_bonds_quoted_for_long_enough(venue):
    def on_ebm(firm):
        (day,) = (day for day in debrief(venue, firm)["commitments"] if day["market"] == "EBM")
        return day["bonds"]["hits"], day["final"]

    isin = venue.send("duties", "MM1", market="ebm").result[0]
    venue.rest("MM1", ("100.98", 10), ("101.02", 10), isin=isin)
    assert (on_ebm("MM1"), on_ebm("MM2")) == ((1, False), (0, False))
    venue.at("18:00:00")
    assert (on_ebm("MM1"), on_ebm("MM2")) == ((1, True), (0, True))
    assert debrief(venue, "MM2")["practise"][0]["lesson"] == "commitments"
    assert debrief(venue, "PT1")["commitments"] == []


def test_the_bonds_owed_in_a_class_are_marked_as_assumed(venue):
    isin = venue.send("duties", "MM1", market="ebm").result[0]
    venue.rest("MM1", ("100.98", 10), ("101.02", 10), isin=isin)
    review = msgspec.convert(debrief(venue.at("18:00:00"), "MM1"), Review, strict=False)
    (section,) = (one for one in conduct(review) if one.title == "Commitments")
    assert "On EBM the number owed in a class is a simulator assumption." in section.blocks


def test_the_roles_played_come_first_and_other_books_owe_nothing():
    session = Session.create(Start().setup(), None)
    for market in ("gcm", None):
        session.submit(Attend("ALFA", market))
    found = session.ask(Debrief("ALFA"))
    assert [one.lesson for one in found.practise] == ["repo-rate", "repo-interest", "gc-allocation"]
    assert found.commitments == []
    for market in ("italy-cash", "bondvision"):
        session.submit(Attend("ALFA", market))
    assert [day.market for day in session.ask(Debrief("ALFA")).commitments] == ["MTS Italy cash"]


@pytest.mark.parametrize(
    ("firm", "lessons"),
    [
        ("DL1", ["two-sided-quote", "price-priority", "answering-requests"]),
        ("CL1", ["prime-credit-line", "limit-and-kill", "price-priority"]),
    ],
)
def test_nobody_on_prime_is_sent_to_learn_least_fills_or_two_phases(firm, lessons):
    firms = [
        {"code": "DL1", "roles": {"prime": "dealer"}},
        {"code": "PR1", "roles": {"prime": "prime"}},
        {"code": "CL1", "roles": {"prime": "third_party_client"}, "prime": "PR1"},
    ]
    venue = Script(participants=firms).at("09:00:00")
    request = venue.rfq(by="CL1", dealers=["DL1"], market="prime").id
    venue.do("rfq_quote", "DL1", rfq=request, prices=["101.00"])
    assert [one["lesson"] for one in debrief(venue.at("09:10:00"), firm)["practise"]] == lessons


async def test_a_session_spent_as_the_supervisor_asks_whose_debrief(tmp_path):
    async with sitting("supervisor", path=(path := tmp_path / "s")):
        pass
    with pytest.raises(InputError, match="--firm"):
        command(str(path))


def test_the_spread_chart_is_labelled_at_round_amounts():
    curve = Curve("Spread", [Decimal(0), Decimal("-244.93"), Decimal("4163.82")])
    lines = ["".join(span.text for span in line) for line in drawn([Section("P&L", [curve])], 72)]
    labels = [line.partition("┤")[0].strip() for line in lines if "┤" in line]
    assert {"4,000", "2,000", "0"} <= set(labels) <= {"4,000", "3,000", "2,000", "1,000", "0"}


def test_the_operator_has_no_debrief(venue):
    assert venue.send("debrief", "OPS").code == "role"


def test_a_session_with_bots_adds_up_and_is_written_as_html(tmp_path, capsys):
    path, page = tmp_path / "day.mtstui", tmp_path / "day.html"
    session = Session.create(Start().setup(), SessionFile(path))
    session.submit(Attend("ALFA", "ebm"))
    for bond in session.ask(Instruments("ALFA", "ebm")):
        if bond.instrument.liquid or bond.instrument.kind == "btpei":
            session.submit(AutoQuote("ALFA", "ebm", bond.isin, Decimal("0.02"), 5 * M))
    session.advance(session.now + timedelta(minutes=3))
    hostile = "<script>alert(1)</script>\x1b[2J"
    for isin, size in ((hostile, 5 * M), (BOND, 1), (BOND, 2)):
        with pytest.raises(Refusal) as refused:
            session.submit(Order("ALFA", "ebm", isin, "buy", size=size, price=Decimal(100), type="fak"))
        session.note_refusal("ALFA", refused.value)
    session.save()
    live, desk = session.ask(Debrief("ALFA")), session.ask(Positions("ALFA")).totals
    assert {e.currency: e.spread + e.move + e.repo_interest for e in live.earnings} == {
        currency: total.pnl for currency, total in desk.items()
    }
    assert live.earnings[0].spread > 0 and live.quote_fills
    sizes = session.setup.rulebook["ebm"].min_size.source
    assert [(group.article, len(group.messages)) for group in live.refusals] == [(sizes, 2), ("EBM 2.1", 1)]
    for firm in session.setup.universe.participants:
        parts = session.ask(Debrief(firm.code)).earnings
        totals = session.ask(Positions(firm.code)).totals
        assert [e.spread + e.move + e.repo_interest for e in parts] == [t.pnl for t in totals.values()]
    tables = session.venue.ledger.table
    seats = {seat.code for seat in session.seats()}
    assert all(seats & set(tables(Trade)[number].parties) for number in tables(TradeMid))

    assert run("debrief", path, "--output", page).stdout.startswith("Wrote the debrief of ALFA")
    tags, texts, parser = set(), [], HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.update([tag, *dict(attributes)])
    parser.handle_data = texts.append
    parser.feed(page.read_text("utf-8"))
    assert {"svg", "polyline"} <= tags and not tags & {"script", "link", "src", "href"}
    assert any(hostile in text for text in texts)
    session.close()
    command(str(path))
    assert "\x1b" not in (printed := capsys.readouterr().out) and "Spread earned" in printed
    with pytest.raises(InputError, match="--force"):
        command(str(path), output=page)
    with pytest.raises(InputError, match="never replaced"):
        command(str(path), output=path, force=True)
    with pytest.raises(InputError, match='no participant "ALFO"'):
        command(str(path), firm="ALFO")
    resumed = Session.resume(SessionFile(path))
    assert resumed.ask(Debrief("ALFA")) == live
    resumed.close()


@pytest.mark.parametrize("size", [NARROW, WIDE])
async def test_the_page_shows_the_desks_trade_and_scrolls_to_its_end(size):
    async with sitting("market-maker", "ebm", size) as user:
        await user.press("b", "enter", "0", *"debrief", "enter")
        assert "Score against par" in user.text and "What cost or risked most" in user.text
        await user.press("end")
        assert "Nothing was refused" in user.text


async def test_the_close_points_to_the_debrief():
    async with sitting("price-taker", "ebm", NARROW, at=time(17, 29, 58)) as user:
        await user.wait(3)
        assert "0 leads to your Debrief." in " ".join(user.text.split())
