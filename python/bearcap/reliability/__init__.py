"""Failure probabilities and footing widths, from both bounds of limit analysis."""
