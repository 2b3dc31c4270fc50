"""Decision matrices, for ranking."""
