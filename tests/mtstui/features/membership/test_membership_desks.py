"""The forms for a firm's standing, its dealings with the operator, a bond's terms, and skipping days."""

from datetime import date, time

import pytest

from engine.model.commitments import Commitments
from engine.model.market import Instruments, Notices
from engine.model.membership import FirmLine, Firms, Sanctions
from engine.model.proceedings import Inquire, Proceedings
from engine.model.refusal import InputError
from engine.model.settlement import Depositories
from mtstui.features.clock.actions import skip_target
from mtstui.features.supervision.firm_panes import firm_facts
from tests.engine.oversight.helpers import failed_for_months
from tests.mtstui.driver import NARROW, sitting


def firm(user, code="ALFA"):
    return next(line for line in user.ask(Firms("OPS", user.desk.market)) if line.code == code)


def last_notice(user, code="ALFA"):
    return user.ask(Notices(code))[-1].message


@pytest.mark.parametrize(
    ("typed", "day"),
    [
        ("11", date(2027, 2, 11)),
        ("2 w", date(2027, 2, 14)),
        ("1M", date(2027, 2, 28)),
        ("3mar", date(2027, 3, 3)),
    ],
)
def test_a_skip_is_typed_in_days_weeks_months_or_as_a_day(typed, day):
    assert skip_target(date(2027, 1, 31), typed) == day
    with pytest.raises(InputError):
        skip_target(date(2027, 1, 31), f"-{typed}")


async def test_a_firm_is_excluded_at_once_by_resolution():
    async with sitting("supervisor", "ebm", NARROW) as user:
        await user.press("5", "X", *"Insolvent", "tab", "right", "enter")
        assert firm(user).standing.status == "excluded"


async def test_a_firm_is_excluded_only_after_two_skipped_months_of_suspension():
    async with sitting("supervisor", "ebm", NARROW) as user:
        await user.press("5", "s", *"Unpaid", "enter", "X", *"No cure", "enter")
        assert "Exclusion follows 2 months" in user.dialog and "EBM 3.6" in user.dialog
        await user.press("escape", "J", *"2m")
        assert "do not count for commitments" in user.dialog
        await user.press("enter")
        assert "Nobody traded" in user.message
        await user.press("X", *"No cure", "enter")
        assert firm(user).standing.status == "excluded" and "excluded" in user.pane("firms")
        await user.press("r", *"market maker ebm", "enter", "N", "enter")
        # Unlike BondVision, EBM sets no wait before a new application.
        assert [one.state for one in user.ask(Proceedings("ALFA"))] == ["reply due"]


async def test_capital_resignation_and_leaving_a_segment():
    async with sitting("supervisor", "domestic", NARROW) as user:
        await user.press("5", "c", *"9m", "enter")
        assert firm(user).standing.capital_due and "capital" in user.pane("firms")
        await user.press("R", *"Its letter", "tab", "tab", "s")
        assert "slovenia or spain" in user.dialog
        await user.press("p", "enter", "i")
        assert "spain from" in user.dialog and not firm(user).standing.resigns_on
        await user.press("escape", "R", *"Its letter", "enter", "7")
        assert list(firm(user).standing.leaves_markets) == ["domestic"] and not firm(user).standing.resigns_on
        assert user.pane("audit").count("ALFA") == 3
        await user.press("5", "R", *"Its letter", *["tab"] * 3, "e", "enter")
        assert firm(user).standing.resigns_on


async def test_a_firm_resigns_from_its_own_desk():
    async with sitting("market-maker", "domestic", NARROW) as user:
        await user.press("7", "W")
        assert "Domestic 3.4" in user.dialog
        await user.press("enter")
        assert "No notice was given" in user.dialog
        await user.press("right", "enter", "J", *"3m", "enter")
        await user.wait(5)
        assert "RESIGNED" in user.text and firm(user).standing.left_markets == ("domestic",)
        assert firm(user).standing.status == "active"


async def test_a_further_brief_is_allowed_and_the_decision_brings_costs():
    async with sitting("supervisor", "ebm", NARROW) as user:
        await user.press("5", "f", *"Layering", "tab", "c", "enter", "J", *"16", "enter")
        await user.press(
            "r", *"market maker ebm", "enter", "7", "enter", *"We have logs", "tab", "a", "enter"
        )
        await user.press("r", *"supervisor ebm", "enter", "J", *"8", "enter")
        user.desk.selection.seek = "sanction", user.ask(Sanctions("ALFA"))[0].id
        await user.press("6", "enter")
        assert "It gets 10 days" in user.dialog
        await user.press("enter")
        assert user.ask(Sanctions("ALFA"))[0].stage == "brief"
        await user.press("J", *"11", "enter")
        user.desk.selection.seek = "sanction", user.ask(Sanctions("ALFA"))[0].id
        await user.press("6", "enter", *["tab"] * 2, *"Proven", "tab", *"900", "enter")
        assert user.ask(Proceedings("ALFA"))[0].amount == 900


