"""The octane number of a blend, with weights that another routine leaves in COMMON."""

import numpy as np

SOURCES = {
    "blend.f": """\
      SUBROUTINE SETMIX(POWER)
      IMPLICIT DOUBLE PRECISION (A-H,O-Z)
      COMMON /MIX/ WT(4)
      DO 10 I = 1, 4
   10 WT(I) = DBLE(I + 1)**POWER
      END

      SUBROUTINE BLEND(VOL, OCT, RON)
      IMPLICIT DOUBLE PRECISION (A-H,O-Z)
      DIMENSION VOL(4), OCT(4), W(4)
      COMMON /MIX/ WT(4)
      DO 10 I = 1, 4
   10 W(I) = WT(I)*VOL(I)
      CALL WMEAN(4, W, OCT, RON)
      END
""",
    "wmean.f90": """\
subroutine wmean(n, w, x, mean)
  implicit none
  integer, intent(in) :: n
  real(8), intent(in) :: w(n), x(n)
  real(8), intent(out) :: mean
  mean = sum(w*x, mask=x > 60d0)/sum(w)
end subroutine wmean
""",
}
DESCRIPTION = """
routine = "BLEND"
outputs = ["ron"]
setup = ["SETMIX"]
[arguments]
power = { min = -1.0, max = 1.0 }
vol = { min = 0.1, max = 100.0, shape = [4] }
oct = { min = 55.0, max = 110.0, shape = [4] }
"""


def literal(power, vol, oct):
    wt = [float(i + 1) ** power for i in range(1, 5)]
    w = [wt[i] * vol[i] for i in range(4)]
    return sum(w[i] * oct[i] for i in range(4) if oct[i] > 60) / sum(w)


def vectorised(power, vol, oct):
    oct = np.array(oct)
    weights = np.arange(2.0, 6.0) ** power * vol
    return np.average(np.where(oct > 60, oct, 0), weights=weights)


RIGHT = [literal, vectorised]
MIX = {"power": 0.5, "vol": [10.0, 20.0, 30.0, 5.0], "oct": [58.0, 90.0, 95.0, 100.0]}
SLIPS = {
    "set-up left out": (vectorised, "np.arange(2.0, 6.0) ** power * vol", "vol", MIX),
    "index from zero used as a number": (literal, "range(1, 5)", "range(4)", MIX),
    "mask on the divisor too": (vectorised, "weights=weights", "weights=weights * (oct > 60)", MIX),
    "not strict in the free-form file": (
        literal,
        "> 60",
        ">= 60",
        {**MIX, "oct": [85.0, 90.0, 60.0, 100.0]},
    ),
}
