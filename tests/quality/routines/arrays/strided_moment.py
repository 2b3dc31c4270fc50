"""The sum and the first moment of every INC-th element, taken from the far end if INC < 0."""

import numpy as np

SOURCES = {
    "moment.f": """\
      SUBROUTINE MOMENT(N, X, INC, S0, S1)
      DIMENSION X(*)
      S0 = 0.
      S1 = 0.
      IX = 1
      IF (INC .LT. 0) IX = 1 - (N - 1)*INC
      DO 10 I = 1, N
         S0 = S0 + X(IX)
         S1 = S1 + I*X(IX)
   10 IX = IX + INC
      END
"""
}
DESCRIPTION = """
routine = "MOMENT"
outputs = ["s0", "s1"]
[arguments]
n = { min = 0, max = 12 }
inc = { min = -3, max = 3 }
x = { min = -10.0, max = 10.0, shape = ["3*n + 1"] }
"""


def literal(n, x, inc):
    s0 = s1 = 0.0
    ix = 1
    if inc < 0:
        ix = 1 - (n - 1) * inc
    for i in range(1, n + 1):
        s0 = s0 + x[ix - 1]
        s1 = s1 + i * x[ix - 1]
        ix = ix + inc
    return s0, s1


def single(n, x, inc):
    x = np.array(x, dtype=np.float32)
    picked = x[abs(inc) * np.arange(n)]
    if inc < 0:
        picked = picked[::-1]
    return picked.sum(), picked @ np.arange(1, n + 1, dtype=np.float32)


RIGHT = [literal, single]
BACKWARDS = {"n": 2, "inc": -2, "x": [1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]}
SLIPS = {
    "negative stride from the array's end": (literal, "1 - (n - 1) * inc", "len(x)", BACKWARDS),
    "negative stride taken forwards": (single, "picked[::-1]", "picked", BACKWARDS),
    "slice with a stride of zero": (
        single,
        "x[abs(inc) * np.arange(n)]",
        "x[:: abs(inc)][:n]",
        {**BACKWARDS, "inc": 0},
    ),
    "one trip where there are none": (
        literal,
        "range(1, n + 1)",
        "range(1, max(n, 1) + 1)",
        {"n": 0, "inc": 1, "x": [5.0]},
    ),
}