async def test_a_market_maker_is_demoted_applies_again_and_is_registered():
    async with sitting("supervisor", size=NARROW) as user:
        await user.press("5", "d", *"No quotes", "enter")
        assert "Demotion needs 3 failed months" in user.dialog
        failed_for_months(user.session.venue.ledger, "ALFA")
        await user.press("enter")
        assert firm(user).role == "price_taker"
        await user.press("r", *"market maker italy", "enter", "N", "tab", *"New systems", "enter")
        await user.press("r", *"supervisor italy cash", "enter", "6", "enter")
        assert "New systems" in user.dialog and "No quotes" in user.dialog
        await user.press("enter")
        assert firm(user).role == "market_maker"


async def test_a_dealer_role_is_taken_away_and_its_desk_still_opens():
    async with sitting("supervisor", "bondvision", NARROW) as user:
        await user.press("5", "d", *"Never answers", "enter")
        assert firm(user).role == "end_user"
        await user.press("r", *"dealer bondvision", "enter")
        await user.wait(30)
        await user.press("N", "enter")
        assert user.ask(Proceedings("ALFA"))[0].role == "dealer"


async def test_an_inquiry_suspends_a_firm_which_answers_and_is_cleared():
    async with sitting("supervisor", size=NARROW) as user:
        await user.press("5", "q", *"Why so many quotes?", "tab", "tab", "s", "enter")
        assert firm(user).standing.status == "suspended"
        await user.press("r", *"market maker italy", "enter", "7", "enter")
        assert "Why so many quotes?" in user.dialog
        await user.press(*"A fault", "enter", "r", *"supervisor italy cash", "enter", "1", "tab")
        await user.press("end", "enter", "enter")
        assert "A fault" in user.dialog
        await user.press("tab", *"Its log shows it", "enter")
        assert firm(user).standing.status == "active" and "cleared" in user.pane("sanctions")


async def test_an_inquiry_into_a_client_threatens_a_charge_only_to_its_prime():
    async with sitting("supervisor", "prime", NARROW) as user:
        await user.desk.send(Inquire("OPS", "prime", "EPSI", "conduct", "Why?"))
        await user.press("r", *"third party client", "enter")
        await user.desk.shell.show_pane("cases")
        await user.press("enter")
        assert "or your Prime charged" in user.dialog
        await user.press(*"A fault", "enter", "r", *"supervisor prime", "enter")
        (inquiry,) = user.ask(Proceedings("EPSI"))
        user.desk.selection.seek = "matter", inquiry.id
        await user.press("6", "enter", "left")
        assert "suspend this client" in user.dialog and "sanction case" not in user.dialog


async def test_late_fees_an_invoice_and_the_choice_of_depository_on_prime():
    async with sitting("supervisor", "prime", NARROW) as user:
        await user.press("5", "F", *"36500", "tab", *"40", "enter")
        assert "The interest is 600.00" in last_notice(user)
        await user.press("b", *"36500", "enter", "r", *"dealer prime", "enter", "J", *"5w", "enter")
        await user.desk.shell.show_pane("cases")
        await user.press("enter")
        assert "bears 15% a year" in user.dialog
        await user.press("enter")
        assert user.ask(Proceedings("ALFA"))[0].interest == 525  # 35 days at 15 a day
        await user.press("T", "right", "enter")
        assert user.ask(Depositories("ALFA", "prime")).chosen == "Euroclear Bank"


async def test_the_supervisor_records_a_ruling():
    async with sitting("supervisor", size=NARROW) as user:
        case = next(case for case in user.ask(Sanctions("OPS")) if case.stage == "appealed")
        user.desk.selection.seek = "sanction", case.id
        await user.press("6", "enter", "s", "tab", *"Not proven", "enter")
        ruled = next(one for one in user.ask(Sanctions("OPS")) if one.id == case.id)
        assert (ruled.stage, ruled.measure) == ("final", "none")


async def test_a_stale_charge_is_refused_and_a_charged_firm_asks_for_a_hearing():
    async with sitting("supervisor", "ebm", NARROW) as user:
        await user.press("5", "f", *"Layering", "tab", "tab", *"2020-01-06", "enter")
        assert "too late" in user.dialog
        await user.press("ctrl+u", "enter", "r", *"market maker ebm", "enter", "7", "enter")
        await user.press(*"Hear us", "tab", "a", "enter", "J", *"16", "enter")
        assert "hearing fixed" in user.pane("cases")
        await user.press("enter", *"It was a test", "enter")
        assert user.ask(Sanctions("ALFA"))[0].attends


