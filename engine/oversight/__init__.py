"""What the operator enforces over all the ways to trade."""
