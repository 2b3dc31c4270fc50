"""A PID controller whose memory is in COMMON, and whose integral is clamped."""

import numpy as np

SOURCES = {
    "pid.f": """\
      DOUBLE PRECISION FUNCTION PID(E, DT)
      IMPLICIT DOUBLE PRECISION (A-H,O-Z)
      COMMON /MEMORY/ ACC, EOLD, NCALL
      IF (NCALL .EQ. 0) EOLD = E
      NCALL = NCALL + 1
      ACC = DMAX1(-6.D0, DMIN1(6.D0, ACC + E*DT))
      PID = 2.D0*E + 0.5D0*ACC + 0.1D0*(E - EOLD)/DT
      EOLD = E
      END

      BLOCK DATA PIDINI
      IMPLICIT DOUBLE PRECISION (A-H,O-Z)
      COMMON /MEMORY/ ACC, EOLD, NCALL
      DATA ACC, EOLD, NCALL /0.25D0, 0.D0, 0/
      END
"""
}
DESCRIPTION = """
routine = "PID"
outputs = ["pid"]
sequence = { min = 1, max = 5 }
[arguments]
e = { min = -5.0, max = 5.0 }
dt = { min = 0.1, max = 1.0 }
"""


class Literal:
    def __init__(self):
        self.acc, self.eold, self.ncall = 0.25, 0.0, 0

    def __call__(self, e, dt):
        if self.ncall == 0:
            self.eold = e
        self.ncall = self.ncall + 1
        self.acc = max(-6.0, min(6.0, self.acc + e * dt))
        pid = 2.0 * e + 0.5 * self.acc + 0.1 * (e - self.eold) / dt
        self.eold = e
        return pid


def enclose():
    integral, last = 0.25, None

    def closure(e, dt):
        nonlocal integral, last
        integral = np.clip(integral + e * dt, -6, 6)
        slope = 0.0 if last is None else (e - last) / dt
        last = e
        return np.dot([2, 0.5, 0.1], [e, integral, slope])

    return closure


closure = enclose()

RIGHT = [Literal, closure]
SLIPS = {
    "BLOCK DATA overlooked": (Literal, "0.25, 0.0, 0", "0.0, 0.0, 0", {"e": [1.0], "dt": [0.5]}),
    "first call not special": (Literal, "self.ncall == 0", "False", {"e": [1.0], "dt": [0.5]}),
    "zero taken for the first call": (
        Literal,
        "self.ncall == 0",
        "not self.eold",
        {"e": [0.0, 1.0], "dt": [0.5, 0.5]},
    ),
    "last error never renewed": (
        Literal,
        "self.eold = e\n        return",
        "return",
        {"e": [1.0, 2.0, 3.0], "dt": [0.5, 0.5, 0.5]},
    ),
    "clamp that only several calls reach": (
        Literal,
        "max(-6.0, min(6.0, self.acc + e * dt))",
        "min(6.0, self.acc + e * dt)",
        {"e": [-5.0, -5.0], "dt": [1.0, 1.0]},
    ),
}
