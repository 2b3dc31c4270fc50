"""The charge for a parcel, by its girth and its bulk."""

import numpy as np

SOURCES = {
    "parcel.f90": """\
module carriage
  implicit none
  real(8), parameter :: longest = 300d0, packing = 5000d0
contains
  function charge(a, b, c, mass)
    real(8), intent(in) :: a, b, c, mass
    real(8) :: charge
    if (a*b*c > packing*mass) then
      charge = 6d0 + 0.4d0*a*b*c/packing
    else
      charge = 4d0 + 0.4d0*mass
    end if
    if (a + 2*(b + c) >= longest) charge = charge + 25d0
  end function charge
end module carriage
"""
}
DESCRIPTION = """
routine = "charge"
outputs = ["charge"]
[arguments]
a = { min = 10.0, max = 150.0 }
b = { min = 5.0, max = 80.0 }
c = { min = 5.0, max = 80.0 }
mass = { min = 0.5, max = 70.0 }
"""


def literal(a, b, c, mass):
    longest, packing = 300.0, 5000.0
    bulky = a * b * c > packing * mass
    charge = 6 + 0.4 * a * b * c / packing if bulky else 4 + 0.4 * mass
    if a + 2 * (b + c) >= longest:
        charge = charge + 25
    return charge


def vectorised(a, b, c, mass):
    volume = np.prod([a, b, c])
    girth = a + 2 * np.sum([b, c])
    return np.where(volume > 5000 * mass, 6 + volume * 8e-5, 4 + mass / 2.5) + 25 * (girth >= 300)


RIGHT = [literal, vectorised]
SLIPS = {
    "strict where a sum meets a constant": (
        literal,
        ">= longest",
        "> longest",
        {"a": 100.0, "b": 60.0, "c": 40.0, "mass": 10.0},
    ),
    "not strict where two products meet": (
        literal,
        "> packing * mass",
        ">= packing * mass",
        {"a": 50.0, "b": 40.0, "c": 25.0, "mass": 10.0},
    ),
    "girth rounded before the test": (
        vectorised,
        "(girth >= 300)",
        "(round(girth) >= 300)",
        {"a": 99.75, "b": 60.0, "c": 40.0, "mass": 10.0},
    ),
}
