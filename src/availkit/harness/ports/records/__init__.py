"""The Fortran's stored answers: their format, their choice and their renewal."""
