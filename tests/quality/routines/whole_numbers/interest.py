"""The interest on a loan that is paid off in equal parts, rounded to a cent in each month."""

import math

SOURCES = {
    "accrue.f": """\
      INTEGER FUNCTION ACCRUE(LOAN, RATE, MONTHS)
      DOUBLE PRECISION RATE, R
      R = RATE/1200.D0
      LEFT = LOAN
      ACCRUE = 0
      DO 10 K = 1, MONTHS
         ACCRUE = ACCRUE + NINT(LEFT*R)
   10 LEFT = LEFT - LOAN/MONTHS
      END
"""
}
DESCRIPTION = """
routine = "ACCRUE"
outputs = ["accrue"]
[arguments]
loan = { min = 10000, max = 5000000 }
rate = { min = 0.5, max = 24.0 }
months = { min = 1, max = 60 }
"""


def literal(loan, rate, months):
    r, total = rate / 1200, 0
    for k in range(months):
        total += math.floor((loan - k * (loan // months)) * r + 0.5)
    return total


def divided_last(loan, rate, months):
    left = (loan - k * (loan // months) for k in range(months))
    return sum(math.floor(one * rate / 1200 + 0.5) for one in left)


RIGHT = [literal, divided_last]
SLIPS = {
    "halves to even": (
        literal,
        "math.floor((loan - k * (loan // months)) * r + 0.5)",
        "round((loan - k * (loan // months)) * r)",
        {"loan": 12832, "rate": 18.75, "months": 1},
    ),
    "true division": (
        literal,
        "loan // months",
        "loan / months",
        {"loan": 10019, "rate": 24.0, "months": 60},
    ),
}
