"""Trying the methods of `estimate` on samples from known distributions."""
