"""The force of dry and viscous friction on a block that slides on a belt."""

import math

import numpy as np

SOURCES = {
    "drag.f": """\
      FUNCTION DRAG(V, VBELT, W)
      SLIP = V - VBELT
      DRAG = -SIGN(0.3*W, SLIP) - 2.5*SLIP
      RETURN
      END
"""
}
DESCRIPTION = """
routine = "DRAG"
outputs = ["drag"]
[arguments]
v = { min = -5.0, max = 5.0 }
vbelt = { min = 0.5, max = 3.0 }
w = { min = -2.0, max = 200.0 }
"""


def literal(v, vbelt, w):
    slip = v - vbelt
    return -math.copysign(0.3 * w, slip) - 2.5 * slip


def vectorised(v, vbelt, w):
    return 2.5 * (vbelt - v) - np.where(v >= vbelt, 1, -1) * 0.3 * np.abs(w)


def single(v, vbelt, w):
    slip = np.float32(v) - np.float32(vbelt)
    return -np.copysign(0.3 * np.float32(w), slip) - 2.5 * slip


RIGHT = [literal, vectorised, single]
RIDING = {"v": 1.5, "vbelt": 1.5, "w": 100.0}
SLIPS = {
    "np.sign at zero": (vectorised, "np.where(v >= vbelt, 1, -1)", "np.sign(v - vbelt)", RIDING),
    "zero taken as negative": (vectorised, "v >= vbelt", "v > vbelt", RIDING),
    "divides by the size": (
        literal,
        "math.copysign(0.3 * w, slip)",
        "abs(0.3 * w) * slip / abs(slip)",
        RIDING,
    ),
    "SIGN keeps the first sign": (
        vectorised,
        "np.abs(w)",
        "w",
        {"v": 2.0, "vbelt": 1.5, "w": -1.0},
    ),
}
