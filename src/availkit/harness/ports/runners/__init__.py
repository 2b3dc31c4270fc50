"""Running a port: a Python function, a command, or a function in a shared library."""
