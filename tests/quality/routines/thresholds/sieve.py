"""The finest sieve that a grain passes, from a table of openings, and the grain's surface."""

import numpy as np

SOURCES = {
    "sieve.f": """\
      SUBROUTINE SIEVE(D, K, SURF)
      DIMENSION HOLE(5), FORM(6)
      DATA HOLE /0.075, 0.425, 2.0, 4.75, 19.0/
      DATA FORM /9.5, 8.2, 7.4, 6.9, 6.4, 6.1/
      DO 10 K = 1, 5
         IF (D .LE. HOLE(K)) GO TO 20
   10 CONTINUE
      K = 6
   20 SURF = FORM(K)/D
      RETURN
      END
"""
}
DESCRIPTION = """
routine = "SIEVE"
outputs = ["k", "surf"]
[arguments]
d = { min = 0.01, max = 40.0 }
"""


def literal(d):
    # The Fortran rounds 0.075 and 0.425 up, so at just those two REALs this takes the next sieve.
    hole = [0.075, 0.425, 2.0, 4.75, 19.0]
    form = [9.5, 8.2, 7.4, 6.9, 6.4, 6.1]
    for k in range(1, 6):
        if d <= hole[k - 1]:
            break
    else:
        k = 6
    return k, form[k - 1] / d


def single(d):
    d = np.float32(d)
    hole = np.array([0.075, 0.425, 2.0, 4.75, 19.0], dtype=np.float32)
    form = np.array([9.5, 8.2, 7.4, 6.9, 6.4, 6.1], dtype=np.float32)
    index = np.searchsorted(hole, d, side="left")
    return index + 1, form[index] / d


RIGHT = [literal, single]
SLIPS = {
    "strict at a DATA table": (literal, "d <= hole", "d < hole", {"d": 2.0}),
    "wrong side of a search": (single, 'side="left"', 'side="right"', {"d": 4.75}),
    "last opening left out": (literal, "range(1, 6)", "range(1, 5)", {"d": 10.0}),
    "mistyped opening": (single, "4.75", "4.76", {"d": 4.755}),
    "digits of a small opening swapped": (literal, "[0.075, 0.425", "[0.075, 0.452", {"d": 0.44}),
}
