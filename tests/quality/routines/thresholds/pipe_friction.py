"""The friction factor of a pipe, by regime of flow."""

import math

import numpy as np

SOURCES = {
    "pipef.f": """\
      DOUBLE PRECISION FUNCTION PIPEF(RE, ROUGH)
      IMPLICIT DOUBLE PRECISION (A-H,O-Z)
      PARAMETER (RELAM = 2.3D3, RETUR = 4.D3)
      IF (RE .LE. RELAM) GO TO 10
      IF (RE .LT. RETUR) GO TO 20
      IF (RE .LE. 1.D5 .AND. ROUGH .LT. 2.D-4) GO TO 30
      PIPEF = 0.25D0/DLOG10(ROUGH/3.7D0 + 5.74D0/RE**0.9D0)**2
      RETURN
   10 PIPEF = 64.D0/RE
      RETURN
   20 PIPEF = 0.035D0
      RETURN
   30 PIPEF = 0.316D0/RE**0.25D0
      END
"""
}
DESCRIPTION = """
routine = "PIPEF"
outputs = ["pipef"]
[arguments]
re = { min = 100.0, max = 1e6 }
rough = { min = 0.0, max = 0.01 }
"""


def literal(re, rough):
    relam, retur = 2.3e3, 4e3
    if re <= relam:
        return 64.0 / re
    if re < retur:
        return 0.035
    if re <= 1e5 and rough < 2e-4:
        return 0.316 / re**0.25
    return 0.25 / math.log10(rough / 3.7 + 5.74 / re**0.9) ** 2


def vectorised(re, rough):
    regimes = [re <= 2300, re < 4000, (re <= 100_000) & (rough < 0.0002)]
    factors = [64 / re, 0.035, 0.316 * re**-0.25]
    return np.select(regimes, factors, (2 * np.log10(rough / 3.7 + 5.74 * re**-0.9)) ** -2)


RIGHT = [literal, vectorised]
SLIPS = {
    "strict at a PARAMETER": (literal, "re <= relam", "re < relam", {"re": 2300.0, "rough": 0.001}),
    "not strict at a PARAMETER": (
        vectorised,
        "re < 4000",
        "re <= 4000",
        {"re": 4000.0, "rough": 0.001},
    ),
    "strict in one half of an and": (literal, "re <= 1e5", "re < 1e5", {"re": 1e5, "rough": 1e-4}),
    "not strict in the other half": (
        literal,
        "rough < 2e-4",
        "rough <= 2e-4",
        {"re": 5e4, "rough": 2e-4},
    ),
    "or for and": (vectorised, ") & (", ") | (", {"re": 5e4, "rough": 0.005}),
}
