"""Layered ground from soundings: its boundaries, its water and each layer's field."""
