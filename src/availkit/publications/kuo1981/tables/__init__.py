"""Kuo (1981): the functions that compute its tables."""
