"""McCahon (1980): the functions that compute its tables."""
