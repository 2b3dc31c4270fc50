"""A first description of a routine: what its source shows, and guesses that are marked so."""
