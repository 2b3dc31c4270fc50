"""A saturating rate of uptake with an inhibitor, which needs no guard against small values."""

import numpy as np

SOURCES = {
    "uptake.f90": """\
module kinetics
  implicit none
contains
  pure function uptake(s, half, inhib) result(rate)
    real(8), intent(in) :: s, half, inhib
    real(8) :: rate
    rate = s/(half + s)*exp(-inhib)
  end function uptake
end module kinetics
"""
}
DESCRIPTION = """
routine = "uptake"
outputs = ["uptake"]
[arguments]
s = { min = 0.0, max = 50.0 }
half = { min = 1e-6, max = 10.0 }
inhib = { min = 0.0, max = 40.0 }
"""


def literal(s, half, inhib):
    return s / (half + s) * np.exp(-inhib)


def rearranged(s, half, inhib):
    if s == 0:
        return 0.0
    return s / (np.exp(inhib) * (s + half))


RIGHT = [literal, rearranged]
SLIPS = {
    "guard added to a denominator": (
        literal,
        "(half + s)",
        "(half + s + 1e-12)",
        {"s": 1e-5, "half": 1e-5, "inhib": 1.0},
    ),
    "tiny input taken for zero": (
        rearranged,
        "s == 0",
        "abs(s) < 1e-15",
        {"s": 1e-16, "half": 1e-6, "inhib": 0.0},
    ),
    "floor under a denominator": (
        literal,
        "(half + s)",
        "max(half + s, 1e-5)",
        {"s": 1e-6, "half": 1e-6, "inhib": 0.0},
    ),
    "exponent clipped": (
        rearranged,
        "np.exp(inhib)",
        "np.exp(min(inhib, 36))",
        {"s": 1.0, "half": 1.0, "inhib": 39.0},
    ),
}
