"""What the text of Fortran sources says: their statements, units, names and calls."""
