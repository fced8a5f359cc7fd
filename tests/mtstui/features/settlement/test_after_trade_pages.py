"""The Settlement and Public pages, from the keyboard."""

import pytest

from engine.model.publication import Publication
from engine.model.settlement import Settlements
from mtstui import formats
from tests.mtstui.driver import NARROW, WIDE, sitting

pytestmark = pytest.mark.usefixtures("both_ways")


async def go(user, page):
    await user.press("p", *f"go to the {page} page", "enter")


@pytest.mark.parametrize("size", [WIDE, NARROW])
async def test_a_purchase_is_instructed_read_and_exported(size, home):
    async with sitting("price-taker", size=size) as user:
        await user.press("b", "enter")
        await go(user, "Settlement")
        (one,) = user.ask(Settlements(user.desk.firm))
        assert all(text in user.pane("settlements") for text in (one.reference, "Receive", "instructed"))
        assert "The venue sent it" in user.pane("instruction")

        await user.press("F", "F")
        assert "No instruction is failing" in user.text
        await user.press("F", "enter")
        assert f":20C::SEME//{one.reference}" in user.dialog
        await user.press("e", "enter")
        saved = home / "exports" / f"MT541-{one.reference}.txt"
        assert f":35B:ISIN {one.isin}\r\n".encode() in saved.read_bytes()

        saved.write_text("my notes")
        await user.press("i", "e", "enter")
        assert ("already exists" in user.dialog, saved.read_text()) == (True, "my notes")


async def test_the_blotter_moves_as_days_pass():
    async with sitting("price-taker") as user:
        await user.press("b", "enter")
        await go(user, "Settlement")
        (one,) = user.ask(Settlements(user.desk.firm))
        # The venue's clock alone, as days of bots would only make the test slow.
        day = one.settlement_date
        user.session.venue.advance(user.session.now.replace(day.year, day.month, day.day, 17))
        user.session.save()
        await user.settle()
        (one,) = user.ask(Settlements(user.desk.firm))
        assert one.state in ("settled", "failed")
        assert one.state in user.pane("settlements")
        assert f"{day:%d %b} 16:00 {one.state}" in user.pane("instruction")


@pytest.mark.parametrize("size", [WIDE, NARROW])
async def test_the_public_page_puts_the_delayed_book_beside_the_live_one(size):
    async with sitting("price-taker", "ebm", size=size) as user:
        await go(user, "Public")
        await user.press("down")
        best = user.desk.selection.row.live.bids[0]
        await user.wait(900)
        public = user.pane("comparison").splitlines()[1].partition("│")[2]
        assert public.split()[:2] == [formats.price(best[0]).strip(), formats.millions(best[1])]
        assert "(EBM 6.4)" in " ".join(user.pane("comparison").split())


@pytest.mark.parametrize(("size", "word"), [("1m", "shown"), ("3m", "averaged"), ("6m", "withheld")])
async def test_an_end_user_learns_what_became_of_its_quotes(size, word):
    async with sitting("end-user", size=NARROW) as user:
        await user.press("b", *size, "enter")
        await user.wait(15)
        await user.press("e")
        await go(user, "Public")
        items = user.ask(Publication(user.desk.firm, "bondvision")).items[::-1]
        await user.press(
            *["down"] * next(n for n, item in enumerate(items) if item.kind == "quote" and item.price)
        )
        why = " ".join(user.pane("comparison").split())
        assert f"You see {size[0]}.0 @" in why
        assert f"Quote {word}" in why
        assert "under BondVision 6.1" in why


async def test_a_resize_keeps_the_report_and_the_whole_of_a_message():
    async with sitting("price-taker", size=NARROW) as user:
        await user.press("b", "enter", "0", *"Reports", "enter", "down", "tab")
        await user.pilot.resize_terminal(120, 34)
        await user.settle()
        await user.settle()
        assert "Audit trail ·" in user.text
        await user.press("0", *"Settlement", "enter")
        assert "{4:" in user.text and "BICs and accounts" in user.text
