"""Holding a port of a routine to its Fortran."""
