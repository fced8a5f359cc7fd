"""Getting around, and getting help."""

from functools import partial

from engine.model.refusal import InputError
from mtstui.desk.actions import Bound, action, bound_actions
from mtstui.desk.desk import Desk
from mtstui.desk.explain import explain
from mtstui.desk.messages import Message
from mtstui.desk.verbs import examples_of
from mtstui.features.general.command_bar import CommandBar
from mtstui.features.general.examples import filled_in
from mtstui.features.rules.index import Entry
from mtstui.features.rules.reading import reading
from mtstui.settings.layout import NUMBERED_PAGES, pages_of
from mtstui.widgets.dialog import Option, Picker, Reader
from mtstui.widgets.spans import Line, Span, wrapped

DISCLAIMER = (
    "An independent simulator, not a product of MTS. Bonds are real unless starred; "
    "every firm is fictional and every price simulated."
)
_MOVING = (
    ("↑ ↓ PgUp PgDn", "Move in a list; Enter opens the row"),
    ("1 2 3 …", "Go to the page with that number"),
    ("Mouse", "Click a price to trade, a heading to sort, any key shown to press it"),
)


@action("Help", "Help: every key and command")
async def help_(desk: Desk) -> None:
    groups: dict[str, list[tuple[str, str]]] = {}
    for bound in bound_actions(desk.layout).values():
        groups.setdefault(bound.group, []).append((" ".join(bound.key_names), bound.action.title))
    groups["general"] += _MOVING
    examples = examples_of(desk)
    typed = await filled_in(desk, [line for line, _ in examples])
    examples = [(line, meaning) for line, (_, meaning) in zip(typed, examples, strict=True)]
    widest = max([32, *map(len, typed)])

    def body(width: int) -> list[Line]:
        lines = wrapped(f"{desk.layout.about} {desk.layout.welcome}", width)
        for group, entries in groups.items():
            lines += [
                [],
                [Span(group.replace("_", " ").capitalize(), "heading")],
                *_table(entries, 15, width),
            ]
        lines += [[], [Span("After : you can type", "heading")], *_table(examples, widest + 2, width)]
        return [*lines, [], *wrapped(DISCLAIMER, width, "dim")]

    await desk.shell.open_dialog(Reader(f"Help · {desk.layout.title}", body, 92))


@action("Palette", "Palette: pick any action from a list")
async def palette(desk: Desk) -> None:
    def option(bound: Bound) -> Option:
        return Option(
            bound.action.title, partial(desk.shell.run_action_named, bound.action.name), bound.key_names[0]
        )

    options = [option(bound) for name, bound in bound_actions(desk.layout).items() if name != "palette"]
    for number, page in enumerate(pages_of(desk.layout, desk.market), 1):
        options.append(
            Option(
                f"Go to the {page.name} page",
                partial(desk.shell.show_page, page.name),
                str(number * (number <= NUMBERED_PAGES)),
            )
        )
    await desk.shell.open_dialog(Picker("Palette", options))


@action("Command", "Command bar: type a trader's shorthand")
async def command(desk: Desk) -> None:
    titles = {
        name: bound.action.title for name, bound in bound_actions(desk.layout).items() if name != "command"
    }
    (example,) = await filled_in(desk, [desk.layout.example])
    await desk.shell.open_dialog(CommandBar(desk, titles, example))


@action("Why?", "Why? Explain the last refusal or notice")
async def why(desk: Desk) -> None:
    row = desk.selection.row
    if desk.message is desk.cut_short:
        await explain(desk, desk.message)
    elif isinstance(row, Entry):
        await desk.shell.open_dialog(Reader(row.heading, partial(reading, row), 92))
    elif message := row if isinstance(row, Message) else desk.explained:
        await explain(desk, message)
    else:
        desk.say("Nothing has been refused yet. The Rules page explains each rule in force.")


@action("Role", "Switch role or market")
async def role(desk: Desk) -> None:
    await desk.shell.open_dialog(Picker("Switch role or market", *desk.shell.role_options()))


@action("Sort", "Sort the list by a column")
async def sort(desk: Desk) -> None:
    if not (options := desk.shell.sort_options()):
        raise InputError("This pane has nothing to sort by. Tab moves to the next.")
    await desk.shell.open_dialog(Picker("Sort by", options))


@action("More", "Every page, with settlement, the public view and reports")
async def more_pages(desk: Desk) -> None:
    pages = pages_of(desk.layout, desk.market)
    options = [
        Option(page.name, partial(desk.shell.show_page, page.name), str(number) * (number <= NUMBERED_PAGES))
        for number, page in enumerate(pages, 1)
    ]
    # Those with no key of their own come first.
    await desk.shell.open_dialog(Picker("Pages", options[NUMBERED_PAGES:] + options[:NUMBERED_PAGES]))


@action("Page", "Go to the next page")
async def next_page(desk: Desk) -> None:
    await desk.shell.turn_page(1)


@action("Page", "Go to the page before")
async def previous_page(desk: Desk) -> None:
    await desk.shell.turn_page(-1)


@action("Pane", "Move to the next pane")
async def next_pane(desk: Desk) -> None:
    desk.shell.next_pane(1)


@action("Pane", "Move to the pane before")
async def previous_pane(desk: Desk) -> None:
    desk.shell.next_pane(-1)


@action("Clear", "Stop a jump, or show every bond again")
async def clear(desk: Desk) -> None:
    if desk.client.pace.jump and desk.runs_clock:
        await desk.steer(jump=None)
        desk.say(f"Stopped at {desk.now:%H:%M:%S}.")
        return
    searched = desk.selection.search
    desk.selection.widen()
    if desk.message.kind == "refusal":
        desk.say(desk.layout.welcome)
    elif searched and desk.message.kind == "tip":
        desk.say("The search is cleared.")


@action("Theme", "Switch between the dark and light themes")
async def theme(desk: Desk) -> None:
    desk.shell.toggle_theme()
    desk.save_preferences()


@action("Quit", "Quit; the session is already saved")
async def quit_(desk: Desk) -> None:
    desk.shell.quit_app()


def _table(entries: list[tuple[str, str]], key_width: int, width: int) -> list[Line]:
    return [
        [Span(f" {'' if row else keys:<{key_width}}", "key"), *line]
        for keys, text in entries
        for row, line in enumerate(wrapped(text, width - key_width - 1))
    ]
