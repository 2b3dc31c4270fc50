"""A shaft's gain, capped near resonance and raised for one combination of parts."""

import numpy as np

SOURCES = {
    "gain.f": """\
      FUNCTION GAIN(RPM, FN, NBLADE, NVANE, NSTAGE)
      R = RPM/(60.*FN)
      GAIN = 1./(1. + R*R)
      IF (R .GT. 0.996 .AND. R .LT. 1.004) GAIN = 25.
      IF (NBLADE .EQ. 17 .AND. NVANE .EQ. 2*NBLADE .AND. NSTAGE .EQ. 3)
     &   GAIN = 1.5*GAIN
      END
"""
}
DESCRIPTION = """
routine = "GAIN"
outputs = ["gain"]
[arguments]
rpm = { min = 100.0, max = 12000.0 }
fn = { min = 10.0, max = 150.0 }
nblade = { min = 3, max = 40 }
nvane = { min = 3, max = 60 }
nstage = { min = 1, max = 8 }
"""


def literal(rpm, fn, nblade, nvane, nstage):
    r = rpm / (60.0 * fn)
    gain = 1.0 / (1.0 + r * r)
    if 0.996 < r < 1.004:
        gain = 25.0
    if nblade == 17 and nvane == 2 * nblade and nstage == 3:
        gain = 1.5 * gain
    return gain


def single(rpm, fn, nblade, nvane, nstage):
    r = np.float32(rpm) / (60 * np.float32(fn))
    gain = np.where((r > 0.996) & (r < 1.004), np.float32(25), 1 / (1 + r**2))
    return gain * (1.5 if (nblade, nvane, nstage) == (17, 34, 3) else 1)


RIGHT = [literal, single]
TUNED = {"rpm": 3000.0, "fn": 50.0, "nblade": 9, "nvane": 20, "nstage": 2}
MATCHED = {"rpm": 2000.0, "fn": 50.0, "nblade": 17, "nvane": 34, "nstage": 3}
SLIPS = {
    "narrow band left out": (literal, "gain = 25.0", "pass", TUNED),
    "edge of the band mistyped": (single, "1.004", "1.005", {**TUNED, "rpm": 3013.5}),
    "wrong factor behind three equalities": (literal, "1.5 * gain", "1.05 * gain", MATCHED),
    "one of three equalities left out": (literal, " and nstage == 3", "", {**MATCHED, "nstage": 4}),
}
