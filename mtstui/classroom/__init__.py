"""One venue for a training room: its seats, its server, and the desks that join it."""
