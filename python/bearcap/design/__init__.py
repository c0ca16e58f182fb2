"""A check to a design code, on the lower bound."""
