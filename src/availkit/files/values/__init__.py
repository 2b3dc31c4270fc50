"""From a column's text to numbers, durations, times and flags."""
