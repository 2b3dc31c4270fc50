"""McCahon (1980)."""
