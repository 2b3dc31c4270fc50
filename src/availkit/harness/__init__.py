"""The engine that checks tables and ports. It knows no publication and no particular Fortran."""
