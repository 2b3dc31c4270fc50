"""The flow in a trapezoidal channel, in metric or in English units."""

import math

import numpy as np

SOURCES = {
    "chanl.f": """\
      FUNCTION CHANL(UNITS, B, Y, ANGLE, SLOPE)
      CHARACTER*2 UNITS
      DATA RAD /0.017453293/, RN /0.013/
      C = 1.
      IF (UNITS .EQ. 'US' .OR. UNITS .EQ. 'E') C = 1.4859
      Z = TAN(ANGLE*RAD)
      A = (B + Z*Y)*Y
      R = A/(B + 2.*Y*SQRT(1. + Z*Z))
      CHANL = C/RN*A*R**(2./3.)*SQRT(SLOPE)
      END
"""
}
DESCRIPTION = """
routine = "CHANL"
outputs = ["chanl"]
[arguments]
units = { choices = ["SI", "US", "E", "us"] }
b = { min = 0.5, max = 20.0 }
y = { min = 0.05, max = 8.0 }
angle = { min = 0.0, max = 60.0 }
slope = { min = 1e-4, max = 0.05 }
"""


def literal(units, b, y, angle, slope):
    rad, rn = 0.017453293, 0.013
    c = 1.4859 if units in ("US", "E") else 1.0
    z = math.tan(angle * rad)
    a = (b + z * y) * y
    r = a / (b + 2.0 * y * math.sqrt(1.0 + z * z))
    return c / rn * a * r ** (2.0 / 3.0) * math.sqrt(slope)


def vectorised(units, b, y, angle, slope):
    lean = np.radians(angle)
    area = b * y + np.tan(lean) * y**2
    wetted = b + 2 * y / np.cos(lean)
    factor = {"US": 1.4859, "E": 1.4859}.get(units, 1)
    return factor * np.sqrt(slope) * area * np.cbrt(area / wetted) ** 2 / 0.013


def single(units, b, y, angle, slope):
    b, y, angle, slope = np.float32([b, y, angle, slope])
    c = np.float32(1.4859 if units in ("US", "E") else 1)
    z = np.tan(angle * 0.017453293)
    a = (b + z * y) * y
    r = a / (b + 2 * y * np.sqrt(1 + z * z))
    return c / 0.013 * a * r ** (2 / 3) * np.sqrt(slope)


RIGHT = [literal, vectorised, single]
CANAL = {"units": "US", "b": 10.0, "y": 8.0, "angle": 60.0, "slope": 0.01}
SLIPS = {
    "the handbook's rounded factor": (literal, "1.4859", "1.486", CANAL),
    "degree to five digits": (single, "0.017453293", "0.017453", CANAL),
    "two thirds to four digits": (single, "(2 / 3)", "0.6667", CANAL),
    "case of a text ignored": (
        vectorised,
        ".get(units,",
        ".get(units.upper(),",
        {**CANAL, "units": "us"},
    ),
    "text compared with its padding": (literal, '"E"', '"E "', {**CANAL, "units": "E"}),
}
