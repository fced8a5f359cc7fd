"""Everything a user can do, in groups that layouts/keys.toml binds to keys."""

from mtstui.actions import bonds, clock, dealing, general, orders, quotes, repo, requesting

__all__ = ["bonds", "clock", "dealing", "general", "orders", "quotes", "repo", "requesting"]
