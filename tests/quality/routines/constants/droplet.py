"""A droplet's Nusselt number, with one exponent of 1./3. and one of 1/4, which is 0."""

import math

import numpy as np

SOURCES = {
    "drop.f": """\
      DOUBLE PRECISION FUNCTION DROP(RE, PR, VR)
      DOUBLE PRECISION RE, PR, VR
      DROP = 2.D0 + 0.6D0*DSQRT(RE)*PR**(1./3.)*VR**(1/4)
      IF (RE .GT. 4.D2) DROP = DROP + 0.02D0*(RE - 4.D2)**(2.D0/3.D0)
      RETURN
      END
"""
}
DESCRIPTION = """
routine = "DROP"
outputs = ["drop"]
[arguments]
re = { min = 0.0, max = 2000.0 }
pr = { min = 0.5, max = 400.0 }
vr = { min = 0.5, max = 3.0 }
"""


def literal(re, pr, vr):
    drop = 2.0 + 0.6 * math.sqrt(re) * pr ** (1.0 / 3.0) * vr ** (1 // 4)
    if re > 400:
        drop = drop + 0.02 * (re - 400) ** (2.0 / 3.0)
    return drop


def rounded_constants(re, pr, vr):
    third = float(np.float32(1) / np.float32(3))
    wake = np.cbrt(np.maximum(re - 400, 0)) ** 2
    return 2 + 0.02 * wake + 0.6 * pr**third * np.sqrt(re)


RIGHT = [literal, rounded_constants]
SLIPS = {
    "1/4 read as a quarter": (literal, "1 // 4", "1 / 4", {"re": 100.0, "pr": 7.0, "vr": 2.0}),
    "a third to six digits": (
        literal,
        "(1.0 / 3.0)",
        "0.333333",
        {"re": 100.0, "pr": 300.0, "vr": 1.0},
    ),
    "two thirds to seven digits": (
        literal,
        "(2.0 / 3.0)",
        "0.6666667",
        {"re": 2000.0, "pr": 1.0, "vr": 1.0},
    ),
    "a constant with D0 rounded too": (
        rounded_constants,
        "0.6 *",
        "float(np.float32(0.6)) *",
        {"re": 100.0, "pr": 7.0, "vr": 1.0},
    ),
}
