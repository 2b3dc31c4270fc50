"""Holding computed values to printed tables."""
