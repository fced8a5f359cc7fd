"""The rule browser's contents. Nothing here needs a screen, so the Rules page and `mtstui rules` share it."""
