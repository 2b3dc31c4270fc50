"""What a routine's wrapper and its port share, by program: its parameters' text and checks.

Neither side's arithmetic is here. A wrapper adds what only the Fortran needs, such as the room in
its arrays.
"""
