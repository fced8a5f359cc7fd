"""What the Market Supervision desk can do."""

from mtstui.actions.operator import admission, cases, firms, incidents, markets, matters, terms

__all__ = ["admission", "cases", "firms", "incidents", "markets", "matters", "terms"]
