"""The ways in which a footing can fail, one to a file."""
