"""The heat that a mirror takes up. In single precision, 1 - 0.9993 keeps only four digits."""

import math

import numpy as np

SOURCES = {
    "absorb.f": """\
      FUNCTION ABSORB(POWER, ANGLE)
      DATA REFL /0.9993/, RAD /0.017453293/
      ABSORB = (1.0 - REFL)*POWER*COS(RAD*ANGLE)
      END
"""
}
DESCRIPTION = """
routine = "ABSORB"
outputs = ["absorb"]
[arguments]
power = { min = 1.0, max = 5000.0 }
angle = { min = 0.0, max = 80.0 }
"""


def double(power, angle):
    return (1 - 0.9993) * power * math.cos(0.017453293 * angle)


def single(power, angle):
    reflected, radians = np.float32([0.9993, 0.017453293])
    return (1 - reflected) * np.float32(power) * np.cos(radians * np.float32(angle))


RIGHT = [double, single]
CASE = {"power": 100.0, "angle": 60.0}
SLIPS = {
    "a mistyped reflectance": (double, "0.9993", "0.99931", CASE),
    "a short constant": (double, "0.017453293", "0.017453", CASE),
    "a short constant, in single": (single, "0.017453293", "0.017453", CASE),
}
