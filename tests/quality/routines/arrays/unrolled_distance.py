"""The city-block distance of two vectors, unrolled by four with a computed GO TO for the rest."""

import numpy as np

SOURCES = {
    "blocks.f": """\
      FUNCTION BLOCKS(N, X, Y)
      DIMENSION X(N), Y(N)
      D(A, B) = ABS(A - B)
      S = 0.
      M = N - MOD(N, 4)
      DO 10 I = 1, M, 4
   10 S = S + D(X(I), Y(I)) + D(X(I+1), Y(I+1))
     &      + D(X(I+2), Y(I+2)) + D(X(I+3), Y(I+3))
      GO TO (50, 40, 30, 20), N - M + 1
   20 S = S + D(X(M+3), Y(M+3))
   30 S = S + D(X(M+2), Y(M+2))
   40 S = S + D(X(M+1), Y(M+1))
   50 BLOCKS = S
      END
"""
}
DESCRIPTION = """
routine = "BLOCKS"
outputs = ["blocks"]
[arguments]
n = { min = 1, max = 64 }
x = { min = -5.0, max = 5.0, shape = ["n"] }
y = { min = -5.0, max = 5.0, shape = ["n"] }
"""


def literal(n, x, y):
    def d(i):
        return abs(x[i] - y[i])

    s = 0.0
    m = n - n % 4
    for i in range(0, m, 4):
        s = s + d(i) + d(i + 1) + d(i + 2) + d(i + 3)
    if n - m == 3:
        s = s + d(m + 2)
    if n - m >= 2:
        s = s + d(m + 1)
    if n - m >= 1:
        s = s + d(m)
    return s


def vectorised(n, x, y):
    return np.linalg.norm(np.subtract(x, y), 1)


def single(n, x, y):
    return np.abs(np.float32(x) - np.float32(y)).sum()


RIGHT = [literal, vectorised, single]
SEVEN = {"n": 7, "x": [1.0, 2.0, 3.0, 4.0, 5.0, -1.0, -2.0], "y": [0.5] * 7}
SLIPS = {
    "no falling through for a remainder of three": (literal, "n - m >= 2", "n - m == 2", SEVEN),
    "wrong element for a remainder of three": (literal, "d(m + 2)", "d(m + 1)", SEVEN),
    "remainder taken from the front": (literal, "s + d(m)", "s + d(0)", SEVEN),
    "last block lost without a remainder": (
        literal,
        "range(0, m, 4)",
        "range(0, n - 4, 4)",
        {"n": 4, "x": [1.0] * 4, "y": [0.0] * 4},
    ),
}
