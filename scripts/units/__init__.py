"""Measures which Fortran program units each printed cell depends on."""
