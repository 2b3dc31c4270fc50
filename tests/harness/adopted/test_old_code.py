"""Each habit of old Fortran, adopted and held to a right port and a wrong one."""

import math
from pathlib import Path

import numpy as np
import pytest

from availkit.harness.ports.diagnosis.build_variants import compare_builds, own_cases
from availkit.harness.ports.trial_text import describe_trial
from availkit.routine_names import find_routine

pytestmark = [pytest.mark.fortran, pytest.mark.slow]

VECTOR = 'n = { min = 1, max = 30 }\nx = { min = -5.0, max = 5.0, shape = ["n"] }\n'


def test_punched_cards_tabs_crlf_latin_1_and_an_include(describe, tells_apart):
    Path("lib").mkdir()
    Path("lib/sizes.inc").write_text(
        "      IMPLICIT REAL*8 (A-H,O-Z)\n      PARAMETER (W = 2.5D0)\n"
    )
    Path("lib/other.for").write_text(
        "      REAL*8 FUNCTION TWICE(A)\n      REAL*8 A\n      TWICE = 2*A\n      END\n"
        "      SUBROUTINE UNUSED\n      CALL ABSENT\n      END\n"
    )
    lines = [
        f"{'      FUNCTION WSUM(N, X)':72}WSM00010",
        "C     SOMME POND\xc9R\xc9E",
        "      INCLUDE 'SIZES.INC'",
        f"{'      DIMEN SION X(1)':72}WSM00020",
        "\tWSUM = 0",
        "\tDO 10 I = 1,",
        "\t1 N",
        "10\tWSUM = WSUM + W*TWICE(X(I))",
        "      END",
        "\x1a",
    ]
    toml = (
        f'routine = "wsum"\nsources = ["code.f", "lib/"]\noutputs = ["wsum"]\n[arguments]\n{VECTOR}'
    )
    describe("\r\n".join(lines).encode("latin-1"), toml)
    passed = tells_apart(lambda n, x: 5 * math.fsum(x), lambda n, x: 5 * sum(x[:20]))
    assert passed.routine.units == ("WSUM", "TWICE")
    assert sorted(path.name for path in Path().iterdir()) == ["code.f", "it.toml", "lib"]


def test_every_type(describe, tells_apart):
    source = """\
      CHARACTER*4 FUNCTION MIX(MODE, FLAG, K, R, Z, ZS, NAMES, OUT, BIG)
      CHARACTER MODE*(*), NAMES(2)*3, OUT*(*)
      LOGICAL FLAG, BIG(2)
      INTEGER*2 K
      COMPLEX Z
      COMPLEX*16 ZS(2)
      MIX = MODE
      IF (FLAG) MIX = 'FLAG'
      OUT = NAMES(2)//'-'//NAMES(1)
      BIG(1) = K .GT. 0
      BIG(2) = .NOT. FLAG
      Z = Z*R
      ZS(1) = ZS(1)*ZS(2)
      END
"""
    toml = """
    routine = "MIX"
    outputs = ["mix", "out", "big", "z", "zs"]
    [arguments]
    mode = { choices = ["UP", "LOWER"] }
    flag = { choices = [true, false] }
    k = { min = -9, max = 9 }
    r = { min = 0.5, max = 2.0 }
    z = { min = -1.0, max = 1.0 }
    zs = { min = -1.0, max = 1.0 }
    names = { choices = ["ABC", "DEF", "G"] }
    """
    describe(source, toml)

    def port(mode, flag, k, r, z, zs, names):
        text, out = "FLAG" if flag else mode[:4], f"{names[1]:3}-{names[0]}"
        return text, out, [k > 0, not flag], z * r, np.array([zs[0] * zs[1], zs[1]])

    tells_apart(port, lambda **case: port(**case | {"z": case["z"].conjugate()}))
    tells_apart(port, lambda **case: port(**case | {"names": case["names"][::-1]}))


MATRIX = """\
      SUBROUTINE SCALE(M, N, A, LDA, WORK)
      DOUBLE PRECISION A(LDA,1), WORK(*)
      DO 10 J = 1, N
         WORK(J) = J
         DO 10 I = 1, M
   10 A(I,J) = A(I,J)*WORK(J) + I
      END
"""
MATRIX_TOML = """
routine = "SCALE"
outputs = ["a"]
[arguments]
m = { min = 1, max = 6 }
n = { min = 1, max = 6 }
lda = { min = "m", max = "m + 2" }
a = { min = 1.0, max = 9.0, shape = ["lda", "n"] }
work = { shape = ["n"] }
"""


def scale(m, n, a, lda):
    for j in range(n):
        for i in range(m):
            a[i][j] = a[i][j] * (j + 1) + i + 1
    return a


