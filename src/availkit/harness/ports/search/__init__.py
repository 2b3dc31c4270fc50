"""Drawing cases, changing them to reach what the Fortran hides, and shrinking them."""
