"""Linear interpolation in a pump's curve, which refuses a flow outside the table."""

import math

import numpy as np

SOURCES = {
    "head.f": """\
      SUBROUTINE HEAD(Q, H, IERR)
      DIMENSION QT(5), HT(5)
      DATA QT /2., 10., 25., 40., 62.5/
      DATA HT /48., 46.5, 41., 33.5, 18./
      H = -999.
      IERR = 1
      IF (Q .LT. QT(1)) RETURN
      DO 10 I = 2, 5
         IF (Q .LE. QT(I)) GO TO 20
   10 CONTINUE
      IERR = 2
      RETURN
   20 IERR = 0
      H = HT(I-1) + (HT(I) - HT(I-1))*(Q - QT(I-1))/(QT(I) - QT(I-1))
      END
"""
}
DESCRIPTION = """
routine = "HEAD"
outputs = ["h", "ierr"]
valid_if = "ierr == 0"
[arguments]
q = { min = 0.0, max = 70.0 }
"""


def literal(q):
    qt = [2.0, 10.0, 25.0, 40.0, 62.5]
    ht = [48.0, 46.5, 41.0, 33.5, 18.0]
    if q < qt[0]:
        return -999.0, 1
    for i in range(1, 5):
        if q <= qt[i]:
            return ht[i - 1] + (ht[i] - ht[i - 1]) * (q - qt[i - 1]) / (qt[i] - qt[i - 1]), 0
    return -999.0, 2


def vectorised(q):
    h = np.interp(q, [2, 10, 25, 40, 62.5], [48, 46.5, 41, 33.5, 18], math.nan, math.nan)
    return h, 1 if q < 2 else 2 if q > 62.5 else 0


def single(q):
    q = np.float32(q)
    qt, ht = np.float32([[2, 10, 25, 40, 62.5], [48, 46.5, 41, 33.5, 18]])
    if not qt[0] <= q <= qt[-1]:
        return {"h": None, "ierr": 1 if q < qt[0] else 2}
    i = max(np.searchsorted(qt, q), 1)
    w = (q - qt[i - 1]) / (qt[i] - qt[i - 1])
    return {"h": (1 - w) * ht[i - 1] + w * ht[i], "ierr": 0}


RIGHT = [literal, vectorised, single]
SLIPS = {
    "refuses the table's last point": (literal, "q <= qt[i]", "q < qt[i]", {"q": 62.5}),
    "one code for both errors": (single, "1 if q < qt[0] else 2", "1", {"q": 65.0}),
    "no error below the table": (vectorised, "1 if q < 2 else 2", "2", {"q": 1.0}),
    "refuses the table's first point": (single, "qt[0] <= q", "qt[0] < q", {"q": 2.0}),
    "NaN for a valid flow": (vectorised, "[2, 10,", "[2.5, 10,", {"q": 2.25}),
}
