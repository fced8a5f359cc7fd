from datetime import time
from decimal import Decimal

import pytest

from engine.model.book import Order, Quote, QuoteSide
from engine.model.refusal import Refusal
from engine.rulebooks.permissions import permitted
from mtstui.client.scenarios import find_scenario
from mtstui.client.sessions import Start
from mtstui.launch import Launch
from mtstui.terminal.app import Terminal
from mtstui.training.demo.pictures import roles
from mtstui.training.demo.projector import Projector
from mtstui.training.demo.show import GuestTerminal
from mtstui.training.demo.stage import Stage
from mtstui.training.demo.story import play_the_day
from tests.mtstui.driver import NARROW, Driver, sitting


@pytest.fixture(scope="module")
def day():
    return play_the_day()


def scene(day, title):
    return next(one for one in day.scenes if title in one.title)


def painted(app):
    return " ".join(" ".join(s.text.strip("│ ") for s in app.screen._compositor.render_strips()).split())


async def test_a_scenario_opens_on_its_briefing_and_keeps_score():
    async with sitting("price-taker", "ebm", NARROW, scenario=find_scenario("incident")) as user:
        assert "Objective, judged at 15:30" in user.dialog
        await user.press("escape")
        (goal,) = user.app.client.session.setup.economy.scenario.goals
        assert user.app.screen.desk.selection.isin == goal.bond
        await user.press("b" if goal.measure == "bought" else "s", "2", "m", "enter")
        size = f"{goal.at_least // 1_000_000}m"
        assert f"{goal.measure.title()} 2m ≥{size}" in user.rows[2]
        await user.press("Y")
        assert f"2m at least {size}" in user.dialog


@pytest.mark.parametrize(("speed", "key"), [(1, "escape"), (1, "enter"), (0, "escape")])
async def test_the_clock_waits_for_the_briefing_and_then_runs_as_asked(speed, key):
    app = Terminal(Launch("price-taker", "ebm", speed, None, Start(scenario=find_scenario("incident"))))
    async with app.run_test(size=NARROW) as pilot:
        user = Driver(app, pilot)
        await user.settle()
        assert "Objective" in user.dialog and app.client.pace.paused
        await user.press(key)
        assert app.client.pace.paused == (speed == 0)
    app.close_session()


def test_the_day_shows_what_it_says(day):
    private, visible, opened = (scene(day, title) for title in ("private", "visible", "The open"))
    assert [len(book.bids) for book in private.books.values()] == [1, 0]
    book = visible.books["BETA"]
    assert book.bids[0][0] > book.asks[0][0]
    assert not visible.trades
    assert [(t.time.time(), t.origin, t.size) for t in opened.trades] == [(time(8, 15), "opening", 3_000_000)]
    assert [one.title for one in day.scenes if one.halted] == ["A circuit breaker halts the bond"]
    assert not scene(day, "The close").books["BETA"].bids
    assert [share.size for share in scene(day, "Split").shares] == [6_000_000, 4_000_000]
    assert set(day.scenes[-1].phases.values()) == {"closed"}
    assert 160 < sum(one.seconds for one in day.scenes) < 200


@pytest.mark.parametrize("title", ["A Price Taker deals", "The close"])
def test_what_italy_borrows_from_ebm_is_told_as_an_assumption(day, title):
    """The Provisions give no order of priority, and do not say what becomes of quotes at the close."""
    assert "simulator assumption" in scene(day, title).words


def test_the_roles_panel_marks_the_rights_that_only_italy_does_not_state(day):
    def marked(title):
        panels = {market: roles(day.rulebook, scene(day, title), market, 48) for market in day.rulebook}
        return {market for market, lines in panels.items() if "is assumed" in lines[-1][-1].text}

    assert marked("A Price Taker deals") == {"italy-cash", "italy-repo"}
    assert not marked("Your turn")


@pytest.mark.parametrize("market", ["italy-cash", "ebm", "domestic"])
def test_the_roles_panel_agrees_with_the_venue(day, market):
    isin = next(one.isin for one in day.session.setup.universe.instruments if market in one.markets)
    stage = Stage(isin)
    bid, ask = (QuoteSide(5_000_000, stage.reference + Decimal(step)) for step in ("-0.05", "0.05"))
    for phase in ("pre_market", "offer", "open", "closed"):
        stage.reach(market, phase)
        for firm in (firm for firm in stage.session.seats() if market in firm.roles):
            for words, command in {
                "quote both sides": Quote(firm.code, market, isin, bid, ask),
                "quote one side": Quote(firm.code, market, isin, bid),
                "send orders": Order(firm.code, market, isin, "buy", bid.size, "fak", bid.price),
            }.items():
                try:
                    taken = bool(stage.session.submit(command))
                except Refusal:
                    taken = False
                assert taken == (words in permitted(stage.rulebook[market], firm.roles[market], phase))


async def test_it_plays_pauses_steps_and_hands_over(day):
    app = Projector(day, paused=True)
    async with app.run_test(size=NARROW) as pilot:
        app.elapse(60)
        assert app.index == 0
        app.paused = False
        app.elapse(60)
        await pilot.press("left")
        assert (app.index, app.paused) == (0, True)
        for one in day.scenes:
            await pilot.pause()
            assert one.words in painted(app)
            assert one.refusal in painted(app)
            await pilot.press("right")
        await pilot.press("enter")
    assert (app.return_value, app.desk_time) == (True, time(9, 30))


async def test_the_viewer_gets_a_real_desk_at_that_time(tmp_path):
    app = GuestTerminal("bondvision", time(7, 30), tmp_path)
    try:
        async with app.run_test(size=NARROW) as pilot:
            await pilot.pause()
            assert (app.screen.desk.market, app.screen.desk.status.phase) == ("bondvision", "pre_market")
    finally:
        app.close_session()


async def test_a_large_window_has_every_market_s_roles_while_all_are_open(day):
    app = Projector(day, paused=True)
    async with app.run_test(size=(160, 45)) as pilot:
        await pilot.press(*["right"] * day.scenes.index(scene(day, "The open")))
        assert "MTS Italy repo Open" in painted(app)
