"""A switch with hysteresis, which counts its starts."""

import numpy as np

SOURCES = {
    "thermo.f": """\
      SUBROUTINE THERMO(T, HEAT, NSTART)
      LOGICAL HEAT, ON
      DATA ON /.FALSE./, N /0/
      IF (ON) GO TO 10
      IF (T .GE. 18.5) GO TO 20
      ON = .TRUE.
      N = N + 1
      GO TO 20
   10 IF (T .GE. 21.) ON = .FALSE.
   20 HEAT = ON
      NSTART = N
      END
"""
}
DESCRIPTION = """
routine = "THERMO"
outputs = ["heat", "nstart"]
sequence = { min = 1, max = 5 }
[arguments]
t = { min = 12.0, max = 28.0 }
"""


def literal(t):
    on, n = getattr(literal, "saved", (False, 0))
    if on:
        if t >= 21.0:
            on = False
    elif t < 18.5:
        on = True
        n = n + 1
    literal.saved = on, n
    return on, n


class Single:
    def __init__(self):
        self.on = False
        self.starts = 0

    def __call__(self, t):
        heat = np.float32(t) < (21 if self.on else 18.5)
        self.starts += int(heat and not self.on)
        self.on = heat
        return {"heat": heat, "nstart": self.starts}


RIGHT = [literal, Single]
SLIPS = {
    "strict at a limit that only a later call meets": (
        literal,
        "t >= 21.0",
        "t > 21.0",
        {"t": [15.0, 21.0]},
    ),
    "no hysteresis": (Single, "(21 if self.on else 18.5)", "18.5", {"t": [15.0, 20.0]}),
    "starts switched on": (literal, "(False, 0)", "(True, 0)", {"t": [20.0]}),
    "second start not counted": (literal, "n = n + 1", "n = 1", {"t": [15.0, 25.0, 15.0]}),
    "counts every call that heats": (Single, "heat and not self.on", "heat", {"t": [15.0, 15.0]}),
}
