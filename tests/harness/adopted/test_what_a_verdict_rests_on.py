"""What the Fortran really does is found by running it, and the verdict says what was left out."""

from pathlib import Path

import pytest

from availkit.testing import assert_port

pytestmark = [pytest.mark.fortran, pytest.mark.slow]

CREDIT = """\
      SUBROUTINE CREDIT(N, PAID, OWED, KEEP)
      DOUBLE PRECISION PAID(N), OWED(N)
      LOGICAL KEEP
      IF (.NOT. KEEP) THEN
         DO 10 I = 1, N
   10    OWED(I) = 0D0
      END IF
      DO 20 I = 1, N
   20 OWED(I) = OWED(I) - PAID(I)
      END
"""
CREDIT_TOML = """
routine = "CREDIT"
outputs = ["owed"]
[arguments]
n = { min = 1, max = 4 }
paid = { min = 0.0, max = 9.0 }
keep = { choices = [true, false] }
"""
TARIFF = """\
      DOUBLE PRECISION FUNCTION TARIFF(KWH)
      DOUBLE PRECISION KWH
      IF (KWH .GT. 350D0) THEN
         TARIFF = 3D0*KWH
      ELSE IF (KWH .GT. 4D0) THEN
         TARIFF = 2D0*KWH
      ELSE
         TARIFF = KWH + 1D0
      END IF
      END
"""
TARIFF_TOML = (
    'routine = "TARIFF"\noutputs = ["tariff"]\n[arguments]\nkwh = { min = 0.0, max = 99.0 }'
)
HALF_TARIFF = "port = lambda kwh: 2 * kwh if kwh > 4 else kwh + 1"
LINE_TOML = 'routine = "F"\noutputs = ["f"]\n[arguments]\nx = { min = 1.0, max = 9.0 }'


def test_an_argument_whose_first_value_counts_is_drafted_as_an_input(draft):
    assert "min" in draft(CREDIT, "CREDIT")["arguments"]["owed"]


def test_the_verdict_names_an_argument_that_was_tried_only_as_zeros(describe, check):
    describe(CREDIT, CREDIT_TOML)
    found = check("port = lambda n, paid, keep: [-x for x in paid]")
    assert "owed was tried only as zeros" in found["verdict"]


def test_an_array_that_is_set_and_not_compared_is_named_unless_it_is_scratch(describe, check, edit):
    source = (
        "      FUNCTION F(X, STEPS)\n      REAL STEPS(2)\n"
        "      STEPS(2) = X\n      F = 2*X\n      END\n"
    )
    describe(source, LINE_TOML)
    assert "steps is set and not compared" in check("port = lambda x: 2 * x")["verdict"]
    edit("it.toml", "[arguments]", "[arguments]\nsteps = { scratch = true }")
    assert check("port = lambda x: 2 * x")["weaknesses"] == []


def test_a_constant_beyond_a_range_weakens_the_verdict(describe, check, cli):
    describe(TARIFF, TARIFF_TOML)
    cli("record", "it.toml")
    for options in ((), ("--records",)):
        found = check(HALF_TARIFF, *options)
        assert found["passed"]
        assert "1 of 4 branches was not reached; 350 is outside the range" in found["verdict"]
        assert check(HALF_TARIFF, "--min-coverage", "75", *options)["passed"]
        assert not check(HALF_TARIFF, "--min-coverage", "76", *options)["passed"]


def test_assert_port_warns_of_what_was_not_reached(describe):
    describe(TARIFF, TARIFF_TOML)

    def port(kwh):
        return 2 * kwh if kwh > 4 else kwh + 1

    with pytest.warns(UserWarning, match="1 of 4 branches"):
        assert_port("it.toml", port)
    with pytest.raises(AssertionError, match="100% must be"):
        assert_port("it.toml", port, min_coverage=100)


def test_a_draft_takes_in_the_constants_that_the_fortran_compares_with(draft, check):
    assert draft(TARIFF, "TARIFF")["arguments"]["kwh"]["max"] > 350
    assert not check(HALF_TARIFF)["passed"]


