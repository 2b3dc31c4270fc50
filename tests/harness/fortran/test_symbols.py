"""Our reading of gfortran's table of names, held to its C prototypes and to known answers."""

import re
import subprocess

import pytest

from availkit.harness.fortran.flags import Flags
from availkit.harness.fortran.reading.expressions import evaluate
from availkit.harness.fortran.reading.library import Library
from scripts.builds import ROOT

ODD = """\
      SUB ROUTINE ODD(A, B, C, I, K, L, Z, W, TEXT, Q, E1,
     $                REALS)
      IMPLICIT DOUBLE PRECISION (A-B), LOGICAL*1 (L), COMPLEX (Z)
      IMPLICIT INTEGER*2 (K), REAL(KIND=8) (Q)
      INTEGER, PARAMETER :: WP = SELECTED_REAL_KIND(P=12), SP = KIND(1.0)
      DIMENSION A(3, 0:I)
      REAL*8 C(2), E1
      COMPLEX(WP) W
      CHARACTER*8, TEXT
      REAL(SP), DIMENSION(I) :: REALS
      END
""".replace(", SP =", ",\n     & SP =")
C_TYPES = {
    **{("real", 4): "float", ("real", 8): "double", ("character", 1): "char"},
    **{("integer", 2): "short", ("integer", 4): "int", ("logical", 1): "int_fast8_t"},
    **{("complex", 4): "__GFORTRAN_FLOAT_COMPLEX", ("complex", 8): "__GFORTRAN_DOUBLE_COMPLEX"},
}


@pytest.mark.fortran
@pytest.mark.parametrize("name", ["odd", "aba1981/simulation.f", "kuo1981/summary.f"])
def test_the_types_are_those_that_gfortran_sees(name, tmp_path):
    path = ROOT / "legacy_fortran" / name
    if name == "odd":
        path = tmp_path / "odd.f"
        path.write_text(ODD)
    command = ["gfortran", "-std=legacy", "-w", "-fsyntax-only", "-fc-prototypes-external", path]
    prototypes = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    library = Library([path], tmp_path, Flags())
    procedures = list(library.procedures(library.sources()))
    assert procedures
    for procedure in procedures:
        listed = re.search(rf" {procedure.name}_ \((.*)\)", prototypes)[1]
        variables = map(procedure.scope.variable, procedure.arguments)
        ours = [(C_TYPES[one.type, one.kind], one.name) for one in variables]
        assert ours == re.findall(r"(\w+) \*(\w+)", listed)


MODULES = """\
module screen
  integer, parameter, private :: wp = 4
  integer, parameter :: rows = 3, ip = 2
end module
module kinds
  integer, parameter :: wide = kind(1d0), ip = 8
end module
subroutine first(n, m, a, k, text)
  use screen, only: rows
  use kinds, wp => wide
  real(wp) :: a(-n:n*(m+1)/2, rows - (n - m), max(1, m), *)
  integer(ip) :: k
  character(rows) :: text
  interfaces: do k = 1, 2
  end do interfaces
end subroutine
subroutine second
end
"""


@pytest.mark.fortran
def test_only_private_renaming_and_bounds(tmp_path):
    (tmp_path / "m.f90").write_text(MODULES)
    library = Library([tmp_path / "m.f90"], tmp_path, Flags())
    first, second = library.procedures(library.sources())
    a, k, text = map(first.scope.variable, ("a", "k", "text"))
    assert (a.kind, k.kind, text.length, second.name) == (8, 8, "3", "second")
    assert a.dimensions == ("-n:n*(m+1)/2", "3-(n-m)", "max(1,m)", "*")


@pytest.mark.parametrize(
    ("expression", "value"),
    [("n*(n + 1)/2", 28), ("-n/2", -3), ("MAX(1, N - 9)", 1), ("mod(-n, 4)", -3), ("in/2.0", 1.5)],
)
def test_expressions_follow_fortrans_rules(expression, value):
    assert evaluate(expression, {"n": 7, "in": 3}.__getitem__) == value


@pytest.mark.parametrize("expression", ["n.real", "open(n)", "n/0", "9**9**9", "[n]", "m", ""])
def test_nothing_else_is_computed(expression):
    with pytest.raises(ValueError, match="cannot be computed"):
        evaluate(expression, {"n": 7}.__getitem__)
