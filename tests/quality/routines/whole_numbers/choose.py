"""A binomial coefficient in 64 bits, and its share of all the subsets in single precision."""

import math

import numpy as np
from scipy import special

SOURCES = {
    "choose.f": """\
      SUBROUTINE CHOOSE(N, K, NCK, SHARE)
      INTEGER*8 NCK
      NCK = 0
      IF (K .LT. 0 .OR. K .GT. N) GO TO 20
      NCK = 1
      M = MIN0(K, N - K)
      DO 10 I = 1, M
   10 NCK = NCK*(N - M + I)/I
   20 SHARE = REAL(NCK)/2.**N
      END
"""
}
DESCRIPTION = """
routine = "CHOOSE"
outputs = ["nck", "share"]
[arguments]
n = { min = 0, max = 60 }
k = { min = -1, max = "n + 1" }
"""


def literal(n, k):
    nck = 0
    if 0 <= k <= n:
        nck = 1
        m = min(k, n - k)
        for i in range(1, m + 1):
            nck = nck * (n - m + i) // i
    return nck, nck / 2.0**n


def library(n, k):
    nck = math.comb(n, k) if k >= 0 else 0
    return nck, math.ldexp(nck, -n)


def single(n, k):
    nck = special.comb(n, k, exact=True)
    return nck, np.float32(nck) / np.float32(2) ** n


RIGHT = [literal, library, single]
SLIPS = {
    "quotient through a float": (
        literal,
        "nck * (n - m + i) // i",
        "int(nck * (n - m + i) / i)",
        {"n": 60, "k": 28},
    ),
    "library's inexact form": (
        single,
        "special.comb(n, k, exact=True)",
        "round(special.comb(n, k))",
        {"n": 60, "k": 28},
    ),
    "division before the product": (
        literal,
        "nck = nck * (n - m + i) // i",
        "nck *= (n - m + i) // i",
        {"n": 5, "k": 2},
    ),
    "raises below zero": (library, " if k >= 0 else 0", "", {"n": 5, "k": -1}),
    "all of them left out": (literal, "k <= n", "k < n", {"n": 5, "k": 5}),
}
