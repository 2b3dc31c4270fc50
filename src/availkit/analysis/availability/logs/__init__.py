"""Estimating from a user's file: for each machine, and for each month, quarter or year."""
