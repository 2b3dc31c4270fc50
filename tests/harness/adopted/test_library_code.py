"""What the routines of large numerical libraries ask of a draft and of a verdict."""

import json
import math
import tomllib
from pathlib import Path

import pytest

from availkit.errors import InputError
from availkit.harness.ports.trial_text import describe_trial
from availkit.testing import assert_port

pytestmark = [pytest.mark.fortran, pytest.mark.slow]

BODY = """\
      SUBROUTINE PICK(M, N, A, LDA, X, INCX, Y, WORK, LWORK)
      DOUBLE PRECISION A(LDA,*), X(*), Y(*), WORK(*)
      K = 1
      IF (INCX .LT. 0) K = 1 - (N - 1)*INCX
      IF (M .GT. 0) CALL COPY(N, X(K), WORK(2*N))
      IF (M .GT. 0) Y(N) = A(M,N) + WORK(2*N)
      WORK(1) = Y(N)
      END
      SUBROUTINE COPY(N, A, B)
      DOUBLE PRECISION A, B
      B = A
      END
"""
DOXYGEN = """\
*> \\param[in] A
*>        A is DOUBLE PRECISION array, dimension ( LDA, N )
*> \\param[in] LDA
*>        If M is odd, LDA must be at least max( 1, M ), otherwise
*>        LDA >= N.
*> \\param[in] X
*>        X is DOUBLE PRECISION array, dimension at least
*>        ( 1 + ( N - 1 )*abs( INCX ) )
*> \\param[out] Y
*>        Y is DOUBLE PRECISION array, dimension (N)
*>        If M is not 0, its last element is set.
*> \\param[out] WORK
*>        WORK is DOUBLE PRECISION array, dimension (LWORK)
*> \\param[in] LWORK
*>        LWORK >= 2*N. For speed, LWORK >= N*NB.
"""
BRACKETS = """\
C  A     (input) DOUBLE PRECISION array, dimension (LDA,N)
C  LDA   (input) INTEGER.  LDA >= max(1,M,N).
C  X     (input) DOUBLE PRECISION array, dimension (1+(N-1)*ABS(INCX))
C  Y     (output) DOUBLE PRECISION array, dimension (N)
C  WORK  (workspace) DOUBLE PRECISION array, dimension (LWORK)
C  LWORK (input) INTEGER.  LWORK .GE. 2*N
"""
SENTENCES = """\
c  Input, double precision A(LDA,N), a matrix.
c  Input, integer LDA, its rows.  LDA must be at least max(1,M,N).
c  Input, double precision X(1+(N-1)*abs(INCX)), a vector.
c  Output, double precision Y(N), the result.
c  Workspace, double precision WORK(LWORK).
c  Input, integer LWORK.  LWORK must be at least 2*N.
"""


@pytest.fixture
def draft(cli):
    def write(source):
        Path("code.f").write_text(source)
        assert cli("adopt", "code.f", "--routine", "PICK", "--output", "it.toml").exit_code == 0
        return tomllib.loads(Path("it.toml").read_text())["arguments"]

    return write


@pytest.mark.parametrize("comments", [DOXYGEN, BRACKETS, SENTENCES])
def test_a_draft_from_the_comments_needs_no_change_and_tries_negative_steps(
    draft, tells_apart, comments
):
    arguments = draft(comments + BODY)
    assert (arguments["lda"]["min"], arguments["lwork"]["min"]) == ("max(1,m,n)", "2*n")
    assert arguments["y"] == {"shape": ["n"]}
    tells_apart(
        lambda m, n, a, x, incx, **_: (
            [0] * (n - 1) + [a[m - 1][n - 1] + x[-(incx < 0)] if m > 0 else 0]
        ),
        lambda m, n, a, x, incx, **_: [0] * (n - 1) + [a[m - 1][n - 1] + x[0] if m > 0 else 0],
    )


