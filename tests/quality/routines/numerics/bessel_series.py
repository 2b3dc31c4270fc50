"""The modified Bessel function of a whole order, by its series in single precision."""

import numpy as np
from scipy import special

SOURCES = {
    "bisum.f": """\
      FUNCTION BISUM(M, X)
      H = 0.5*X
      T = 1.
      DO 10 K = 1, M
   10 T = T*H/K
      BISUM = T
      K = 0
   20 K = K + 1
      T = T*H*H/(K*(K + M))
      BISUM = BISUM + T
      IF (ABS(T) .GT. 1.E-8*ABS(BISUM)) GO TO 20
      END
"""
}
DESCRIPTION = """
routine = "BISUM"
outputs = ["bisum"]
[arguments]
m = { min = 0, max = 4 }
x = { min = 0.01, max = 12.0 }
"""


def literal(m, x):
    h, t = 0.5 * x, 1.0
    for k in range(1, m + 1):
        t = t * h / k
    bisum, k = t, 0
    while True:
        k = k + 1
        t = t * h * h / (k * (k + m))
        bisum = bisum + t
        if abs(t) <= 1e-8 * abs(bisum):
            return bisum


def library(m, x):
    return special.iv(m, x)


def single(m, x):
    h = np.float32(x) / 2
    k = np.arange(1, 31, dtype=np.float32)
    first = h**m / np.prod(k[:m])
    return first * (1 + np.cumprod(h * h / (k * (k + m))).sum())


RIGHT = [literal, library, single]
SLIPS = {
    "loose tolerance": (literal, "1e-8", "1e-3", {"m": 0, "x": 11.0}),
    "too few terms for large arguments": (
        single,
        "np.arange(1, 31,",
        "np.arange(1, 13,",
        {"m": 0, "x": 12.0},
    ),
    "absolute test for a relative one": (literal, "1e-8 * abs(bisum)", "1e-4", {"m": 4, "x": 0.6}),
    "scaled function": (library, "special.iv(", "special.ive(", {"m": 1, "x": 1.0}),
}
