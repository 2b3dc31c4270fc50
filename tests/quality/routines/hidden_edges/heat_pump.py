"""The power that a heat pump draws, with clamps that bite only in narrow regions."""

import numpy as np

SOURCES = {
    "hpump.f": """\
      DOUBLE PRECISION FUNCTION HPUMP(THOT, TCOLD, Q)
      IMPLICIT DOUBLE PRECISION (A-H,O-Z)
      RISE = DMAX1(DABS(THOT - TCOLD), 0.05D0)
      COP = 0.45D0*THOT/RISE
      PART = DMIN1(1.D0, 1.0001D0 - ((Q - 11.3D0)/20.D0)**2)
      HPUMP = Q/(COP*PART)
      END
"""
}
DESCRIPTION = """
routine = "HPUMP"
outputs = ["hpump"]
[arguments]
thot = { min = 290.0, max = 350.0 }
tcold = { min = 250.0, max = 300.0 }
q = { min = 1.0, max = 30.0 }
"""


def literal(thot, tcold, q):
    rise = max(abs(thot - tcold), 0.05)
    cop = 0.45 * thot / rise
    part = min(1.0, 1.0001 - ((q - 11.3) / 20.0) ** 2)
    return q / (cop * part)


def vectorised(thot, tcold, q):
    rise = np.clip(np.abs(thot - tcold), 0.05, None)
    part = np.minimum(1.0001 - np.square(q - 11.3) / 400, 1)
    return q * rise / (0.45 * thot * part)


RIGHT = [literal, vectorised]
SLIPS = {
    "floor missing": (
        vectorised,
        "0.05, None",
        "0, None",
        {"thot": 295.0, "tcold": 294.98, "q": 5.0},
    ),
    "ceiling missing": (
        literal,
        "min(1.0, 1.0001 - ((q - 11.3) / 20.0) ** 2)",
        "1.0001 - ((q - 11.3) / 20.0) ** 2",
        {"thot": 320.0, "tcold": 270.0, "q": 11.3},
    ),
    "floor mistyped": (literal, "0.05", "0.005", {"thot": 295.0, "tcold": 294.98, "q": 5.0}),
    "size not taken": (
        literal,
        "abs(thot - tcold)",
        "thot - tcold",
        {"thot": 291.0, "tcold": 299.0, "q": 5.0},
    ),
}
