"""The flow through a valve that has a dead band, with limits that lack D0."""

import math

import numpy as np

SOURCES = {
    "valve.f": """\
      DOUBLE PRECISION FUNCTION VALVE(X, DP)
      DOUBLE PRECISION X, DP, C
      VALVE = 0
      IF (X .LE. 0.05 .OR. DP .LT. 0.5) RETURN
      C = 12*X*X + 2
      IF (X .GE. 0.7) C = 10*X + 1.5
      VALVE = C*DSQRT(DP)
      RETURN
      END
"""
}
DESCRIPTION = """
routine = "VALVE"
outputs = ["valve"]
[arguments]
x = { min = 0.0, max = 1.0 }
dp = { min = 0.0, max = 16.0 }
"""


def literal(x, dp):
    # Limits as written, which the Fortran rounds to single precision.
    if x <= 0.05 or dp < 0.5:
        return 0.0
    c = 12 * x * x + 2
    if x >= 0.7:
        c = 10 * x + 1.5
    return c * math.sqrt(dp)


def rounded_constants(x, dp):
    shut, wide = float(np.float32(0.05)), float(np.float32(0.7))
    c = np.where(x >= wide, 10 * x + 1.5, 2 + 12 * x**2)
    return float(c * np.sqrt(dp)) if x > shut and dp >= 0.5 else 0.0


RIGHT = [literal, rounded_constants]
SLIPS = {
    "strict at a lower limit without D0": (
        literal,
        "x <= 0.05",
        "x < 0.05",
        {"x": 0.05, "dp": 4.0},
    ),
    "strict at an upper limit without D0": (literal, "x >= 0.7", "x > 0.7", {"x": 0.7, "dp": 4.0}),
    "negation that loses the tie": (
        rounded_constants,
        "dp >= 0.5",
        "dp > 0.5",
        {"x": 0.5, "dp": 0.5},
    ),
    "negation that keeps the or": (
        rounded_constants,
        "shut and dp",
        "shut or dp",
        {"x": 0.02, "dp": 4.0},
    ),
}
