"""The whole turns in an angle, what is left, and the sector that holds it."""

import math

import numpy as np

SOURCES = {
    "turns.f": """\
      SUBROUTINE TURNS(DEG, NTURN, REST, ISECT)
      DOUBLE PRECISION DEG, REST
      NTURN = DEG/360.D0
      REST = DMOD(DEG, 360.D0)
      ISECT = INT((REST + 359.D0)/45.D0)
      END
"""
}
DESCRIPTION = """
routine = "TURNS"
outputs = ["nturn", "rest", "isect"]
[arguments]
deg = { min = -1000.0, max = 20000.0 }
"""


def literal(deg):
    nturn = int(deg / 360.0)
    rest = math.fmod(deg, 360.0)
    return nturn, rest, int((rest + 359.0) / 45.0)


def vectorised(deg):
    nturn, rest = np.sign(deg) * np.array(np.divmod(np.abs(deg), 360))
    return int(nturn), rest, np.trunc((rest + 359) / 45).astype(int)


RIGHT = [literal, vectorised]
SLIPS = {
    "floor for an assignment to an integer": (
        literal,
        "int(deg / 360.0)",
        "int(deg // 360.0)",
        {"deg": -100.0},
    ),
    "Python's remainder": (literal, "math.fmod(deg, 360.0)", "deg % 360.0", {"deg": -100.0}),
    "the IEEE remainder": (literal, "math.fmod", "math.remainder", {"deg": 200.0}),
    "floor for INT, on one degree of each turn": (
        vectorised,
        "np.trunc",
        "np.floor",
        {"deg": -359.5},
    ),
}
