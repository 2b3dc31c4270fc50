"""Calling compiled Fortran in another process, and reading what its probes report."""
