"""The kind and the slowest rate of decay of a damped spring, with a band around critical."""

import math

import numpy as np

SOURCES = {
    "decay.f": """\
      SUBROUTINE DECAY(XM, C, XK, KIND, RATE)
      IMPLICIT DOUBLE PRECISION (A-H,O-Z)
      DISC = C*C - 4.D0*XM*XK
      KIND = 2
      RATE = C/(2.D0*XM)
      IF (DABS(DISC) .LT. 1.D-5*C*C) RETURN
      KIND = 1
      IF (DISC .LT. 0.D0) RETURN
      KIND = 3
      RATE = 2.D0*XK/(C + DSQRT(DISC))
      END
"""
}
DESCRIPTION = """
routine = "DECAY"
outputs = ["kind", "rate"]
[arguments]
xm = { min = 0.5, max = 20.0 }
c = { min = 0.1, max = 200.0 }
xk = { min = 1.0, max = 500.0 }
"""


def literal(xm, c, xk):
    disc = c * c - 4.0 * xm * xk
    rate = c / (2.0 * xm)
    if abs(disc) < 1e-5 * c * c:
        return 2, rate
    if disc < 0:
        return 1, rate
    return 3, 2.0 * xk / (c + math.sqrt(disc))


def vectorised(xm, c, xk):
    excess = 1 - 4 * xm * xk / c**2
    kind = int(np.select([np.abs(excess) < 1e-5, excess < 0], [2, 1], 3))
    return kind, 2 * xk / (c * (1 + np.sqrt(excess))) if kind == 3 else c / xm / 2


RIGHT = [literal, vectorised]
NEAR = {"xm": 2.0, "c": 20.00005, "xk": 50.0}
SLIPS = {
    "band reduced to a point": (literal, "abs(disc) < 1e-5 * c * c", "disc == 0", NEAR),
    "band not scaled": (literal, "1e-5 * c * c", "1e-5", NEAR),
    "band ten times too wide": (vectorised, "1e-5", "1e-4", {**NEAR, "c": 20.0005}),
    "band on one side only": (
        vectorised,
        "np.abs(excess) <",
        "0 <= excess <",
        {**NEAR, "c": 19.99995},
    ),
}
