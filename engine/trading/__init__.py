"""The ways to trade. Each module checks everything first, and only then changes the ledger."""
