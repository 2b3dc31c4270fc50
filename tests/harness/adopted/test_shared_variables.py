"""Which variables of COMMON and of modules a draft takes for inputs, and which for outputs."""

from pathlib import Path

import pytest

pytestmark = [pytest.mark.fortran, pytest.mark.slow]

MODEL = """\
      SUBROUTINE AIR(H, RHO)
      COMMON /COEF/ A(3) /SUN/ FLUX /WORK/ W(4), NW /STAT/ PEAK
      CALL TERMS(H)
      RHO = FLUX*A(3)
      DO 10 I = 1, NW
   10 RHO = RHO + A(I)*W(I)
      PEAK = W(2)
      END
      SUBROUTINE TERMS(H)
      COMMON /WORK/ H1, H2, SPARE(2), N
      N = 2
      H1 = H
      H2 = H*H
      END
      SUBROUTINE NEVER(X)
      IF (X .GT. 0) CALL LACKING
      END
      BLOCK DATA
      COMMON /COEF/ A1, A2(2)
      DATA A1, A2 /2.0, 0.5, 4.0/
      END
"""


def test_constants_and_scratch_are_left_out_under_any_name_and_listed(draft, check):
    settings = draft(MODEL, "AIR")
    assert (settings["outputs"], list(settings["arguments"])) == (["rho", "peak"], ["h", "flux"])
    assert all(words in Path("it.toml").read_text() for words in ("# a\n", "w, nw"))
    assert check("port = lambda h, flux: (4 * flux + 2 * h + h * h / 2, h * h)")["passed"]


def test_a_routine_with_no_arguments_works_on_its_common(draft, check):
    source = """\
      SUBROUTINE STEP
      COMMON U(2), DT
      U(1) = U(1) + DT*U(2)
      END
"""
    settings = draft(source, "STEP")
    assert (settings["outputs"], list(settings["arguments"])) == (["u"], ["u", "dt"])
    assert check("port = lambda u, dt: [u[0] + dt * u[1], u[1]]")["passed"]


def test_what_another_routine_fills_is_set_up_by_it(draft, check):
    source = """\
      SUBROUTINE TILT(ANGLE)
      COMMON /FRAME/ S, C
      S = SIN(ANGLE)
      C = COS(ANGLE)
      END
      FUNCTION TURNED(X, Y)
      COMMON /FRAME/ SC(2)
      TURNED = X*SC(2) - Y*SC(1)
      END
      SUBROUTINE DRIVER(Z)
      COMMON /FRAME/ S, C
      S = 1
      C = 0
      Z = TURNED(1.0, 2.0)
      END
"""
    assert draft(source, "TURNED")["setup"] == ["TILT"]
    port = "from math import *\nport = lambda angle, x, y: x * cos(angle) - y * sin(angle)"
    assert check(port)["passed"]


def test_only_what_can_be_called_counts_towards_coverage_or_must_link(draft, check):
    source = """\
module m
contains
  function f(x)
    f = twice(x)
  end function
  function twice(x)
    twice = 2 * x
  end function
  subroutine unused(z)
    if (z > 0) call lacking(z)
  end subroutine
end module
"""
    draft(source, "f", name="code.f90")
    coverage = check("port = lambda x: 2 * x")["coverage"]
    assert (coverage["lines"], coverage["reached"], coverage["branches"]) == (2, 2, 0)


def test_a_grid_can_be_asked_to_increase_strictly(describe, trial):
    source = "function f(n, z)\n  real(8) :: f, z(n)\n  f = sum(1 / (z(2:) - z(:n-1)))\nend\n"
    ranges = 'n = { min = 2, max = 9 }\nz = { min = 0.0, max = 9.0, sorted = "strictly" }'
    describe(source, f'routine = "f"\noutputs = ["f"]\n[arguments]\n{ranges}', "code.f90")
    grids = []
    trial(lambda n, z: grids.append(z) or 0.0, 200, explains=False)
    assert len(grids) > 200
    assert all(z == sorted(set(z)) for z in grids)
