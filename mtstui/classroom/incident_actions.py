"""The instructor's news and incidents."""

from functools import partial

from engine.model.conduct import OFFENCES, StageAbuse
from engine.model.injections import BreakNews, CauseFatFinger
from engine.model.refusal import InputError
from mtstui.desk.actions import action
from mtstui.desk.desk import Desk
from mtstui.desk.form import Form, Notes, Reason
from mtstui.typed.bonds import one_bond
from mtstui.typed.numbers import parse_number
from mtstui.widgets.dialog import Option, Picker
from mtstui.widgets.fields import TextField

_FACTORS = {"level": "All yields", "slope": "Steeper", "risk": "Spreads", "IT": "Italy"}
_LARGEST_MOVE_BP = 300
_STORIES: dict[str, dict[str, int]] = {
    "The central bank raises rates by surprise.": {"level": 10, "slope": -4},
    "The central bank cuts rates by surprise.": {"level": -10, "slope": 4},
    "Italy's government loses a confidence vote.": {"risk": 4, "IT": 10},
    "A rating agency upgrades Italy.": {"IT": -6},
    "Shares tumble, and money runs to Bunds.": {"level": -7, "risk": 6},
    "A minister speaks, and says nothing new.": {},
}


@action("News", "Break a news story that moves the market")
async def break_news(desk: Desk) -> None:
    options = [
        Option(headline, partial(_news_form, desk, headline, moves), _summary(moves))
        for headline, moves in _STORIES.items()
    ]
    await desk.shell.open_dialog(
        Picker("News", [*options, Option("Write your own", partial(_news_form, desk, "", {}))])
    )


@action("Incident", "Stage a fat finger, a technical incident or a halt")
async def mishap(desk: Desk) -> None:
    run = desk.shell.run_action_named
    options = [
        Option("Fat finger: a bot trades at a wrong price", partial(_fat_finger_form, desk)),
        Option("Technical incident: halt, then review the trades", partial(run, "incident"), "I"),
        Option("Halt a bond, a class or the market", partial(run, "halt"), "h"),
        Option("Exceptional circumstances: lift the commitments", partial(run, "exceptional"), "E"),
        Option("Market abuse: a bot spoofs, washes or moves a price", partial(_abuse_form, desk)),
    ]
    await desk.shell.open_dialog(Picker(f"Stage an incident on {desk.status.name}", options))


async def _news_form(desk: Desk, headline: str, moves: dict[str, int]) -> None:
    text = Reason(headline, "Headline", placeholder="")
    fields = {
        name: TextField(label, f"{moves[name]:+}" if name in moves else "", 5, "0")
        for name, label in _FACTORS.items()
    }

    def command() -> BreakNews:
        typed = {
            name: parse_number(f.text, "number of basis points", "-5")
            for name, f in fields.items()
            if f.text.strip()
        }
        if any(abs(move) > _LARGEST_MOVE_BP for move in typed.values()):
            raise InputError(f"A move may be {_LARGEST_MOVE_BP} basis points at most, either way.")
        return BreakNews(desk.firm, text.given(), {name: float(move) for name, move in typed.items()})

    notes = [
        "Moves are in basis points of yield, so a rise lowers prices. It breaks within seconds of market time."
    ]
    said = "The story will break within a few seconds of market time."
    await desk.shell.open_dialog(
        Form(desk, "Break a story", [[text], list(fields.values())], command, notes, said=said)
    )


async def _fat_finger_form(desk: Desk) -> None:
    bond = TextField(
        "Bond", desk.names.bond(desk.selection.isin) if desk.selection.isin else "", 30, desk.example_bond()
    )

    def command() -> CauseFatFinger:
        return CauseFatFinger(desk.firm, desk.market, one_bond(bond.text, desk.bonds.values()).isin)

    async def notes() -> Notes:
        name = desk.names.bond(command().isin)
        return [
            f"A bot mistypes its quote on {name}, trades with whoever is in the book, and then asks to cancel."
        ]

    await desk.shell.open_dialog(
        Form(desk, "Fat finger", [[bond]], command, notes, said="A bot has mistyped its quote.")
    )


async def _abuse_form(desk: Desk) -> None:
    kinds = [
        Option(offence.name, partial(_stage, desk, StageAbuse(desk.firm, desk.market, kind)))
        for kind, offence in OFFENCES.items()
    ]
    await desk.shell.open_dialog(Picker(f"Have a bot abuse {desk.status.name}", kinds))


async def _stage(desk: Desk, command: StageAbuse) -> None:
    await desk.send(command)
    when = "at the close" if command.kind == "marking_the_close" else "within half a minute of market time"
    desk.say(f"A bot is at work. Its alert should reach the Abuse page {when}.", "done")


def _summary(moves: dict[str, int]) -> str:
    return ", ".join(
        f"{_FACTORS[name].lower() if name != 'IT' else 'Italy'} {move:+}" for name, move in moves.items()
    )
