"""A bond trading terminal and a simulated MTS venue. Independent: not a product of MTS.

The names below are the public Python interface; docs/python.md describes them. Every module is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from mtstui.api import Bond, Connection, Depth, Leg, Refused, Reply, Rfq, Trade, connect

__all__ = ["Bond", "Connection", "Depth", "Leg", "Refused", "Reply", "Rfq", "Trade", "connect"]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        # Late, so that `mtstui --help` does not load the venue.
        if name in __all__:
            return getattr(import_module("mtstui.api"), name)
        raise AttributeError(f"module 'mtstui' has no attribute {name!r}")
