"""Explanations that several commands print."""

IMPLEMENTATIONS = (
    "Legacy is the old Fortran, port is a rewrite that keeps its defects, and modern is new code "
    "that computes the intended quantity correctly."
)
