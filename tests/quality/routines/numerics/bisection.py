"""Where a rising function reaches a level, by halving to a stated width."""

import math

SOURCES = {
    "halve.f": """\
      SUBROUTINE HALVE(F, LEVEL, A, B, TOL, ROOT)
      DOUBLE PRECISION F, LEVEL, A, B, TOL, ROOT, XL, XR
      EXTERNAL F
      XL = A
      XR = B
   10 ROOT = 0.5D0*(XL + XR)
      IF (XR - XL .LE. TOL) RETURN
      IF (F(ROOT) - LEVEL) 20, 40, 30
   20 XL = ROOT
      GO TO 10
   30 XR = ROOT
      GO TO 10
   40 RETURN
      END
"""
}
DESCRIPTION = """
routine = "HALVE"
outputs = ["root"]
[arguments]
f = { callback = "port.py:f" }
level = { min = -8.0, max = 8.0 }
a = { min = -4.0, max = -2.0 }
b = { min = 2.0, max = 4.0 }
tol = { min = 1e-9, max = 0.125 }
"""


def f(x):
    return x * x * x + x


def literal(f, level, a, b, tol):
    xl, xr = a, b
    while True:
        root = 0.5 * (xl + xr)
        if xr - xl <= tol:
            return root
        miss = f(root) - level
        if miss == 0:
            return root
        if miss < 0:
            xl = root
        else:
            xr = root


def bracketed(f, level, a, b, tol):
    while b - a > tol:
        middle = math.fsum([a, b]) / 2
        value = f(middle)
        a, b = middle if value <= level else a, middle if value >= level else b
    return (a + b) / 2


RIGHT = [literal, bracketed]
SEARCH = {"level": 3.0, "a": -4.0, "b": 4.0, "tol": 0.001}
SLIPS = {
    "no exit at an exact root": (
        bracketed,
        "value <= level",
        "value < level",
        {**SEARCH, "level": 2.0},
    ),
    "strict test of the width": (literal, "<= tol", "< tol", {**SEARCH, "tol": 0.125}),
    "an end for the middle": (bracketed, "(a + b) / 2", "a", SEARCH),
    "half the width tested": (bracketed, "b - a > tol", "(b - a) / 2 > tol", SEARCH),
    "near a root taken for a root": (
        literal,
        "miss == 0",
        "abs(miss) < tol",
        {**SEARCH, "level": 2.0005},
    ),
}