def test_a_matrix_with_a_leading_dimension_changed_in_place(describe, tells_apart, trial):
    describe(MATRIX, MATRIX_TOML)
    tells_apart(scale, lambda m, n, a, lda: scale(lda, n, a, lda))
    failure = trial(lambda m, n, a, lda: scale(min(m, 3), n, a, lda)).failure
    assert (failure.case["m"], failure.case["n"], failure.case["lda"]) == (4, 1, 4)


def test_a_shape_that_contradicts_the_leading_dimension_is_refused(describe, cli):
    describe(MATRIX, MATRIX_TOML.replace('["lda", "n"]', '["m + 5", "n"]'))
    result = cli("check-port", "it.toml", "--command", "true")
    assert result.exit_code == 2
    assert "line 9: dimension 1 of a is declared as lda" in result.stderr


def test_common_and_block_data(describe, tells_apart):
    source = """\
      SUBROUTINE POLY(X)
      COMMON /COEF/ C(3), SHIFT
      COMMON NCALLS, Y
      Y = C(1) + X*(C(2) + X*C(3)) + SHIFT
      CALL TALLY
      END
      SUBROUTINE TALLY
      COMMON NCALLS, Y
      NCALLS = NCALLS + 1
      END
      BLOCK DATA
      COMMON /COEF/ C(3), SHIFT
      DATA C /1.0, 2.0, 3.0/
      END
"""
    toml = """
    routine = "POLY"
    outputs = ["y", "ncalls"]
    [arguments]
    x = { min = 0.0, max = 2.0 }
    shift = { min = 0.0, max = 1.0 }
    """
    describe(source, toml)
    tells_apart(lambda x, shift: (1 + 2 * x + 3 * x * x + shift, 1), lambda x, shift: (shift, 1))


SAVING = """\
      SUBROUTINE START(SEED)
      SAVE TOTAL
      TOTAL = SEED
      RETURN
      ENTRY ADD(X, SUM)
      TOTAL = TOTAL + X
      SUM = TOTAL
      PRINT *, 'THE SUM IS', SUM
      END
"""


def test_an_entry_that_saves_and_prints_after_its_set_up(describe, tells_apart):
    toml = """
    routine = "ADD"
    setup = ["START"]
    calls = { min = 1, max = 4 }
    outputs = ["sum"]
    [arguments]
    seed = { min = 1.0, max = 2.0 }
    x = { min = 1.0, max = 2.0 }
    """
    describe(SAVING, toml)
    tells_apart(lambda seed, x, calls: seed + calls * x, lambda seed, x, calls: seed + x)


@pytest.mark.parametrize(
    ("body", "uninitialised", "forgets", "remembers"),
    [
        ("S = 1.0\n      Y = S + X", False, False, False),
        ("S = S + X\n      Y = S", True, False, True),
        ("DATA S /1.0/\n      S = S + X\n      Y = S", False, False, True),
        ("CALL KEEP(1, X)\n      CALL KEEP(2, Y)", False, True, False),
    ],
)
def test_builds_flag_uninitialised_and_saved_variables(
    describe, body, uninitialised, forgets, remembers
):
    keep = "      SUBROUTINE KEEP(K, X)\n      IF (K .EQ. 1) HELD = X\n      X = HELD\n      END\n"
    toml = 'routine = "F"\noutputs = ["y"]\n[arguments]\nx = { min = 1.0, max = 2.0 }'
    routine = find_routine(
        describe(f"      SUBROUTINE F(X, Y)\n      {body}\n      END\n{keep}", toml)
    )
    report = compare_builds(routine, own_cases(routine)[:3])
    found = report.reads_uninitialised, report.needs_saved_locals, report.depends_on_earlier_calls
    assert found == (uninitialised, forgets, remembers)


def test_callbacks(describe, tells_apart):
    source = """\
      SUBROUTINE STEP(F, RHS, N, X, H)
      IMPLICIT DOUBLE PRECISION (A-H,O-Z)
      DIMENSION X(N), SLOPE(50)
      EXTERNAL RHS
      CALL INNER(RHS, N, X, SLOPE)
      DO 10 I = 1, N
   10 X(I) = X(I) + F(0.5D0*H)*SLOPE(I)
      END
      SUBROUTINE INNER(G, M, Y, DY)
      DOUBLE PRECISION Y(M), DY(M)
      CALL G(M, Y, DY)
      END
"""
    Path("cases.py").write_text(
        "from math import cos as f\ndef rhs(m, y):\n    return m * y[::-1]\n"
    )
    toml = f"""
routine = "STEP"
outputs = ["x"]
[arguments]
f = {{ callback = "cases.py:f" }}
rhs = {{ callback = "cases.py:rhs", parameters = ["m", "y(m)", "out dy(m)"] }}
h = {{ min = 0.0, max = 1.0 }}
{VECTOR}"""
    describe(source, toml)
    tells_apart(
        lambda f, n, x, h: np.array(x) + f(h / 2) * (n * np.array(x[::-1])),
        lambda n, x, h: np.array(x) + math.cos(h) * n * np.array(x[::-1]),
    )


