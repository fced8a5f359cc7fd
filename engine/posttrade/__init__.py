"""Figures that follow from the trade register."""
