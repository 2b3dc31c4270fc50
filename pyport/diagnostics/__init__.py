"""Tests of whether durations are exponential, independent and alike."""
