"""The sizes that may be entered."""

from typing import Self

from msgspec import Struct
from msgspec.structs import replace

from engine.model.refusal import Citation, Refusal
from engine.model.wording import size_text
from engine.rulebooks.schema import Figure, MarketRules


class Sizes(Struct, frozen=True):
    minimum: int
    increment: int
    maximum: int
    minimum_rule: Citation
    increment_rule: Citation
    maximum_rule: Citation

    @classmethod
    def of(cls, rules: MarketRules) -> Self:
        low, step, high = rules.min_size, rules.increment, rules.max_size
        return cls(low.value, step.value, high.value, low, step, high)

    def overridden(
        self, minimum: int | None, increment: int | None, rule: Citation, step_rule: Citation
    ) -> Self:
        sizes = replace(self, minimum=minimum, minimum_rule=rule) if minimum else self
        return replace(sizes, increment=increment, increment_rule=step_rule) if increment else sizes

    def at_least(self, minimum: Figure[int]) -> Self:
        return (
            self.overridden(minimum.value, None, minimum, minimum) if minimum.value > self.minimum else self
        )

    def check(self, size: int, what: str = "") -> None:
        """`what` leads the message, as in "The visible size of "."""
        if self.minimum <= size <= self.maximum and not (size - self.minimum) % self.increment:
            return
        given, step = what + size_text(size), size_text(self.increment)
        if size < self.minimum:
            least = size_text(self.minimum)
            step += self.increment_rule.mark_under(self.minimum_rule)
            message = f"{given} is below the {least} minimum. Enter {least} or more, in steps of {step}."
            raise Refusal("size", self.minimum_rule, message)
        if size > self.maximum:
            most = size_text(self.maximum)
            raise Refusal(
                "size", self.maximum_rule, f"{given} is above the {most} limit. Enter {most} or less."
            )
        below = size - (size - self.minimum) % self.increment
        choices = f"{size_text(below)} or {size_text(below + self.increment)}"
        raise Refusal("size", self.increment_rule, f"{given} is not in steps of {step}. Enter {choices}.")
