"""Tests of what the methods assume: the exponential model, and no change over time."""
