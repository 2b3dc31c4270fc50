"""Steps of a multiplicative generator whose products pass 2**53."""

import numpy as np

SOURCES = {
    "lehmer.f": """\
      SUBROUTINE LEHMER(ISEED, N, U)
      INTEGER*8 ISEED, MULT, M
      DOUBLE PRECISION U
      PARAMETER (MULT = 1234567891, M = 2147483647)
      DO 10 I = 1, N
   10 ISEED = MOD(MULT*ISEED, M)
      U = DBLE(ISEED)/DBLE(M)
      END
"""
}
DESCRIPTION = """
routine = "LEHMER"
outputs = ["iseed", "u"]
[arguments]
iseed = { min = 1, max = 2147483646 }
n = { min = 0, max = 20 }
"""


def literal(iseed, n):
    mult, m = 1234567891, 2147483647
    for _ in range(n):
        iseed = mult * iseed % m
    return iseed, iseed / m


def leap(iseed, n):
    m = 2**31 - 1
    iseed = np.int64(pow(1234567891, n, m)) * np.int64(iseed) % m
    return iseed, iseed / m


RIGHT = [literal, leap]
SLIPS = {
    "product through a float": (
        literal,
        "mult * iseed % m",
        "int(float(mult) * iseed % m)",
        {"iseed": 987654321, "n": 1},
    ),
    "power that overflows": (
        leap,
        "np.int64(pow(1234567891, n, m))",
        "np.int64(1234567891) ** n % m",
        {"iseed": 1, "n": 3},
    ),
    "scaled by a power of two": (leap, "iseed / m", "iseed / 2**31", {"iseed": 12345, "n": 1}),
    "one trip where there are none": (
        literal,
        "range(n)",
        "range(max(n, 1))",
        {"iseed": 12345, "n": 0},
    ),
}
