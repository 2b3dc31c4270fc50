"""The geometric mean of some values, or the place of the first that is not positive."""

import math

import numpy as np
from scipy import stats

SOURCES = {
    "gmean.f": """\
      SUBROUTINE GMEAN(N, X, G, IERR)
      DIMENSION X(*)
      IERR = -1
      IF (N .LT. 1) RETURN
      G = 0.
      DO 10 IERR = 1, N
         IF (X(IERR)) 20, 20, 10
   10 G = G + ALOG(X(IERR))
      G = EXP(G/N)
      IERR = 0
   20 RETURN
      END
"""
}
DESCRIPTION = """
routine = "GMEAN"
outputs = ["g", "ierr"]
valid_if = "ierr == 0"
[arguments]
n = { min = 0, max = 20 }
x = { min = -5.0, max = 500.0, shape = ["max(1, n)"] }
"""


def literal(n, x):
    if n < 1:
        return 0.0, -1
    g = 0.0
    for ierr in range(1, n + 1):
        if x[ierr - 1] <= 0:
            return g, ierr
        g = g + math.log(x[ierr - 1])
    return math.exp(g / n), 0


def library(n, x):
    bad = [place for place, value in enumerate(x[:n], start=1) if value <= 0]
    if bad or n == 0:
        return None, bad[0] if bad else -1
    return stats.gmean(x), 0


def single(n, x):
    x = np.array(x[:n], dtype=np.float32)
    if n == 0:
        return np.nan, -1
    if np.any(x <= 0):
        return np.nan, np.argmax(x <= 0) + 1
    return np.exp(np.log(x).mean()), 0


RIGHT = [literal, library, single]
SLIPS = {
    "zero let through": (literal, "<= 0", "< 0", {"n": 2, "x": [3.0, 0.0]}),
    "last bad value reported": (library, "bad[0]", "bad[-1]", {"n": 3, "x": [-1.0, 2.0, -3.0]}),
    "place from zero, so the first is no error": (
        library,
        ", start=1",
        "",
        {"n": 2, "x": [-1.0, 2.0]},
    ),
    "product that overflows": (
        single,
        "np.exp(np.log(x).mean())",
        "np.prod(x) ** (1 / n)",
        {"n": 20, "x": [400.0] * 20},
    ),
    "no error for no values": (single, "np.nan, -1", "np.nan, 0", {"n": 0, "x": [1.0]}),
}
