"""A friction factor by fixed-point iteration to a loose tolerance, and the count of steps."""

import itertools
import math

import numpy as np

SOURCES = {
    "coleb.f": """\
      SUBROUTINE COLEB(RE, EPS, F, NIT)
      IMPLICIT DOUBLE PRECISION (A-H,O-Z)
      X = 7.D0
      NIT = 0
   10 XOLD = X
      X = -2.D0*DLOG10(EPS/3.7D0 + 2.51D0*XOLD/RE)
      NIT = NIT + 1
      IF (DABS(X - XOLD) .GT. 1.D-7*X .AND. NIT .LT. 9) GO TO 10
      F = 1.D0/(X*X)
      END
"""
}
DESCRIPTION = """
routine = "COLEB"
outputs = ["f", "nit"]
[arguments]
re = { min = 3e3, max = 1e7 }
eps = { min = 0.0, max = 0.05 }
"""


def literal(re, eps):
    x, nit = 7.0, 0
    while True:
        xold = x
        x = -2.0 * math.log10(eps / 3.7 + 2.51 * xold / re)
        nit = nit + 1
        if not (abs(x - xold) > 1e-7 * x and nit < 9):
            return 1.0 / (x * x), nit


def counted(re, eps):
    wall, viscous = eps / 3.7, 2.51 / re
    x = 7.0
    for steps in itertools.count(1):
        previous, x = x, -2 * np.log10(wall + viscous * x)
        if steps == 9 or np.isclose(previous, x, rtol=1e-7, atol=0):
            break
    return x**-2, steps


RIGHT = [literal, counted]
SLIPS = {
    "absolute test for a relative one": (literal, "1e-7 * x", "1e-7", {"re": 3e4, "eps": 0.001}),
    "the step before the last": (counted, "x**-2", "previous**-2", {"re": 1e5, "eps": 0.001}),
    "one more step at the limit": (literal, "nit < 9", "nit <= 9", {"re": 3e3, "eps": 0.0}),
    "size of the step not taken": (literal, "abs(x - xold)", "x - xold", {"re": 1e5, "eps": 0.001}),
    "NumPy's default absolute tolerance": (counted, ", atol=0", "", {"re": 6e4, "eps": 0.001}),
}
