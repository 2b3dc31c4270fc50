"""The lower weighted median of sorted values."""

import numpy as np

SOURCES = {
    "wmed.f": """\
      DOUBLE PRECISION FUNCTION WMED(N, X, W)
      IMPLICIT DOUBLE PRECISION (A-H,O-Z)
      DIMENSION X(N), W(N)
      T = 0.D0
      DO 10 I = 1, N
   10 T = T + W(I)
      S = 0.D0
      DO 20 I = 1, N
         WMED = X(I)
         S = S + W(I)
         IF (S .GE. 0.5D0*T) RETURN
   20 CONTINUE
      END
"""
}
DESCRIPTION = """
routine = "WMED"
outputs = ["wmed"]
[arguments]
n = { min = 1, max = 25 }
x = { min = -100.0, max = 100.0, shape = ["n"], sorted = true }
w = { min = 0.5, max = 8.0, shape = ["n"] }

[[cases]]
source = "half of the weight of 8 is first reached at the third value"
input = { n = 4, x = [1, 2, 5, 9], w = [1, 2, 3, 2] }
output = { wmed = 5.0 }
"""


def literal(n, x, w):
    t = 0.0
    for i in range(n):
        t = t + w[i]
    s = 0.0
    for i in range(n):
        wmed = x[i]
        s = s + w[i]
        if s >= 0.5 * t:
            break
    return wmed


def vectorised(n, x, w):
    running = np.cumsum(w)
    return x[np.searchsorted(running, running[-1] / 2)]


RIGHT = [literal, vectorised]
SLIPS = {
    "strict at a computed tie": (
        literal,
        "s >= 0.5 * t",
        "s > 0.5 * t",
        {"n": 3, "x": [1.0, 2.0, 3.0], "w": [1.0, 2.0, 3.0]},
    ),
    "wrong side at a computed tie": (
        vectorised,
        "running[-1] / 2)",
        'running[-1] / 2, side="right")',
        {"n": 2, "x": [1.0, 2.0], "w": [1.0, 1.0]},
    ),
    "half rounded down": (
        vectorised,
        "/ 2",
        "// 2",
        {"n": 3, "x": [1.0, 2.0, 3.0], "w": [1.0, 1.0, 1.0]},
    ),
    "weights ignored": (
        vectorised,
        "np.cumsum(w)",
        "np.arange(1, n + 1)",
        {"n": 3, "x": [1.0, 2.0, 3.0], "w": [1.0, 1.0, 8.0]},
    ),
}
