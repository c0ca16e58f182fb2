"""The calculation report: one HTML page with no scripts, and nothing to fetch."""
