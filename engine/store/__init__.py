"""Files: sessions, rulebooks and reference data. The only I/O in the engine."""
