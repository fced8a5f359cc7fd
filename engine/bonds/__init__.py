"""Calendars and bond arithmetic. These are market conventions; no rulebook states them."""
