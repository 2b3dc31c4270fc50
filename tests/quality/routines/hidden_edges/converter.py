"""The code of an 8-bit converter with steps of a quarter volt, and the volts it stands for."""

import decimal
import math

import numpy as np

SOURCES = {
    "adc.f": """\
      SUBROUTINE ADC(V, KODE, VQ)
      KODE = MAX0(-128, MIN0(127, NINT(4.*V)))
      VQ = 0.25*KODE
      RETURN
      END
"""
}
DESCRIPTION = """
routine = "ADC"
outputs = ["kode", "vq"]
[arguments]
v = { min = -32.25, max = 32.0 }
"""


def literal(v):
    nint = int(decimal.Decimal(4.0 * v).to_integral_value(decimal.ROUND_HALF_UP))
    kode = max(-128, min(127, nint))
    return kode, 0.25 * kode


def single(v):
    steps = np.float32(v) * 4
    whole = np.trunc(steps)
    nearest = whole + np.sign(steps) * (abs(steps - whole) >= 0.5)
    kode = np.clip(nearest, -128, 127)
    return int(kode), kode / 4


def shifted(v):
    nearest = int(math.copysign(math.floor(abs(4 * v) + 0.5), v))
    kode = sorted([-128, nearest, 127])[1]
    return kode, kode / 4


RIGHT = [literal, single, shifted]
SLIPS = {
    "round for NINT": (
        single,
        "whole + np.sign(steps) * (abs(steps - whole) >= 0.5)",
        "np.rint(steps)",
        {"v": 0.625},
    ),
    "halves rounded upwards": (
        shifted,
        "int(math.copysign(math.floor(abs(4 * v) + 0.5), v))",
        "math.floor(4 * v + 0.5)",
        {"v": -0.375},
    ),
    "upper clamp missing": (literal, "min(127, nint)", "nint", {"v": 31.9375}),
    "clamp made symmetric": (single, "-128", "-127", {"v": -32.0}),
}
