"""Chwała & Zhang."""