@pytest.mark.parametrize(
    "comment",
    ["dimension (N) when M = 1, and (M) otherwise", "dimension (KX), where KX is N", "a vector"],
)
def test_what_the_comments_leave_open_is_left_to_the_user(draft, comment):
    arguments = draft(f"*  X is DOUBLE PRECISION array, {comment}\n{BODY}")
    assert (arguments["x"]["shape"], arguments["lwork"]) == (["?"], {"value": "?"})


def test_the_comments_of_another_routine_are_not_read(draft):
    other = DOXYGEN + "      SUBROUTINE OTHER\n      END\n"
    assert draft(other + BODY)["x"]["shape"] == ["?"]


OWN_FUNCTIONS = """\
      FUNCTION F(X)
{}      F = SQRT(X) + GAMMA(X)
      END
      FUNCTION SQRT(X)
      SQRT = UNKNOWN(X)
      END
      FUNCTION GAMMA(X)
      GAMMA = 7*X
      END
"""


@pytest.mark.parametrize("is_declared", [True, False])
def test_a_function_with_an_intrinsics_name_runs_only_if_declared_external(
    cli, describe, trial, is_declared
):
    source = OWN_FUNCTIONS.format("      EXTERNAL GAMMA\n" if is_declared else "")
    describe(source, 'routine = "F"\noutputs = ["f"]\narguments.x = { min = 1, max = 5 }')
    drafted = json.loads(cli("adopt", "code.f", "--routine", "F", "--json").stdout)
    assert (drafted["callees"], drafted["lacking"]) == (["GAMMA"] if is_declared else [], {})
    passed = trial(lambda x: math.sqrt(x) + (7 * x if is_declared else math.gamma(x)))
    assert passed.failure is None
    note = "code.f, line 2: F does not declare GAMMA EXTERNAL, so it calls gfortran's built-in"
    for notes in drafted["notes"], passed.notes:
        assert [one[: len(note)] for one in notes] == ([] if is_declared else [note])


GUARDED = "      FUNCTION F(X)\n      F = 0\n      IF (X .GT. 100) F = 2*X\n      END\n"
NARROW = 'routine = "F"\noutputs = ["f"]\narguments.x = { min = 0, max = 1 }\n'


@pytest.mark.parametrize("records", [False, True])
def test_there_is_no_verdict_if_every_case_has_the_same_answer(cli, describe, records):
    describe(GUARDED, NARROW)
    assert cli("record", "it.toml").exit_code == 0
    with pytest.raises(InputError, match=r'answer to all \d+ cases is {"f": 0.0}'):
        assert_port("it.toml", lambda x: 0, cases=25, records=records)


def test_a_known_case_says_that_one_answer_is_meant(describe, trial):
    describe(GUARDED, NARROW + "[[cases]]\ninput = { x = 0.5 }\noutput = { f = 0 }")
    assert trial(lambda x: 0).total.agreements > 25


def test_a_less_accurate_fortran_fails_with_advice_until_a_tolerance_is_stated(describe, trial):
    source = (
        "      DOUBLE PRECISION FUNCTION F(X)\n      DOUBLE PRECISION X\n"
        "      F = 1 + X*(1 + X/2*(1 + X/3))\n      END\n"
    )
    toml = NARROW.replace("max = 1", "max = 0.02")
    describe(source, toml)
    (remedy,) = trial(lambda x: math.exp(x)).failure.remedies
    for line in remedy.line, "tolerance = 1e-8":
        describe(source, toml + line)
        assert trial(lambda x: math.exp(x)).failure is None
    assert trial(lambda x: math.exp(x) * (1 + 1e-7)).failure


def test_the_missed_lines_of_many_callees_are_counted_and_not_listed(describe, trial):
    Path("lib").mkdir()
    for k in range(4):
        text = f"      SUBROUTINE S{k}(X)\n      X = -X\n      END\n"
        Path(f"lib/s{k}.f").write_text(text)
    calls = "".join(f"      IF (X .GT. 5) CALL S{k}(X)\n" for k in range(4))
    source = f"      FUNCTION F(X)\n{calls}      F = X\n      END\n"
    describe(source, NARROW + 'sources = ["code.f", "lib"]')
    assert "lines never run: some in 4 other files;" in describe_trial(trial(lambda x: x))


