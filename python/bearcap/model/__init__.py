"""Descriptions of the footing and the ground."""
