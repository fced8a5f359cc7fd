"""A rule's name and figure in words."""

import re

from engine.model.market import Parameter

_ACRONYMS = re.compile(r"\b(rfq|ccp|lei|bpv|ssti)\b", re.IGNORECASE)


def rule_title(name: str) -> str:
    words = name.rpartition(".")[2].removesuffix("_s")
    if name.startswith("segments.") and name.count(".") == 2:
        segment = name.split(".")[1].replace("-", " ")
        return (
            f"{segment.upper() if len(segment) == 2 else segment.title()} Segment: {words.replace('_', ' ')}"
        )
    title = f"{name.partition('.')[0]}: {words}" if "." in name else words
    title = title.replace("_", " ").capitalize().replace("Pre market", "Pre-Market")
    return _ACRONYMS.sub(lambda match: match[0].upper(), title)


def figure_text(rule: Parameter) -> str:
    """With its unit, where the title drops it."""
    return f"{rule.value} s" if rule.name.endswith("_s") and rule.value[-1:].isdigit() else rule.value


ASSUMED = (
    "The rulebook does not settle this, so the simulator assumes it. Do not learn it as the market's rule."
)
