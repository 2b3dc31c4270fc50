"""Availability from up and down times, by any of the methods, with its uncertainty."""
