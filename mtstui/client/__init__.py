"""How a desk reaches a venue: send a command, ask a query, follow events."""
