"""The log-mean temperature difference of a heat exchanger, with a code for each bad input."""

import math

import numpy as np

SOURCES = {
    "lmtd.f": """\
      SUBROUTINE LMTD(FLOW, TH1, TH2, TC1, TC2, DTM, IERR)
      IMPLICIT DOUBLE PRECISION (A-H,O-Z)
      CHARACTER*1 FLOW
      IERR = 1
      IF (FLOW .NE. 'C' .AND. FLOW .NE. 'P') RETURN
      IERR = 2
      IF (TH2 .GT. TH1 .OR. TC2 .LT. TC1) RETURN
      A = TH1 - TC2
      B = TH2 - TC1
      IF (FLOW .EQ. 'C') GO TO 10
      A = TH1 - TC1
      B = TH2 - TC2
   10 IERR = 3
      DTM = DMIN1(A, B)
      IF (DTM .LE. 0.D0) RETURN
      IERR = 0
      DTM = 0.5D0*(A + B)
      IF (DABS(A - B) .GT. 0.01D0*DTM) DTM = (A - B)/DLOG(A/B)
      END
"""
}
DESCRIPTION = """
routine = "LMTD"
outputs = ["dtm", "ierr"]
valid_if = "ierr == 0"
[arguments]
flow = { choices = ["C", "P", "X"] }
th1 = { min = 90.0, max = 200.0 }
th2 = { min = 40.0, max = 100.0 }
tc1 = { min = 0.0, max = 30.0 }
tc2 = { min = 25.0, max = 70.0 }
"""


def literal(flow, th1, th2, tc1, tc2):
    if flow != "C" and flow != "P":
        return 0.0, 1
    if th2 > th1 or tc2 < tc1:
        return 0.0, 2
    a, b = th1 - tc2, th2 - tc1
    if flow == "P":
        a, b = th1 - tc1, th2 - tc2
    if min(a, b) <= 0:
        return min(a, b), 3
    dtm = 0.5 * (a + b)
    if abs(a - b) > 0.01 * dtm:
        dtm = (a - b) / math.log(a / b)
    return dtm, 0


def vectorised(flow, th1, th2, tc1, tc2):
    ends = np.subtract([th1, th2], [tc2, tc1] if flow == "C" else [tc1, tc2])
    faults = [flow not in ("C", "P"), th2 > th1 or tc2 < tc1, ends.min() <= 0]
    if any(faults):
        return math.nan, faults.index(True) + 1
    if np.ptp(ends) <= 0.01 * ends.mean():
        return ends.mean(), 0
    return np.ptp(ends) / np.log(ends.max() / ends.min()), 0


RIGHT = [literal, vectorised]
STREAMS = {"flow": "P", "th1": 150.0, "th2": 60.0, "tc1": 20.0, "tc2": 40.0}
SLIPS = {
    "no error where the ends meet": (
        literal,
        "min(a, b) <= 0",
        "min(a, b) < 0",
        {**STREAMS, "tc2": 60.0},
    ),
    "last of two errors reported": (
        vectorised,
        "faults.index(True) + 1",
        "3 - faults[::-1].index(True)",
        {**STREAMS, "flow": "X", "tc2": 65.0},
    ),
    "refuses a stream that condenses": (
        literal,
        "th2 > th1",
        "th2 >= th1",
        {**STREAMS, "th1": 95.0, "th2": 95.0},
    ),
    "and for or among the errors": (
        vectorised,
        "th1 or tc2",
        "th1 and tc2",
        {**STREAMS, "tc1": 29.0, "tc2": 26.0},
    ),
    "plain mean only for equal ends": (
        literal,
        "abs(a - b) > 0.01 * dtm",
        "a != b",
        {"flow": "C", "th1": 120.0, "th2": 80.5, "tc1": 20.0, "tc2": 60.0},
    ),
}
