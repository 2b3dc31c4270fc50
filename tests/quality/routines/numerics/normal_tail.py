"""The upper tail of the normal distribution, by a series or a continued fraction."""

import math

from scipy import special

SOURCES = {
    "utail.f": """\
      SUBROUTINE UTAIL(X, Y)
      IMPLICIT DOUBLE PRECISION (A-H,O-Z)
      Z = DABS(X)
      PHI = 0.3989422804014327D0*DEXP(-0.5D0*Z*Z)
      IF (Z .GT. 2.D0) GO TO 20
      T = Z
      S = Z
      DO 10 K = 3, 61, 2
         T = T*Z*Z/K
   10 S = S + T
      Y = 0.5D0 - PHI*S
      GO TO 50
   20 R = 1.D0/Z
      T = R
      D = R
      DO 30 K = 1, 200
         E = 1.D0/(Z + K*D)
         T = -T*K*D*E
         D = E
         R = R + T
         IF (DABS(T) .LT. 5.D-11*R) GO TO 40
   30 CONTINUE
   40 Y = PHI*R
   50 IF (X .LT. 0.D0) Y = 1.D0 - Y
      END
"""
}
DESCRIPTION = """
routine = "UTAIL"
outputs = ["y"]
tolerance = { y = { relative = 1e-10, absolute = 1e-14 } }
[arguments]
x = { min = -8.0, max = 8.0 }

[[cases]]
source = "the two-sided 5% point"
input = { x = 1.96 }
output = { y = 0.025 }
"""


def literal(x):
    z = abs(x)
    phi = 0.3989422804014327 * math.exp(-0.5 * z * z)
    if z <= 2:
        t = s = z
        for k in range(3, 62, 2):
            t = t * z * z / k
            s = s + t
        y = 0.5 - phi * s
    else:
        r = t = d = 1.0 / z
        for k in range(1, 201):
            e = 1.0 / (z + k * d)
            t = -t * k * d * e
            d = e
            r = r + t
            if abs(t) < 5e-11 * r:
                break
        y = phi * r
    return 1.0 - y if x < 0 else y


def library(x):
    return special.ndtr(-x)


def complement(x):
    # Loses the far tail's digits, but only within the absolute tolerance.
    return 1 - special.ndtr(x)


RIGHT = [literal, library, complement]
SLIPS = {
    "loose tolerance": (literal, "5e-11", "5e-8", {"x": 2.1}),
    "too few steps just past the switch": (literal, "range(1, 201)", "range(1, 21)", {"x": 2.01}),
    "constant to eight digits": (literal, "0.3989422804014327", "0.398942280", {"x": 1.9}),
    "far tail cut off": (
        library,
        "special.ndtr(-x)",
        "special.ndtr(-x) if x < 6 else 0.0",
        {"x": 6.1},
    ),
    "the other tail": (library, "ndtr(-x)", "ndtr(x)", {"x": 1.0}),
}
