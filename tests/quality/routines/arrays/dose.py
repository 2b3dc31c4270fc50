"""Adds the area under some readings to a total; a lone reading counts for one unit of time."""

import numpy as np

SOURCES = {
    "dose.f": """\
      SUBROUTINE DOSE(N, T, R, TOTAL)
      DIMENSION T(N), R(N)
      IF (N .EQ. 1) TOTAL = TOTAL + R(1)
      DO 10 I = 2, N
         TOTAL = TOTAL + 0.5*(R(I) + R(I-1))*(T(I) - T(I-1))
   10 CONTINUE
      END
"""
}
DESCRIPTION = """
routine = "DOSE"
outputs = ["total"]
[arguments]
n = { min = 1, max = 100 }
t = { min = 0.0, max = 24.0, shape = ["n"], sorted = true }
r = { min = 0.0, max = 50.0, shape = ["n"] }
total = { min = 0.0, max = 1000.0 }
"""


def literal(n, t, r, total):
    if n == 1:
        total = total + r[0]
    for i in range(1, n):
        total = total + 0.5 * (r[i] + r[i - 1]) * (t[i] - t[i - 1])
    return total


def vectorised(n, t, r, total):
    return total + (np.trapezoid(r, t) if n > 1 else r[0])


def single(n, t, r, total):
    t, r = np.float32(t), np.float32(r)
    area = r[0] if n == 1 else np.diff(t) @ (r[1:] + r[:-1]) / 2
    return np.float32(total) + area


RIGHT = [literal, vectorised, single]
THREE = {"n": 3, "t": [1.0, 2.0, 5.0], "r": [4.0, 8.0, 2.0], "total": 10.0}
SLIPS = {
    "a lone reading not special": (
        vectorised,
        " if n > 1 else r[0]",
        "",
        {"n": 1, "t": [3.0], "r": [4.0], "total": 10.0},
    ),
    "first value of an in/out scalar ignored": (single, "np.float32(total) + area", "area", THREE),
    "total ignored for a lone reading": (
        literal,
        "total + r[0]",
        "r[0]",
        {"n": 1, "t": [3.0], "r": [4.0], "total": 10.0},
    ),
    "index that wraps to the end": (literal, "range(1, n)", "range(n)", THREE),
    "times ignored": (vectorised, "np.trapezoid(r, t)", "np.trapezoid(r)", THREE),
}
