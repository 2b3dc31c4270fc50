"""The reflection at a line's load, seen through a length of line, and the power taken."""

import cmath

import numpy as np

SOURCES = {
    "reflec.f": """\
      SUBROUTINE REFLEC(ZL, Z0, THETA, G, PWR)
      COMPLEX*16 ZL, G, Z
      DOUBLE PRECISION Z0, THETA, PWR
      Z = DCMPLX(DABS(DBLE(ZL)), DIMAG(ZL))
      G = (Z - Z0)/(Z + Z0)*CDEXP(DCMPLX(0.D0, -2.D0*THETA))
      PWR = 1.D0 - DBLE(G*DCONJG(G))
      END
"""
}
DESCRIPTION = """
routine = "REFLEC"
outputs = ["g", "pwr"]
[arguments]
zl = { min = -200.0, max = 200.0 }
z0 = { min = 25.0, max = 100.0 }
theta = { min = 0.0, max = 6.3 }
"""


def literal(zl, z0, theta):
    z = complex(abs(zl.real), zl.imag)
    g = (z - z0) / (z + z0) * cmath.exp(complex(0.0, -2.0 * theta))
    return g, 1.0 - (g * g.conjugate()).real


def vectorised(zl, z0, theta):
    z = np.abs(np.real(zl)) + 1j * np.imag(zl)
    g = np.exp(-2j * theta) * (z - z0) / (z + z0)
    return g, 1 - np.abs(g) ** 2


RIGHT = [literal, vectorised]
LOAD = {"zl": complex(30.0, 40.0), "z0": 75.0, "theta": 0.4}
SLIPS = {
    "conjugate left out": (literal, "g.conjugate()", "g", LOAD),
    "phase of the wrong sign": (vectorised, "-2j", "2j", LOAD),
    "complex64 for COMPLEX*16": (
        vectorised,
        "np.exp(-2j * theta)",
        "np.complex64(np.exp(-2j * theta))",
        LOAD,
    ),
    "negative resistance kept": (
        literal,
        "abs(zl.real)",
        "zl.real",
        {**LOAD, "zl": complex(-30.0, 40.0)},
    ),
}