def test_two_faults_are_shown_apart(describe, check):
    describe(TARIFF, TARIFF_TOML.replace("99.0", "900.0"))
    port = """
        def tariff(kwh):
            if kwh > 350:
                tariff = -3 * kwh
            elif kwh > 4:
                tariff = 2 * kwh
            else:
                tariff = kwh + 1.5
            return tariff
        port = tariff
    """
    lines = {one["divergence"]["fortran_line"] for one in check(port)["failures"]}
    assert lines == {4, 8}


def test_a_variable_that_is_never_set_is_named_whatever_the_verdict(describe, check):
    describe("      FUNCTION F(X)\n      SCALE = 2\n      F = X + X*SCAEL\n      END\n", LINE_TOML)
    for port in ("x", "3 * x"):
        assert "SCAEL, which is never set" in check(f"port = lambda x: {port}")["verdict"]


def test_code_beyond_column_72_is_named_and_its_remedy_works(describe, check, edit):
    describe(f"      FUNCTION F(X)\n{'      F = X':72}+ 1.5\n      END\n", LINE_TOML)
    found = check("port = lambda x: x + 1.5")
    assert "beyond column 72 in code.f:2" in found["verdict"]
    flags = 'flags = ["-ffixed-line-length-none"]'
    assert flags in found["notes"][0]
    edit("it.toml", "[arguments]", f"{flags}\n[arguments]")
    assert check("port = lambda x: x + 1.5")["verdict"].endswith("equals the Fortran.")


def test_card_numbers_are_not_code(describe, check):
    lines = ("      FUNCTION F(X)", "      F = X", "      END")
    describe("".join(f"{line:72}LIN{n:05}\n" for n, line in enumerate(lines)), LINE_TOML)
    assert check("port = lambda x: x")["notes"] == []


def test_old_code_keeps_its_locals_beside_a_free_form_file(describe, check):
    Path("outer.f90").write_text("function f(x)\n  f = tick(x) + 10 * tick(0.0)\nend\n")
    inner = "      FUNCTION TICK(X)\n      IF (X .GT. 0) HELD = X\n      TICK = HELD\n      END\n"
    describe(inner, 'sources = ["outer.f90", "code.f"]\n' + LINE_TOML)
    assert check("port = lambda x: 11 * x")["passed"]


def test_a_seed_gives_the_same_cases_however_the_path_is_spelt(describe):
    describe(TARIFF, TARIFF_TOML)
    seen = []
    for path in ("it.toml", Path("it.toml").absolute()):
        given = []
        with pytest.raises(AssertionError):
            assert_port(path, lambda kwh, given=given: given.append(kwh) or 0, seed=7)
        seen.append(given[:200])
    assert seen[0] == seen[1]
    assert len(set(seen[0])) > 100


def test_a_switch_of_two_values_is_not_taken_for_a_line(describe, check):
    source = (
        "      FUNCTION F(X, K)\n      W = 3.0\n      IF (K .EQ. 2) W = 5.0\n"
        "      IF (W .GT. 1000.0) W = 0.0\n      F = W*X\n      END\n"
    )
    describe(source, LINE_TOML.replace("[arguments]", "[arguments]\nk = { min = 1, max = 2 }"))
    found = check("port = lambda x, k: (5 if k == 2 else 3) * x")
    assert found["passed"]
    assert "outside the range" not in found["verdict"]


def test_a_port_that_differs_only_at_rounded_ties_is_told_of_their_line(describe, check):
    source = """\
      LOGICAL FUNCTION NEAR(X, Y)
      DOUBLE PRECISION X, Y
      NEAR = .FALSE.
      IF (DSQRT(X*X + Y*Y) .LE. 0.7D0) NEAR = .TRUE.
      END
"""
    settings = """
    routine = "NEAR"
    outputs = ["near"]
    [arguments]
    x = { min = 0.1, max = 0.9 }
    y = { min = 0.1, max = 0.9 }
    """
    describe(source, settings)
    port = "import math\nport = lambda x, y: math.sqrt(x * x + y * y) <= 0.7"
    assert check(port)["weaknesses"] == []
    assert "code.f:4" in check(port.replace("<=", "<"))["weaknesses"][-1]
