"""Tables for people outside the trading screen: one module for each kind of report."""
