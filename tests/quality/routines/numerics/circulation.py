"""The work done round a closed cycle, which cancels exactly where the pressure is constant."""

import numpy as np

SOURCES = {
    "cycle.f": """\
      DOUBLE PRECISION FUNCTION WORK(N, P, V)
      DOUBLE PRECISION P(N), V(N)
      WORK = P(N)*V(1) - P(1)*V(N)
      DO 10 I = 2, N
   10 WORK = WORK + (P(I-1)*V(I) - P(I)*V(I-1))
      END
"""
}
DESCRIPTION = """
routine = "WORK"
outputs = ["work"]
[arguments]
n = { min = 3, max = 8 }
p = { min = 1.0, max = 10.0 }
v = { min = 1.0, max = 10.0 }
"""


def vectorised(n, p, v):
    return np.roll(p, 1) @ np.array(v) - np.array(p) @ np.roll(v, 1)


RIGHT = [vectorised]
SLIPS = {
    "rolled the other way": (
        vectorised,
        "np.roll(v, 1)",
        "np.roll(v, -1)",
        {"n": 3, "p": [1.0, 2.0, 4.0], "v": [3.0, 1.0, 7.0]},
    ),
}
