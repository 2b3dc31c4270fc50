"""A whole program and its decks: what it prints, and the calls that it makes."""
