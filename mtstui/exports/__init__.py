"""A report as a text table, CSV, JSON or a workbook, and its way to a file."""
