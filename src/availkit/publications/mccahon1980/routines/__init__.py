"""McCahon (1980): the descriptions of its Fortran routines."""