MODULES = """\
module kinds
  use iso_fortran_env, only: wp => real64
  integer, parameter :: ip = selected_int_kind(12)
end module
module norms
  use kinds
  implicit none
  private
  public :: norm, power, place
  real(wp) :: power = 2
  type, public :: point
    real(wp) :: x, y
  end type
contains
  pure function norm(x, count, scale) result(length)
    real(wp), intent(in) :: x(:)
    integer(ip), value :: count
    real(wp), intent(in), optional :: scale
    real(wp) :: length, size_of(size(x))
    where (x < 0)
      size_of = -x
    elsewhere
      size_of = x
    end where
    length = count * sum(raised(size_of))
    if (present(scale)) length = length * scale
  end function
  elemental real(wp) function raised(x)
    real(wp), intent(in) :: x
    raised = x**power
  end function
  subroutine place(p)
    type(point), intent(out) :: p
    p = point(0, 0)
  end subroutine
end module
"""


def test_a_module_procedure(describe, tells_apart, trial):
    toml = """
    routine = "norm"
    outputs = ["norm"]
    [arguments]
    x = { min = -5.0, max = 5.0, shape = [4] }
    count = { min = 1, max = 5000000000 }
    power = { choices = [1.0, 3.0] }
    """
    describe(MODULES, toml, "code.f90")

    def norm(x, count, power):
        length = count * sum(value**power for value in x)
        return length  # noqa: RET504

    tells_apart(lambda x, count, power: norm(np.abs(x), count, power), norm)
    assert trial(norm).failure.findings.divergence.variable == "length"


@pytest.mark.parametrize(
    ("declaration", "cause"),
    [
        ("real(16) :: x", "X is REAL of kind 16"),
        ("real :: x(..)", "X is of assumed rank"),
        ("class(*) :: x", "X may be of any type"),
        ("type t; sequence; real a; end type; type(t) x", "the type T, which no module here"),
    ],
)
def test_what_is_not_supported_is_refused_by_name(cli, declaration, cause):
    Path("code.f90").write_text(f"subroutine s(x)\n{declaration}\nend\n")
    result = cli("adopt", "code.f90", "--routine", "s")
    assert result.exit_code == 2
    assert cause in result.stderr
    assert cause in " ".join(cli("adopt", "code.f90").stdout.split())


@pytest.mark.parametrize(
    ("statement", "reason"),
    [
        ("STOP 'TOO LONG'", "it stopped, after printing 'STOP TOO LONG'"),
        ("CALL ABORT", "crashed with SIGABRT"),
        ("GO TO 10", "still running after"),
        ("X(N+1) = 0", "went outside the array X"),
        ("LOCAL(N) = 0", "code.f, line 4: Index"),
        ("Y = SQRT(-Y*Y - 1)", "NaN or an infinity in Y"),
    ],
)
def test_a_case_without_an_answer_is_counted_and_the_rest_are_judged(
    describe, trial, cli, statement, reason
):
    source = f"""\
      SUBROUTINE F(N, X, Y)
      DIMENSION X(1), LOCAL(2)
      Y = X(N)
   10 IF (N .EQ. 30) {statement}
      END
"""
    toml = f'routine = "F"\ntime_limit = 0.1\noutputs = ["y"]\n[arguments]\n{VECTOR}'
    describe(source, toml)
    passed = trial(lambda n, x: x[-1])
    assert passed.failure is None
    assert {case["n"] for case, _ in passed.outside_domain} == {30}
    assert passed.generated.cases + len(passed.outside_domain) == 25
    assert reason in " ".join(describe_trial(passed).split())

    describe(source, toml.replace("min = 1,", "min = 30,"))
    result = cli("check-port", "it.toml", "--command", "true", "--cases", 3)
    assert result.exit_code == 2
    assert "no answer to 3 of 3 cases" in result.stderr


def test_the_search_finds_a_branch_that_random_inputs_miss(describe, tells_apart):
    source = "      FUNCTION G(X)\n      G = X\n      IF (X .EQ. 731.25) G = 0\n      END\n"
    describe(source, 'routine = "G"\noutputs = ["g"]\n[arguments]\nx = { min = 1.0, max = 1e4 }')
    passed = tells_apart(lambda x: 0 if x == 731.25 else x, lambda x: x)
    assert passed.coverage.reached == passed.coverage.sites
