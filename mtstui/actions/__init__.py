"""Everything a user can do, in groups that layouts/keys.toml binds to keys."""

from mtstui.actions import bonds, clock, general, orders, quotes

__all__ = ["bonds", "clock", "general", "orders", "quotes"]
