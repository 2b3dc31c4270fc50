"""The rival readings of a table of outages, states or durations."""
