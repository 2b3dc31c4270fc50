"""Whole steps until a stock halves. For a tiny loss, NINT is given an infinity."""

import math

SOURCES = {
    "nhalf.f": """\
      FUNCTION NHALF(LOSS)
      DOUBLE PRECISION LOSS
      NHALF = -1
      IF (LOSS .EQ. 0D0) RETURN
      NHALF = NINT(MIN(1D0, 1D3*LOSS)*LOG(0.5D0)/LOG(1D0 - LOSS))
      END
"""
}
DESCRIPTION = """
routine = "NHALF"
outputs = ["nhalf"]
[arguments]
loss = { min = 0.0, max = 0.5 }
"""


def literal(loss):
    if loss == 0:
        return -1
    return math.floor(min(1, 1e3 * loss) * math.log(0.5) / math.log(1 - loss) + 0.5)


RIGHT = [literal]
SLIPS = {
    "truncates": (literal, " + 0.5)", ")", {"loss": 0.1}),
    "no case for no loss": (literal, "loss == 0", "loss < 0", {"loss": 0.0}),
}
