"""Values, commands, events and queries: plain data shared by every layer."""
