"""A gas's viscosity and density, in double precision with constants that lack D0."""

import math

import numpy as np

SOURCES = {
    "gas.f": """\
      SUBROUTINE GAS(TC, P, VISC, RHO)
      IMPLICIT REAL*8 (A-H,O-Z)
      T = TC + 273.15
      VISC = 1.458E-6*T*DSQRT(T)/(T + 110.4)
      RHO = P/(287.05*T)
      RETURN
      END
"""
}
DESCRIPTION = """
routine = "GAS"
outputs = ["visc", "rho"]
[arguments]
tc = { min = -80.0, max = 600.0 }
p = { min = 1e3, max = 1e6 }
"""


def literal(tc, p):
    t = tc + 273.15
    visc = 1.458e-6 * t * math.sqrt(t) / (t + 110.4)
    return visc, p / (287.05 * t)


def rounded_constants(tc, p):
    t = tc + float(np.float32(273.15))
    visc = float(np.float32(1.458e-6)) * t**1.5 / (t + float(np.float32(110.4)))
    return visc, p / t / float(np.float32(287.05))


# Either reading of the constants is right, but not a mixture of the two.
RIGHT = [literal, rounded_constants]
SLIPS = {
    "one constant left as written": (
        rounded_constants,
        "float(np.float32(287.05))",
        "287.05",
        {"tc": 20.0, "p": 1e5},
    ),
    "only one constant rounded": (
        literal,
        "273.15",
        "float(np.float32(273.15))",
        {"tc": 20.0, "p": 1e5},
    ),
    "float32 that spreads to the sum": (
        rounded_constants,
        "float(np.float32(273.15))",
        "np.float32(273.15)",
        {"tc": 21.3, "p": 1e5},
    ),
    "triple point for the ice point": (literal, "273.15", "273.16", {"tc": 20.0, "p": 1e5}),
    "a better constant than the Fortran's": (literal, "287.05", "287.0528", {"tc": 20.0, "p": 1e5}),
}
