"""The simulated venue. It knows nothing of screens; docs/architecture.md has the floor plan."""
