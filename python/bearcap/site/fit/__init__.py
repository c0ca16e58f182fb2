"""A random field fitted to undrained strengths."""
