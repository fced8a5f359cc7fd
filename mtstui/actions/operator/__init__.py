"""What the Market Supervision desk can do."""
