"""The length and the direction cosines of a vector, scaled against overflow and underflow."""

import math

import numpy as np

SOURCES = {
    "dircos.f": """\
      SUBROUTINE DIRCOS(X, Y, R, C, S)
      IMPLICIT DOUBLE PRECISION (A-H,O-Z)
      R = 0.D0
      C = 1.D0
      S = 0.D0
      BIG = DMAX1(DABS(X), DABS(Y))
      IF (BIG .EQ. 0.D0) RETURN
      R = BIG*DSQRT((X/BIG)**2 + (Y/BIG)**2)
      C = X/R
      S = Y/R
      END
"""
}
DESCRIPTION = """
routine = "DIRCOS"
outputs = ["r", "c", "s"]
[arguments]
x = { min = -1e200, max = 1e200 }
y = { min = -1e200, max = 1e200 }
"""


def literal(x, y):
    big = max(abs(x), abs(y))
    if big == 0:
        return 0.0, 1.0, 0.0
    r = big * math.sqrt((x / big) ** 2 + (y / big) ** 2)
    return r, x / r, y / r


def library(x, y):
    r = np.hypot(x, y)
    return (r, x / r, y / r) if r > 0 else (0.0, 1.0, 0.0)


RIGHT = [literal, library]
SLIPS = {
    "squares that overflow": (
        library,
        "np.hypot(x, y)",
        "math.sqrt(x * x + y * y)",
        {"x": 3e180, "y": 4e180},
    ),
    "scaled only against overflow": (
        literal,
        "    r = big *",
        "    big = max(big, 1.0)\n    r = big *",
        {"x": 3e-180, "y": 4e-180},
    ),
    "tiny taken for zero": (literal, "big == 0", "big < 1e-15", {"x": 3e-17, "y": 4e-17}),
    "no direction for zero": (library, "(0.0, 1.0, 0.0)", "(0.0, 0.0, 0.0)", {"x": 0.0, "y": 0.0}),
}
