"""Rounding is the only excuse for a difference, unless the description gives another."""

import subprocess
from pathlib import Path

import pytest

from availkit.errors import InputError
from availkit.testing import assert_port

pytestmark = pytest.mark.fortran

GRADE = """\
      INTEGER FUNCTION GRADE(P)
      DOUBLE PRECISION P
      GRADE = 2
      IF (P .GE. 0.35D0) GRADE = 1
      END
"""
SPHERE = """\
      DOUBLE PRECISION FUNCTION BALL(R)
      DOUBLE PRECISION R
      BALL = 1.1*4.18879020478639D0*R**3 + 0.7
      END
"""
MIXER = """\
      SUBROUTINE MIX(SEED, NEXT)
      INTEGER*8 SEED, NEXT
      NEXT = SEED*1000003_8 + 4611686018427387847_8
      END
"""
ROOT = """\
      SUBROUTINE ROOT(X, Y, IERR)
      DOUBLE PRECISION X, Y
      IERR = 1
      Y = -999D0
      IF (X .LT. 0D0) RETURN
      IERR = 0
      Y = DSQRT(X)
      END
"""
FOLD = """\
      DOUBLE PRECISION FUNCTION FOLD(X)
      DOUBLE PRECISION X
      FOLD = DMAX1(X - 2D0, 0D0)
      END
"""


def described(routine, outputs, **ranges):
    lines = [f"{name} = {{ min = {low}, max = {high} }}" for name, (low, high) in ranges.items()]
    return "\n".join([f'routine = "{routine}"', f"outputs = {outputs}", "[arguments]", *lines, ""])


def test_a_known_case_that_disagrees_fails_though_it_lies_on_an_edge(describe, check):
    known = "[[cases]]\ninput = { p = 0.35 }\noutput = { grade = 1 }"
    describe(GRADE, described("GRADE", ["grade"], p=(0.0, 1.0)) + known)
    assert check("port = lambda p: 1 if p >= 0.35 else 2")["passed"]
    assert check("port = lambda p: 1 if p > 0.35 else 2")["failure"]["input"] == {"p": 0.35}


@pytest.mark.parametrize(
    ("first", "second", "sphere", "constants"),
    [
        ("1.1", "0.7", "4.18879020478639", "as written"),
        ("single(1.1)", "single(0.7)", "4.18879020478639", "as compiled"),
        ("single(1.1)", "0.7", "4.18879020478639", None),
        ("1.1", "0.7", "4.1887902", None),
    ],
)
@pytest.mark.slow
def test_a_port_matches_the_constants_one_way_throughout(
    describe, check, cli, first, second, sphere, constants
):
    describe(SPHERE, described("BALL", ["ball"], r=(0.0, 9.0)))
    port = f"""
        import struct
        single = lambda x: struct.unpack("f", struct.pack("f", x))[0]
        port = lambda r: {first} * {sphere} * r**3 + {second}
    """
    cli("record", "it.toml")
    for options in ((), ("--records",)):
        found = check(port, *options)
        assert found["passed"] == bool(constants)
        assert not constants or f"with its constants {constants}" in found["verdict"]


def test_the_last_bit_of_a_long_integer_counts(describe, check):
    describe(MIXER, described("MIX", ["next"], seed=(0, 10**12)))
    assert check("port = lambda seed: seed * 1000003 + 4611686018427387847")["passed"]
    assert not check("port = lambda seed: seed * 1000003 + 4611686018427387848")["passed"]
    assert not check("port = lambda seed: seed * 1000003.0 + 4611686018427387847")["passed"]


@pytest.mark.parametrize("compiler", [["cc"], ["c++", "-x", "c++"]], ids=["C", "C++"])
def test_the_c_starter_keeps_every_bit(describe, cli, compiler):
    describe(MIXER, described("MIX", ["next"], seed=(0, 10**12)))
    starter = cli("check-port", "it.toml", "--starter", "--language", "c").stdout
    body = "out.next_ = in.seed * 1000003 + 4611686018427387847;"
    Path("port.c").write_text(starter.replace("(void)in;", body))
    subprocess.run([*compiler, "-Wall", "-Werror", "port.c", "-o", "port"], check=True)
    assert_port("it.toml", "./port")


