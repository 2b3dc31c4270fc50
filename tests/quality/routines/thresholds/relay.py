"""What a relay between two feeders does, and after what delay."""

import numpy as np

SOURCES = {
    "relay.f": """\
      SUBROUTINE RELAY(CA, CB, CSET, LOCKED, MODE, DELAY)
      IMPLICIT REAL*8 (A-H,O-Z)
      LOGICAL LOCKED
      MODE = 0
      DELAY = 0.D0
      IF (CA .GT. 9.D2 .AND. CB .GT. 9.D2) GO TO 40
      IF (LOCKED .OR. DMAX1(CA, CB) .LE. CSET) RETURN
      IF (CA - CB) 10, 20, 30
   10 MODE = 2
      DELAY = 3.D0*CSET/CB
      RETURN
   20 MODE = 3
      DELAY = CSET/CA
      RETURN
   30 MODE = 1
      DELAY = 2.D0*CSET/CA
      RETURN
   40 MODE = 4
      END
"""
}
DESCRIPTION = """
routine = "RELAY"
outputs = ["mode", "delay"]
[arguments]
ca = { min = 0.0, max = 1000.0 }
cb = { min = 0.0, max = 1000.0 }
cset = { min = 50.0, max = 600.0 }
locked = { choices = [false, true] }
"""


def literal(ca, cb, cset, locked):
    if ca > 900 and cb > 900:
        return 4, 0.0
    if locked or max(ca, cb) <= cset:
        return 0, 0.0
    if ca - cb < 0:
        return 2, 3.0 * cset / cb
    if ca - cb == 0:
        return 3, cset / ca
    return 1, 2.0 * cset / ca


def vectorised(ca, cb, cset, locked):
    currents = np.array([ca, cb])
    fault = np.all(currents > 900)
    idle = locked or not np.any(currents > cset)
    mode = int(np.select([fault, idle, ca > cb, ca < cb], [4, 0, 1, 2], 3))
    grade = {1: 2, 2: 3, 3: 1}.get(mode)
    return mode, grade * (cset / currents.max()) if grade else 0.0


RIGHT = [literal, vectorised]
SLIPS = {
    "middle arm of an arithmetic IF lost": (
        literal,
        "ca - cb < 0",
        "ca - cb <= 0",
        {"ca": 400.0, "cb": 400.0, "cset": 100.0, "locked": False},
    ),
    "strict at a tie of two inputs": (
        literal,
        "<= cset",
        "< cset",
        {"ca": 250.0, "cb": 100.0, "cset": 250.0, "locked": False},
    ),
    "tests in swapped order": (
        vectorised,
        "[fault, idle, ca > cb, ca < cb], [4, 0,",
        "[idle, fault, ca > cb, ca < cb], [0, 4,",
        {"ca": 950.0, "cb": 920.0, "cset": 100.0, "locked": True},
    ),
    "any for all": (
        vectorised,
        "np.all(",
        "np.any(",
        {"ca": 950.0, "cb": 20.0, "cset": 100.0, "locked": False},
    ),
    "not strict while another test holds": (
        literal,
        "cb > 900",
        "cb >= 900",
        {"ca": 950.0, "cb": 900.0, "cset": 100.0, "locked": False},
    ),
}
