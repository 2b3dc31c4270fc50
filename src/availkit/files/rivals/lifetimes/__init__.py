"""The rival readings of a table of lifetimes."""
