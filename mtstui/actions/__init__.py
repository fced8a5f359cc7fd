"""Everything a user can do, in groups that layouts/keys.toml binds to keys."""

from mtstui.actions import (
    blocks,
    bonds,
    cancelling,
    clock,
    commitments,
    dealing,
    general,
    operator,
    orders,
    prime,
    quotes,
    replay,
    repo,
    reports,
    requesting,
    scenario,
)

__all__ = [
    "blocks",
    "bonds",
    "cancelling",
    "clock",
    "commitments",
    "dealing",
    "general",
    "operator",
    "orders",
    "prime",
    "quotes",
    "replay",
    "repo",
    "reports",
    "requesting",
    "scenario",
]