def test_a_number_beyond_single_precision_is_refused(cli, describe):
    describe("      FUNCTION F(X)\n      F = ATAN(X)\n      END\n", NARROW)
    result = cli("compare", "it.toml", "--x", "1e300")
    assert (result.exit_code, "x is too large: this REAL" in result.stderr) == (2, True)
    describe(GUARDED, NARROW.replace("max = 1", "max = 1e39"))
    assert "line 5: the range of x" in cli("record", "it.toml").stderr


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("      SUBROUTINE A(X, Y)\n      Y = X\n", "end of file in 'code.f'"),
        ("C     Nothing but a comment.\n", "-ffree-form or -ffixed-form"),
    ],
)
def test_a_source_that_cannot_be_read_is_named_with_the_cause(cli, source, message):
    Path("code.f").write_text(source)
    result = cli("adopt", "code.f", "--routine", "A")
    assert (result.exit_code, message in result.stderr) == (2, True)


def test_a_misspelt_name_gets_a_hint_from_the_names_of_a_folders_files(cli):
    Path("lib").mkdir()
    Path("lib/pick.f").write_text(BODY)
    assert "did you mean PICK?" in cli("adopt", "lib", "--routine", "PICKK").stderr


@pytest.mark.parametrize("comment", ["C\n", "c\r\n", "C     NOTE\n", "*\n", "\n"])
def test_a_unit_in_a_folder_is_found_after_a_comment_and_across_lines(cli, comment):
    Path("lib").mkdir()
    Path("lib/top.f").write_text(
        "      FUNCTION TOP(X)\n      COMMON /C/ A\n      TOP = A*SUB(X)\n      END\n"
    )
    Path("lib/rest.f").write_text(
        f"{comment}      BLOCK DATA\n      COMMON /C/ A\n      DATA A /6.0/\n      END\n"
        f"{comment}      FUNCTION\n     1 SUB(X)\n      SUB = X\n      END\n"
    )
    assert cli("adopt", "lib", "--routine", "TOP").exit_code == 0
    assert "12" in cli("compare", "top.toml", "--x", "2").stdout


def test_a_long_last_message_is_cut_between_words(cli, describe):
    describe(
        "      FUNCTION F(X)\n      WRITE (*, '(99A)') ('OVERFLOW; ', I = 1, 99)\n"
        "      F = X\n      STOP\n      END\n",
        NARROW,
    )
    assert "after printing '... OVERFLOW; OVER" in cli("compare", "it.toml", "--x", 1).stderr


@pytest.mark.parametrize("declared", ["Z", "Z(N)"])
def test_shrinking_keeps_both_parts_of_a_complex_number(describe, trial, declared):
    describe(
        f"      FUNCTION F(N, Z)\n      COMPLEX {declared}\n"
        f"      F = N + AIMAG({declared})\n      END\n",
        'routine = "F"\noutputs = ["f"]\n[arguments]\n'
        "n = { min = 1, max = 9 }\nz = { min = 1, max = 9 }",
    )
    failure = trial(lambda n, z: n).failure
    assert failure.case == {"n": 1, "z": [[1, 1]] if "N" in declared else [1, 1]}


@pytest.mark.parametrize(
    "two",
    [
        "      DATA TWO /Z'40000000'/\n",
        "      EQUIVALENCE (TWO, IBITS)\n      DATA IBITS /1073741824/\n",
        "      TWO = TRANSFER(1073741824, TWO)\n",
    ],
)
def test_a_constant_given_by_its_bits_hides_no_fault_as_noise(cli, describe, tells_apart, two):
    describe(f"      FUNCTION F(X)\n{two}      F = TWO*X\n      END\n", NARROW)
    tells_apart(lambda x: 2 * x, lambda x: 2 * x if x < 0.7 else 3 * x)
    printed = " ".join(cli("compare", "it.toml", "--x", 1, "--builds").stdout.split())
    assert "code.f, line 2 depends on the bits of a number" in printed
