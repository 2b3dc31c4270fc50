"""A cable's load against its limit, with a factor from a table. Only one factor is exact."""

import numpy as np

SOURCES = {
    "spare.f": """\
      FUNCTION SPARE(AMPS, AREA, LAY)
      DIMENSION FACTOR(4)
      DATA FACTOR /0.85, 1.1, 1.0, 1.35/
      DENS = FACTOR(LAY)*AMPS/AREA
      SPARE = -1.0
      IF (DENS .GT. 12.0) RETURN
      SPARE = 20.0 - DENS
      END
"""
}
DESCRIPTION = """
routine = "SPARE"
outputs = ["spare"]
[arguments]
amps = { min = 1.0, max = 200.0 }
area = { min = 1.5, max = 35.0 }
lay = { min = 1, max = 4 }
"""


def double(amps, area, lay):
    density = [0.85, 1.1, 1.0, 1.35][lay - 1] * amps / area
    return -1.0 if density > 12 else 20 - density


def single(amps, area, lay):
    density = np.float32([0.85, 1.1, 1.0, 1.35])[lay - 1] * np.float32(amps) / np.float32(area)
    return -1.0 if density > 12 else 20 - density


RIGHT = [double, single]
SLIPS = {
    "the limit itself is refused": (double, "> 12", ">= 12", {"amps": 48.0, "area": 4.0, "lay": 3}),
    "a mistyped factor": (single, "1.35", "1.36", {"amps": 10.0, "area": 4.0, "lay": 4}),
}
