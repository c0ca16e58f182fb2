"""Li, Wu, Luo, Sun & White (2021)."""
