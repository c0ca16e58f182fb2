"""Jamshidi Chenari, Zhalehjoo & Karimian (2014)."""
