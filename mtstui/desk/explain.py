"""The answer to "why?": the rule in plain words, its figure, and whether it is the market's or our guess."""

from collections.abc import Callable, Sequence

from engine.model.market import Parameter
from engine.model.refusal import Citation
from mtstui.desk.citations import ASSUMED, figure_text, rule_title
from mtstui.desk.desk import Desk
from mtstui.desk.messages import KINDS, Message
from mtstui.widgets.dialog import Reader
from mtstui.widgets.spans import Line, Span, facts, hints, wrapped

_LABEL_WIDTH = 10
_WIDTH = 76


class _Why(Reader):
    """The quick answer, with a key that goes on to the rule browser."""

    def __init__(
        self, desk: Desk, title: str, body: Callable[[int], Sequence[Line]], cited: Citation
    ) -> None:
        super().__init__(title, body, _WIDTH)
        self._desk = desk
        self._cited = cited

    def content(self, width: int, height: int) -> Sequence[Line]:
        *lines, keys = super().content(width, height)
        return [*lines, [*hints(("r", "Open in Rules")), Span("  "), *keys]]

    async def press(self, key: str, character: str | None) -> None:
        if character != "r":
            await super().press(key, character)
            return
        # A refused ticket may lie under this dialog, and would hide the page and take its keys.
        self._desk.shell.close_dialogs()
        self._desk.selection.seek = self._cited
        await self._desk.shell.show_pane("rules")


def _explanation(rule: Parameter, width: int) -> list[Line]:
    lines = [*wrapped(rule.explanation, width), []]
    if not rule.citation.is_rule:
        return lines
    pairs = [
        ("Figure", figure_text(rule)),
        ("Source", rule.citation.source),
        ("In files", rule.name if rule.value else ""),
    ]
    lines += facts([pair for pair in pairs if pair[1]], width, _LABEL_WIDTH)
    return [*lines, [], *wrapped(ASSUMED, width, "warn")] if rule.citation.assumed else lines


async def explain(desk: Desk, message: Message) -> None:
    cited = message.citation.plain() if message.citation else None
    rules = await desk.rules()
    rule = rules.get(cited.topic) if cited else None
    if rule and cited and rule.citation != cited:
        # It came from another market or from the bond's own terms, so this market's figure is not the one.
        rule = Parameter(rule.name, "", cited, rule.explanation)

    def body(width: int) -> list[Line]:
        lines = [*wrapped(message.text, width, KINDS[message.kind][1]), []]
        return lines + _explanation(rule, width) if rule else lines

    title = f"Why? {rule_title(rule.name)}" if rule else "Message"
    await desk.shell.open_dialog(
        _Why(desk, title, body, cited) if cited and cited.is_rule else Reader(title, body, _WIDTH)
    )
