"""The volume and the wall area of a tank with hemispherical ends."""

import numpy as np

SOURCES = {
    "tank.f": """\
      SUBROUTINE TANK(D, H, VOL, AREA)
      IMPLICIT DOUBLE PRECISION (A-H,O-Z)
      PARAMETER (PI = 3.141592653589793D0, GAL = 3.785411784D-3)
      DISC(R) = PI*R*R
      R = D/2.D0
      VOL = (DISC(R)*H + 4.D0/3.D0*DISC(R)*R)/GAL
      AREA = PI*D*H + 4.D0*DISC(R)
      END
"""
}
DESCRIPTION = """
routine = "TANK"
outputs = ["vol", "area"]
[arguments]
d = { min = 0.1, max = 6.0 }
h = { min = 0.0, max = 30.0 }

[[cases]]
source = "a sphere of radius 1"
input = { d = 2.0, h = 0.0 }
output = { vol = 1106.56, area = 12.5664 }
"""


def literal(d, h):
    pi, gal = 3.141592653589793, 3.785411784e-3

    def disc(r):
        return pi * r * r

    r = d / 2.0
    vol = (disc(r) * h + 4.0 / 3.0 * disc(r) * r) / gal
    return vol, pi * d * h + 4.0 * disc(r)


def factored(d, h):
    gallon = 231 * 0.0254**3
    return np.pi * d**2 * (h / 4 + d / 6) / gallon, np.pi * d * (h + d)


RIGHT = [literal, factored]
SLIPS = {
    "pi to seven digits": (literal, "3.141592653589793", "3.141593", {"d": 2.0, "h": 5.0}),
    "pi to ten digits": (literal, "3.141592653589793", "3.141592654", {"d": 2.0, "h": 5.0}),
    "shortened conversion": (factored, "231 * 0.0254**3", "3.78541e-3", {"d": 2.0, "h": 5.0}),
    "four thirds as a decimal": (literal, "4.0 / 3.0", "1.33333333", {"d": 2.0, "h": 0.5}),
}