async def test_a_second_role_on_prime_is_filed_accepted_and_gets_a_desk():
    async with sitting("supervisor", "prime", NARROW) as user:
        await user.press(
            "5", "A", *["tab"] * 3, "p", *["tab"] * 5, *"alfa", "tab", "tab", "f", "enter", "6", "enter"
        )
        assert "NUOV applies to join as Prime" in user.text and "✓" in user.dialog
        await user.press("enter")
        assert firm(user).other_codes == ("NUOV",)
        await user.press("r", *"nuov", "enter")
        assert (user.desk.firm, user.desk.layout.title) == ("NUOV", "Prime")


@pytest.mark.parametrize(
    ("role", "reach"), [("dealer", "reaches them all"), ("third_party_client", "spares them")]
)
def test_only_a_participants_suspension_is_said_to_reach_its_other_codes(role, reach):
    row = FirmLine("NUOV", "Nuova", role, None, None, None, 0, False, False, ("ALFA",), "prime")
    assert dict(firm_facts(row))["Same firm"].endswith(reach)


async def test_new_sizes_and_a_bonds_own_hours():
    async with sitting("supervisor", "bondvision", NARROW) as user:
        isin = user.desk.selection.isin
        await user.press("2", "L", *"10:00", "tab", *"12:00", "tab", *"Thin", "enter")
        assert "from 10:00 to 12:00" in user.message
        await user.press("z", *"2m", "tab", *"1m", "tab", *"Blocks", "enter", "J", "1", "enter")
        bond = next(one for one in user.ask(Instruments("OPS", "bondvision")) if one.isin == isin)
        assert (bond.min_size, bond.increment, user.desk.now.time()) == (2_000_000, 1_000_000, time(8))


async def test_the_commitments_page_asks_once_and_keeps_its_monthly_line_when_small(monkeypatch):
    async with sitting("market-maker", "domestic", NARROW) as user:
        queries, asked = user.session.venue.handlers, []
        answer = queries[Commitments]
        await user.press("6")
        await user.wait(1)  # in which the score takes its opening figures
        monkeypatch.setitem(queries, Commitments, lambda query: asked.append(query) or answer(query))
        await user.wait(1)
        assert len(asked) == 1 and "Month" in user.text


@pytest.mark.parametrize(("market", "wait"), [("ebm", "again."), ("domestic", "again 12 months after")])
async def test_the_exclusion_form_gives_its_own_markets_wait(market, wait):
    async with sitting("supervisor", market, NARROW) as user:
        await user.press("5", "X")
        assert f"It may apply {wait}" in user.dialog


PRECAUTION, GROUND, EXCLUSION = (
    ("q", *"Why", "tab", "tab", "right", "enter"),
    ("s", *"Unpaid", "enter"),
    ("X", *"Insolvent", "tab", "right", "enter"),
)
QUESTION = "q", *"Why", "tab", "right", "enter"  # about the entry conditions


@pytest.mark.parametrize(
    ("keys", "answer", "promise", "status"),
    [
        (PRECAUTION, (), "Its suspension is lifted.", "active"),
        ((*PRECAUTION, *GROUND), (), "It stays suspended for another cause.", "suspended"),
        ((*PRECAUTION, "S", "enter"), (), "It goes on trading.", "active"),
        ((*QUESTION, *GROUND), (), "It stays suspended for another cause.", "suspended"),
        (QUESTION, ("left",), "It is suspended until you reinstate it.", "suspended"),
        ((*QUESTION, *EXCLUSION), ("left",), "Its standing does not change.", "excluded"),
    ],
)
async def test_closing_an_inquiry_does_what_its_form_says(keys, answer, promise, status):
    async with sitting("supervisor", "ebm", NARROW) as user:
        await user.press("5", *keys, "J", *"8", "enter")
        user.desk.selection.seek = "matter", user.ask(Proceedings("ALFA"))[0].id
        await user.press("6", "enter", *answer)
        assert promise in user.dialog
        await user.press("tab", *"Read", "enter")
        assert user.ask(Proceedings("ALFA"))[0].turn == "nobody" and firm(user).standing.status == status


@pytest.mark.parametrize("other_cause", [(), GROUND])
async def test_closing_out_is_promised_only_where_no_other_cause_bars_it(other_cause):
    async with sitting("supervisor", "ebm", NARROW) as user:
        await user.press("5", *other_cause, "f", *"Layering", "enter", "J", *"16", "enter")
        user.desk.selection.seek = "sanction", user.ask(Sanctions("ALFA"))[0].id
        await user.press("6", "enter", "right", "right")
        promised = "may still close" in " ".join(user.dialog.replace("│", " ").split())
        await user.press("tab", "tab", *"Proven", "enter")
        assert user.ask(Sanctions("ALFA"))[0].measure == "suspension"
        shown = "may close out" in str(firm_facts(firm(user)))
        assert promised == shown == firm(user).standing.closing_only == (not other_cause)
