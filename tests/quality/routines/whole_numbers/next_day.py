"""The date after a given one; a day past the month's end counts as its last."""

import calendar
import datetime

SOURCES = {
    "morrow.f": """\
      SUBROUTINE MORROW(IY, IM, ID)
      DIMENSION MDAYS(12)
      DATA MDAYS /31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31/
      LAST = MDAYS(IM)
      IF (IM .NE. 2 .OR. MOD(IY, 4) .NE. 0) GO TO 10
      IF (MOD(IY, 100) .NE. 0 .OR. MOD(IY, 400) .EQ. 0) LAST = 29
   10 ID = ID + 1
      IF (ID .LE. LAST) RETURN
      ID = 1
      IY = IY + IM/12
      IM = MOD(IM, 12) + 1
      END
"""
}
DESCRIPTION = """
routine = "MORROW"
outputs = ["iy", "im", "id"]
[arguments]
iy = { min = 1850, max = 2150 }
im = { min = 1, max = 12 }
id = { min = 1, max = 31 }

[[cases]]
source = "the turn of a year"
input = { iy = 1987, im = 12, id = 31 }
output = { iy = 1988, im = 1, id = 1 }
"""


def literal(iy, im, id):
    mdays = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]
    last = mdays[im - 1]
    if im == 2 and iy % 4 == 0 and (iy % 100 != 0 or iy % 400 == 0):
        last = 29
    id = id + 1
    if id <= last:
        return iy, im, id
    return iy + im // 12, im % 12 + 1, 1


def library(iy, im, id):
    last = calendar.monthrange(iy, im)[1]
    date = datetime.date(iy, im, min(id, last)) + datetime.timedelta(days=1)
    return date.year, date.month, date.day


RIGHT = [literal, library]
SLIPS = {
    "no rule of 400 years": (literal, " or iy % 400 == 0", "", {"iy": 2000, "im": 2, "id": 28}),
    "no rule of 100 years": (
        literal,
        " and (iy % 100 != 0 or iy % 400 == 0)",
        "",
        {"iy": 1900, "im": 2, "id": 28},
    ),
    "two months swapped in the table": (
        literal,
        "31, 31, 30, 31, 30, 31]",
        "31, 30, 31, 31, 30, 31]",
        {"iy": 1990, "im": 8, "id": 30},
    ),
    "raises past the month's end": (
        library,
        "min(id, last)",
        "id",
        {"iy": 1990, "im": 4, "id": 31},
    ),
}
