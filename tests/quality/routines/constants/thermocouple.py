"""A sensor's voltage at a temperature, from two polynomials of ten-digit coefficients."""

import numpy as np

SOURCES = {
    "emf.f": """\
      DOUBLE PRECISION FUNCTION EMF(T)
      IMPLICIT DOUBLE PRECISION (A-H,O-Z)
      DIMENSION C(5,2)
      DATA C / 4.127730519D-2, 2.648190372D-5, -1.093527746D-7,
     &         3.371906284D-10, 8.215473069D-13,
     &         4.127730519D-2, 1.904418657D-5, -2.753062918D-8,
     &         1.586249731D-11, 6.430917852D-16 /
      K = 2
      IF (T .LT. 0.D0) K = 1
      EMF = 0.D0
      DO 10 I = 5, 1, -1
   10 EMF = (EMF + C(I,K))*T
      END
"""
}
DESCRIPTION = """
routine = "EMF"
outputs = ["emf"]
[arguments]
t = { min = -60.0, max = 1200.0 }
"""


def literal(t):
    c = [
        [4.127730519e-2, 2.648190372e-5, -1.093527746e-7, 3.371906284e-10, 8.215473069e-13],
        [4.127730519e-2, 1.904418657e-5, -2.753062918e-8, 1.586249731e-11, 6.430917852e-16],
    ]
    k = 0 if t < 0 else 1
    emf = 0.0
    for i in range(4, -1, -1):
        emf = (emf + c[k][i]) * t
    return emf


def vectorised(t):
    cold = [4.127730519e-2, 2.648190372e-5, -1.093527746e-7, 3.371906284e-10, 8.215473069e-13]
    warm = [4.127730519e-2, 1.904418657e-5, -2.753062918e-8, 1.586249731e-11, 6.430917852e-16]
    return np.where(t < 0, cold, warm) @ float(t) ** np.arange(1, 6)


RIGHT = [literal, vectorised]
SLIPS = {
    "last digit of a coefficient": (literal, "1.904418657e-5", "1.904418651e-5", {"t": 1000.0}),
    "digits swapped in the highest term": (
        vectorised,
        "6.430917852e-16",
        "6.430971852e-16",
        {"t": 1200.0},
    ),
    "digit wrong in the short range": (literal, "3.371906284e-10", "3.371966284e-10", {"t": -60.0}),
    "exponent wrong in the short range": (
        vectorised,
        "8.215473069e-13",
        "8.215473069e-14",
        {"t": -40.0},
    ),
}
