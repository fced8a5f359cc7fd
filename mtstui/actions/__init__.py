"""Everything a user can do, in groups that layouts/keys.toml binds to keys."""

from mtstui.actions import (
    bonds,
    cancelling,
    clock,
    commitments,
    dealing,
    general,
    operator,
    orders,
    quotes,
    repo,
    reports,
    requesting,
)

__all__ = [
    "bonds",
    "cancelling",
    "clock",
    "commitments",
    "dealing",
    "general",
    "operator",
    "orders",
    "quotes",
    "repo",
    "reports",
    "requesting",
]
