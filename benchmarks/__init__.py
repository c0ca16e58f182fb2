"""Timings beside their peers and targets. `make bench` runs them all."""
