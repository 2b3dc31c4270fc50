"""A quartic and its slope, over a range that holds all four of its roots."""

import numpy as np

SOURCES = {
    "quart.f": """\
      SUBROUTINE QUART(X, P, DP)
      DOUBLE PRECISION X, P, DP, C(5)
      DATA C /1.D0, -9.D0, 29.75D0, -42.75D0, 22.5D0/
      P = C(1)
      DP = 0.D0
      DO 10 I = 2, 5
         DP = DP*X + P
   10 P = P*X + C(I)
      END
"""
}
DESCRIPTION = """
routine = "QUART"
outputs = ["p", "dp"]
[arguments]
x = { min = 1.4, max = 3.1 }
"""


def literal(x):
    c = [1.0, -9.0, 29.75, -42.75, 22.5]
    p, dp = c[0], 0.0
    for i in range(1, 5):
        dp = dp * x + p
        p = p * x + c[i]
    return p, dp


def vectorised(x):
    c = np.array([1, -9, 29.75, -42.75, 22.5])
    return np.polyval(c, x), np.polyval(np.polyder(c), x)


def powers(x):
    p = x**4 - 9 * x**3 + 29.75 * x**2 - 42.75 * x + 22.5
    return p, 4 * x**3 - 27 * x**2 + 59.5 * x - 42.75


def factored(x):
    a, b, c, d = x - 1.5, x - 2, x - 2.5, x - 3
    return a * b * c * d, (a + b) * c * d + a * b * (c + d)


RIGHT = [literal, vectorised, powers, factored]
SLIPS = {
    "argument through float32": (
        vectorised,
        "np.polyval(c, x)",
        "np.polyval(c, np.float32(x))",
        {"x": 2.1},
    ),
    "slope from the new value": (
        literal,
        "dp = dp * x + p",
        "dp = dp * x + p * x + c[i]",
        {"x": 2.1},
    ),
    "small values set to zero": (
        powers,
        "return p,",
        "return p if abs(p) > 1e-9 else 0.0,",
        {"x": 2.000000002},
    ),
    "result rounded to ten places": (
        factored,
        "a * b * c * d,",
        "round(a * b * c * d, 10),",
        {"x": 2.0001234},
    ),
}
