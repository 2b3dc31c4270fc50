"""The Fortran that lets a worker call a user's routine: with plain arrays, and nothing else.

Its own names begin with ak_, so that they meet none of the user's.
"""
