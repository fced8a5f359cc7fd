"""A bond trading terminal and a simulated MTS venue. Independent: not a product of MTS."""
