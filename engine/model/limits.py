"""How large a request may be. Each limit is far above real use, and keeps the work on one request short."""

from decimal import Decimal

MAX_NESTING = 16
MAX_TEXT_CHARS = 4_000
MAX_ITEMS = 1_000
MAX_SIGNIFICANT_DIGITS = 100


def past_limits(request: object, any_length: bool = False) -> str | None:
    """What is too large in decoded JSON, if anything. A set-up's lists may have `any_length`."""
    level = [request]
    for _ in range(MAX_NESTING + 1):
        inner: list[object] = []
        for value in level:
            if isinstance(value, dict | list):
                if len(value) > MAX_ITEMS and not any_length:
                    return f"A list or an object has more than {MAX_ITEMS:,} items."
                inner += [*value, *value.values()] if isinstance(value, dict) else value
            elif isinstance(value, str) and len(value) > MAX_TEXT_CHARS:
                return f"A text is longer than {MAX_TEXT_CHARS:,} characters."
        if not (level := inner):
            return None
    return f"The request is nested more than {MAX_NESTING} deep."


def too_precise(number: Decimal) -> bool:
    return len(number.as_tuple().digits) > MAX_SIGNIFICANT_DIGITS
