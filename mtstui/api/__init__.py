"""The Python client. Import its names from `mtstui`."""

from mtstui.api.connection import Connection, connect
from mtstui.api.results import Bond, Depth, Leg, Refused, Reply, Rfq, Trade

__all__ = ["Bond", "Connection", "Depth", "Leg", "Refused", "Reply", "Rfq", "Trade", "connect"]
