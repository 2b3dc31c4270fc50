"""How far a longitude lies from the middle of its zone, where the two nearly cancel."""

import math

SOURCES = {
    "offset.f": """\
      DOUBLE PRECISION FUNCTION OFFSET(X)
      DOUBLE PRECISION X
      IZONE = INT((X + 180.D0)/6.D0) + 1
      OFFSET = X - (6*IZONE - 183)
      END
"""
}
DESCRIPTION = """
routine = "OFFSET"
outputs = ["offset"]
[arguments]
x = { min = -180.0, max = 180.0 }
"""


def literal(x):
    zone = int((x + 180) / 6) + 1
    return x - (6 * zone - 183)


def reordered(x):
    zone = math.floor((x + 180) / 6) + 1
    return x + 183 - 6 * zone


RIGHT = [literal, reordered]
SLIPS = {
    "zones from 0": (literal, "/ 6) + 1", "/ 6)", {"x": 10.0}),
    "an edge to the west": (
        reordered,
        "floor((x + 180) / 6) + 1",
        "ceil((x + 180) / 6)",
        {"x": 6.0},
    ),
}
