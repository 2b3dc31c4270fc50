"""A hash of some codes that wraps around in 32 bits, and its bucket."""

import numpy as np

SOURCES = {
    "chksum.f": """\
      SUBROUTINE CHKSUM(N, KODE, NB, IH, IB)
C     RELIES ON THE PRODUCT WRAPPING AROUND.
      DIMENSION KODE(N)
      IH = 17
      DO 10 I = 1, N
   10 IH = 131*IH + KODE(I)
      IB = IABS(MOD(IH, NB)) + 1
      END
"""
}
DESCRIPTION = """
routine = "CHKSUM"
outputs = ["ih", "ib"]
[arguments]
n = { min = 1, max = 12 }
kode = { min = 0, max = 255, shape = ["n"] }
nb = { min = 1, max = 1000 }
"""


def literal(n, kode, nb):
    ih = 17
    for i in range(n):
        ih = 131 * ih + kode[i]
        ih = (ih + 2**31) % 2**32 - 2**31
    return ih, abs(ih) % nb + 1


def vectorised(n, kode, nb):
    powers = np.int32(131) ** np.arange(n, -1, -1, dtype=np.int32)
    ih = np.sum(powers * np.array([17, *kode], dtype=np.int32), dtype=np.int32)
    return ih, np.abs(np.fmod(ih, nb)) + 1


RIGHT = [literal, vectorised]
NEGATIVE = {"n": 5, "kode": [1, 2, 3, 4, 5], "nb": 97}
SLIPS = {
    "no wrap-around": (literal, "(ih + 2**31) % 2**32 - 2**31", "int(ih)", NEGATIVE),
    "wraps without a sign": (literal, "(ih + 2**31) % 2**32 - 2**31", "ih & 0xFFFFFFFF", NEGATIVE),
    "sum widened to 64 bits": (
        vectorised,
        "), dtype=np.int32)",
        "))",
        {"n": 8, "kode": [10] * 8, "nb": 97},
    ),
    "Python's remainder": (vectorised, "np.fmod", "np.mod", NEGATIVE),
}
