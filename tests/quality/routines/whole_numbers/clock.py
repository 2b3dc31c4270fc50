"""A signed count of nanoseconds, split into days, seconds and what is left."""

import numpy as np

SOURCES = {
    "clock.f90": """\
subroutine clock(ticks, days, secs, nanos)
  implicit none
  integer(8), intent(in) :: ticks
  integer, intent(out) :: days, secs, nanos
  integer(8), parameter :: giga = 1000000000_8
  integer(8) :: whole
  whole = ticks/giga
  nanos = int(ticks - whole*giga)
  days = int(whole/86400)
  secs = int(mod(whole, 86400_8))
end subroutine clock
"""
}
DESCRIPTION = """
routine = "clock"
outputs = ["days", "secs", "nanos"]
[arguments]
ticks = { min = -4000000000000000000, max = 4000000000000000000 }
"""


def literal(ticks):
    giga = 1000000000
    sign = -1 if ticks < 0 else 1
    whole = sign * (abs(ticks) // giga)
    nanos = ticks - whole * giga
    days = sign * (abs(whole) // 86400)
    secs = sign * (abs(whole) % 86400)
    return days, secs, nanos


def vectorised(ticks):
    whole, nanos = np.divmod(np.abs(np.int64(ticks)), 10**9)
    return tuple(np.sign(ticks) * np.array([*np.divmod(whole, 86400), nanos]))


RIGHT = [literal, vectorised]
SLIPS = {
    "division that rounds down": (
        literal,
        "sign * (abs(whole) // 86400)",
        "whole // 86400",
        {"ticks": -5000000000},
    ),
    "Python's remainder": (
        literal,
        "sign * (abs(whole) % 86400)",
        "whole % 86400",
        {"ticks": -5000000000},
    ),
    "input through a float": (
        vectorised,
        "np.int64(ticks)",
        "np.int64(float(ticks))",
        {"ticks": 2**53 + 1},
    ),
    # The quotient rounds up only within a few hundred nanoseconds of a whole second.
    "quotient through a float": (
        literal,
        "sign * (abs(ticks) // giga)",
        "int(ticks / giga)",
        {"ticks": 3999999999999999999},
    ),
}
