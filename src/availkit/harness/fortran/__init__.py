"""Reading Fortran sources, compiling them in different ways, and calling the result safely."""
