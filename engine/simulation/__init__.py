"""The market around the venue: a yield curve, news, and bots that are ordinary participants.

Nothing here keeps state of its own. Prices are a function of the seed and the time, and a bot decides from
those and what its seat can see. That is why a resumed session goes on exactly as an unbroken one would.
"""
