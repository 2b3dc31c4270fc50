"""The first reading of greatest size, and the last of least value."""

import numpy as np

SOURCES = {
    "peak.f": """\
      SUBROUTINE PEAK(N, X, IBIG, ILOW, BIG)
      DIMENSION X(N)
      IBIG = 1
      ILOW = 1
      DO 10 I = 2, N
         IF (ABS(X(I)) .GT. ABS(X(IBIG))) IBIG = I
         IF (X(I) .LE. X(ILOW)) ILOW = I
   10 CONTINUE
      BIG = X(IBIG)
      END
"""
}
DESCRIPTION = """
routine = "PEAK"
outputs = ["ibig", "ilow", "big"]
[arguments]
n = { min = 1, max = 40 }
x = { min = -50.0, max = 50.0, shape = ["n"] }
"""


def literal(n, x):
    ibig = ilow = 1
    for i in range(2, n + 1):
        if abs(x[i - 1]) > abs(x[ibig - 1]):
            ibig = i
        if x[i - 1] <= x[ilow - 1]:
            ilow = i
    return ibig, ilow, x[ibig - 1]


def single(n, x):
    x = np.array(x, dtype=np.float32)
    first = np.argmax(np.abs(x))
    return {"ibig": first + 1, "ilow": n - np.argmin(x[::-1]), "big": x[first]}


def builtins(n, x):
    big = max(x, key=abs)
    return x.index(big) + 1, min(range(n, 0, -1), key=lambda i: x[i - 1]), big


RIGHT = [literal, single, builtins]
SLIPS = {
    "last of tied maxima": (literal, ") > abs(", ") >= abs(", {"n": 3, "x": [7.0, -1.0, 7.0]}),
    "first of tied minima": (
        single,
        "n - np.argmin(x[::-1])",
        "np.argmin(x) + 1",
        {"n": 3, "x": [1.0, 5.0, 1.0]},
    ),
    "a tie in size goes to the positive one": (
        builtins,
        "key=abs",
        "key=lambda v: (abs(v), v)",
        {"n": 2, "x": [-3.0, 3.0]},
    ),
    "last reading left out": (literal, "range(2, n + 1)", "range(2, n)", {"n": 2, "x": [1.0, 2.0]}),
}
