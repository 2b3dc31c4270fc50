"""The count, the mean and the highest of all the values so far."""

import numpy as np

SOURCES = {
    "tally.f": """\
      SUBROUTINE TALLY(X, KOUNT, AVG, TOP)
      IMPLICIT DOUBLE PRECISION (A-H,O-Z)
      SAVE N, S, HI
      DATA N, S, HI /0, 0.D0, -1.D30/
      N = N + 1
      S = S + X
      IF (X .GT. HI) HI = X
      KOUNT = N
      AVG = S/N
      TOP = HI
      END
"""
}
DESCRIPTION = """
routine = "TALLY"
outputs = ["kount", "avg", "top"]
sequence = { min = 1, max = 5 }
[arguments]
x = { min = -10.0, max = 10.0 }
"""

n, s, hi = 0, 0.0, -1e30


def literal(x):
    global n, s, hi
    n = n + 1
    s = s + x
    if x > hi:
        hi = x
    return n, s / n, hi


class History:
    def __init__(self):
        self.values = []

    def __call__(self, x):
        self.values.append(x)
        return len(self.values), np.mean(self.values), np.max(self.values)


RIGHT = [literal, History]
SLIPS = {
    "sum not kept": (literal, "s = s + x", "s = x", {"x": [1.0, 2.0]}),
    "highest starts at zero": (
        History,
        "np.max(self.values)",
        "np.max(self.values, initial=0)",
        {"x": [-1.0]},
    ),
    "highest of the last two only": (
        History,
        "np.max(self.values)",
        "np.max(self.values[-2:])",
        {"x": [5.0, 1.0, 2.0]},
    ),
    "the same value at every call": (literal, "s = s + x", "s = n * x", {"x": [1.0, 2.0]}),
}
