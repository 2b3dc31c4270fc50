"""Aba (1981): the descriptions of its Fortran routines."""
