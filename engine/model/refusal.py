"""A refusal teaches: it names its article, says whether that is our assumption, and what to do instead."""

from typing import Literal

from msgspec import Struct

Code = Literal[
    "malformed", "unknown", "phase", "role", "size", "price", "suspended", "halted", "state", "terms", "limit"
]

ASSUMPTION = "simulator assumption"


class Citation(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """Where a rule comes from. `topic` is its parameter name, and the key to its explanation."""

    rule: str = ASSUMPTION
    assumed: bool = False
    topic: str = ""

    @property
    def source(self) -> str:
        if self.assumed and self.rule != ASSUMPTION:
            return f"{ASSUMPTION}, under {self.rule}"
        return self.rule

    @property
    def is_rule(self) -> bool:
        """False for faults in a request and for the desk's own tools."""
        return self.topic not in (PROTOCOL.topic, DESK_TOOL.topic)

    def mark_under(self, cited: "Citation | None") -> str:
        """To follow this figure in a message that cites another rule, whose article would seem to state it."""
        return " (assumed)" if self.assumed and not (cited and cited.assumed) else ""

    def as_assumption(self) -> "Citation":
        """For a point that the article touches but does not settle."""
        return Citation(rule=self.rule, assumed=True, topic=self.topic)

    def plain(self) -> "Citation":
        """Without the figure that a subclass adds."""
        return Citation(rule=self.rule, assumed=self.assumed, topic=self.topic)


PROTOCOL = Citation(rule="protocol", topic="protocol")
DESK_TOOL = Citation(rule="desk tool", topic="desk_tool")


class Refusal(Exception):
    """Raised before anything has changed."""

    def __init__(self, code: Code, citation: Citation, message: str) -> None:
        super().__init__(message)
        self.code = code
        self.citation = citation
        self.message = message


class InputError(Exception):
    """A file, an option or something typed cannot be used. The message names the cause."""
