"""Smooths a series in place with weights 1, 2, 1, by way of a work array of fixed size."""

import numpy as np

SOURCES = {
    "smth3.f": """\
      SUBROUTINE SMTH3(N, X, NPASS)
      IMPLICIT DOUBLE PRECISION (A-H,O-Z)
      DIMENSION X(N), W(150)
      DO 30 K = 1, NPASS
         DO 10 I = 1, N
   10    W(I) = X(I)
         DO 20 I = 2, N - 1
   20    X(I) = 0.25D0*(W(I-1) + 2.D0*W(I) + W(I+1))
   30 CONTINUE
      END
"""
}
DESCRIPTION = """
routine = "SMTH3"
outputs = ["x"]
[arguments]
n = { min = 1, max = 150 }
x = { min = -100.0, max = 100.0, shape = ["n"] }
npass = { min = 0, max = 3 }
"""


def literal(n, x, npass):
    x = [0.0, *x]
    w = [0.0] * 151
    for _ in range(npass):
        for i in range(1, n + 1):
            w[i] = x[i]
        for i in range(2, n):
            x[i] = 0.25 * (w[i - 1] + 2.0 * w[i] + w[i + 1])
    return x[1:]


def vectorised(n, x, npass):
    x = np.array(x, dtype=float)
    for _ in range(npass if n > 2 else 0):
        x[1:-1] = np.convolve(x, [0.25, 0.5, 0.25], mode="valid")
    return x


RIGHT = [literal, vectorised]
LONGEST = {"n": 150, "x": [float(i % 7) for i in range(150)], "npass": 1}
SLIPS = {
    "work array one short at the largest size": (literal, "* 151", "* 150", LONGEST),
    "guard that turns away the largest size": (vectorised, "n > 2", "2 < n < 150", LONGEST),
    "the shortest series left alone": (
        vectorised,
        "n > 2",
        "n > 3",
        {"n": 3, "x": [1.0, 8.0, 3.0], "npass": 1},
    ),
    "reads what it has just written": (
        literal,
        "w[i - 1]",
        "x[i - 1]",
        {"n": 4, "x": [1.0, 8.0, 3.0, 5.0], "npass": 1},
    ),
}
