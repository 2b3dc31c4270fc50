"""Compiling Fortran into a worker's executable, plainly or with probes in it."""
