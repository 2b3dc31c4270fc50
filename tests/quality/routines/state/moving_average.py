"""The mean of the last four values, from a ring that can be emptied."""

import collections

import numpy as np

SOURCES = {
    "ring.f90": """\
module ring
  implicit none
  private
  public :: recent
  real :: held(4) = 0.0
  integer :: seen = 0
contains
  subroutine recent(x, reset, mean)
    real, intent(in) :: x
    logical, intent(in) :: reset
    real, intent(out) :: mean
    if (reset) then
      held = 0.0
      seen = 0
    end if
    held(mod(seen, 4) + 1) = x
    seen = seen + 1
    mean = sum(held)/min(seen, 4)
  end subroutine recent
end module ring
"""
}
DESCRIPTION = """
routine = "recent"
outputs = ["mean"]
sequence = { min = 1, max = 5 }
[arguments]
x = { min = 0.0, max = 100.0 }
reset = { choices = [false, true] }
"""

held, seen = [0.0] * 4, 0


def literal(x, reset):
    global held, seen
    if reset:
        held = [0.0] * 4
        seen = 0
    held[seen % 4] = x
    seen = seen + 1
    return sum(held) / min(seen, 4)


class Single:
    def __init__(self):
        self.window = collections.deque(maxlen=4)

    def __call__(self, x, reset):
        if reset:
            self.window.clear()
        self.window.append(x)
        return np.mean(self.window, dtype=np.float32)


RIGHT = [literal, Single]
FIVE = {"x": [1.0, 2.0, 4.0, 8.0, 16.0], "reset": [False] * 5}
SLIPS = {
    "window too long, which shows at the fifth call": (Single, "maxlen=4", "maxlen=5", FIVE),
    "divisor keeps growing": (literal, "min(seen, 4)", "seen", FIVE),
    "divides by four from the start": (
        literal,
        "min(seen, 4)",
        "4",
        {"x": [8.0], "reset": [False]},
    ),
    "reset keeps the old values": (
        literal,
        "held = [0.0] * 4",
        "pass",
        {"x": [1.0, 2.0, 4.0], "reset": [False, False, True]},
    ),
}
