"""The checks on a routine's arguments that its wrapper and its port share, by program.

Neither side's arithmetic is here. A wrapper adds what only the Fortran needs, such as the room in
its arrays.
"""