def test_a_nan_on_an_error_exit_hides_no_other_fault_and_has_a_remedy(describe, check, edit):
    describe(ROOT, described("ROOT", ["y", "ierr"], x=(-4.0, 9.0)))
    port = "port = lambda x: (float('nan'), 1) if x < 0 else (x ** 0.5 + {} * (x > 8), 0)"
    failures = check(port.format(1))["failures"]
    assert sorted(one["input"]["x"] > 8 for one in failures) == [False, True]
    (remedy,) = (remedy for one in failures for remedy in one["remedies"])
    assert remedy["line"] == 'valid_if = "ierr == 0"'

    edit("it.toml", "[arguments]", remedy["line"] + "\n[arguments]")
    assert check(port.format(0))["passed"]
    assert [one["input"]["x"] > 8 for one in check(port.format(1))["failures"]] == [True]
    assert not check("port = lambda x: (abs(x) ** 0.5, 0)")["passed"]


def test_the_offered_tolerance_settles_the_failure_and_no_real_slip(describe, check, edit):
    describe(FOLD, described("FOLD", ["fold"], x=(0.0, 9.0)))
    port = "port = lambda x: max(x - 2, 1e-16)"
    (remedy,) = check(port)["failure"]["remedies"]
    assert "absolute" in remedy["line"]
    edit("it.toml", "[arguments]", remedy["line"] + "\n[arguments]")
    assert check(port)["passed"]
    slip = check("port = lambda x: max(x - 2, 0.01)")
    assert (slip["passed"], slip["failure"]["remedies"]) == (False, [])


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("tolerance = { z = 1e-9 }", "'z' is not an output"),
        ("tolerance = { ierr = 1e-9 }", "ierr is compared exactly"),
        ("tolerance = { relative = 1e-9 }", "a tolerance names its output"),
        ("tolerance = { y = { absolute = -1 } }", "an absolute one 0 or more"),
        ('valid_if = "info == 0"', "'info' is not an output"),
        ('valid_if = "ierr +"', 'such as "ierr == 0"'),
        ("sequence = { min = 3, max = 2 }", "sequence needs a min"),
    ],
)
def test_a_mistake_in_a_rule_names_its_line(describe, cli, line, cause):
    describe(ROOT, line + "\n" + described("ROOT", ["y", "ierr"], x=(0.0, 9.0)))
    result = cli("check-port", "it.toml", "--describe")
    assert result.exit_code == 2
    assert "it.toml, line 3" in result.stderr
    assert cause in " ".join(result.stderr.split())


def test_a_range_near_overflow_draws_no_warning(describe, trial):
    describe(FOLD, described("FOLD", ["fold"], x=(-1e300, 1e300)))
    assert trial(lambda x: max(x - 2, 0.0), cases=200).has_passed


def test_a_double_port_is_judged_as_written_where_single_precision_is_all_noise(describe, trial):
    source = "      FUNCTION F(X)\n      F = (X + 0.01)**2 - X**2\n      END\n"
    describe(source, 'routine = "F"\noutputs = ["f"]\narguments.x = { min = 900.0, max = 999.0 }')
    found = trial(lambda x: (x + 0.01) ** 2 - x**2)
    assert (found.has_passed, found.constants) == (True, "as written")
    with pytest.raises(InputError, match="too noisy to judge"):
        trial(lambda x: 0.021 * x, explains=False)


def test_a_slip_is_shown_without_the_edges_that_only_the_other_reference_has(describe, check):
    source = """\
      FUNCTION F(X, A)
      E = 7*A*A/3
      F = 99
      IF (X .LT. E) F = 1/(1 - X/E)
      IF (X .GT. 8) F = 5
      END
"""
    ranges = "x = { min = 0.0, max = 9.0 }\na = { min = 0.5, max = 1.5 }"
    describe(source, f'routine = "F"\noutputs = ["f"]\n[arguments]\n{ranges}')
    port = """
    def port(x, a):
        e = 7 * a * a / 3
        return 6.0 if x > 8 else 1 / (1 - x / e) if x < e else 99.0
    """
    assert [one["input"]["x"] > 8 for one in check(port)["failures"]] == [True]
