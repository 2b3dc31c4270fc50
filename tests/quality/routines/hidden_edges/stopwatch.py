"""Decimal hours as whole minutes and rounded seconds, and their slot in a period."""

import math

SOURCES = {
    "watch.f": """\
      SUBROUTINE WATCH(HOURS, PERIOD, SLOTS, MINUTE, SECOND, SLOT)
      DOUBLE PRECISION HOURS, PERIOD
      INTEGER SLOTS, SECOND, SLOT
      MINUTE = HOURS*60
      SECOND = NINT((HOURS*60 - MINUTE)*60)
      SLOT = MIN(SLOTS, INT(HOURS/(PERIOD/SLOTS)) + 1)
      END
"""
}
DESCRIPTION = """
routine = "WATCH"
outputs = ["minute", "second", "slot"]
[arguments]
hours = { min = 0.0, max = 24.0 }
period = { min = 1.0, max = 24.0 }
slots = { min = 1, max = 50 }
"""


def literal(hours, period, slots):
    minute = int(hours * 60)
    second = math.floor((hours * 60 - minute) * 60 + 0.5)
    return minute, second, min(slots, int(hours / (period / slots)) + 1)


RIGHT = [literal]
TIED = {"hours": 1 / 32, "period": 4.0, "slots": 2}
SLIPS = {
    "round for NINT of a computed value": (
        literal,
        "math.floor((hours * 60 - minute) * 60 + 0.5)",
        "round((hours * 60 - minute) * 60)",
        TIED,
    ),
    "slots closed on the other side": (
        literal,
        "int(hours / (period / slots)) + 1",
        "max(1, math.ceil(hours / (period / slots)))",
        {**TIED, "hours": 2.0},
    ),
}
