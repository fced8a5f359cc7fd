"""The answer to "why?": the rule in plain words, its figure, and whether it is the market's or our guess."""

from engine.model.market import Parameter, Parameters
from mtstui.desk import Desk
from mtstui.messages import KINDS, Message
from mtstui.widgets.dialog import Reader
from mtstui.widgets.spans import Line, facts, wrapped

_LABEL_WIDTH = 10
_ASSUMED = (
    "The rulebook does not settle this, so the simulator assumes it. Do not learn it as the market's rule."
)


def rule_title(name: str) -> str:
    words = name.rpartition(".")[2].removesuffix("_s").replace("_", " ")
    group = name.partition(".")[0] if "." in name else ""
    section = "RFQ" if group == "rfq" else group.replace("_", " ").capitalize()
    return (
        f"{section}: {words}"
        if section
        else words.capitalize().replace("Ccp", "CCP").replace("Pre market", "Pre-Market")
    )


def explanation(rule: Parameter, width: int) -> list[Line]:
    lines = [*wrapped(rule.explanation, width), []]
    if not rule.citation.is_rule:
        return lines
    pairs = [
        ("Figure", rule.value),
        ("Source", rule.citation.source),
        ("In files", rule.name if rule.value else ""),
    ]
    lines += facts([pair for pair in pairs if pair[1]], width, _LABEL_WIDTH)
    return [*lines, [], *wrapped(_ASSUMED, width, "warn")] if rule.citation.assumed else lines


async def explain(desk: Desk, message: Message) -> None:
    cited = message.citation
    rules = {rule.name: rule for rule in await desk.ask(Parameters(desk.market))}
    rule = rules.get(cited.topic) if cited else None
    if rule and cited and rule.citation != cited:
        # It came from another market or from the bond's own terms, so this market's figure is not the one.
        rule = Parameter(rule.name, "", cited, rule.explanation)

    def body(width: int) -> list[Line]:
        lines = [*wrapped(message.text, width, KINDS[message.kind][1]), []]
        return lines + explanation(rule, width) if rule else lines

    await desk.shell.open_dialog(Reader(f"Why? {rule_title(rule.name)}" if rule else "Message", body, 76))
