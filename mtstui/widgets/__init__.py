"""Widgets that know nothing of bonds. They draw spans of plain text, so a user's text is never markup."""
