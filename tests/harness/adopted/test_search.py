"""The search finds what chance would not. tests/quality has many more of these."""

import math
from pathlib import Path

import pytest

pytestmark = pytest.mark.fortran

NOTCH = """\
      DOUBLE PRECISION FUNCTION NOTCH(A, B)
      DOUBLE PRECISION A, B, Q
      Q = A*A*B + 3D0
      NOTCH = Q
      IF (Q .GT. 77.77D0 .AND. Q .LT. 77.7701D0) NOTCH = 0D0
      END
"""
RANGES = "[arguments]\na = { min = 0.0, max = 30.0 }\nb = { min = 0.0, max = 30.0 }\n"


def notch(a, b):
    q = a * a * b + 3
    return 0.0 if 77.77 < q < 77.7701 else q


def test_a_narrow_band_of_a_computed_value_is_found(describe, trial):
    describe(NOTCH, 'routine = "NOTCH"\noutputs = ["notch"]\n' + RANGES)
    for seed in range(3):
        assert trial(notch, 200, seed=seed).has_passed
        assert not trial(lambda a, b: a * a * b + 3, 200, seed=seed, explains=False).has_passed


def test_a_generators_cases_are_searched_and_shrunk_and_keep_its_rule(describe, trial):
    Path("gen.py").write_text(
        "def cases(rng):\n    a = rng.uniform(0, 30)\n"
        "    return {'a': a, 'b': a + rng.uniform(0, 5)}\n"
    )
    describe(NOTCH, 'routine = "NOTCH"\noutputs = ["notch"]\ngenerator = "gen.py:cases"')
    case = trial(lambda a, b: a * a * b + 3, 200).failure.case
    assert case["a"] <= case["b"] <= case["a"] + 5
    case = trial(lambda a, b: notch(a, b) + (a > 7), 200).failure.case
    assert 7 < case["a"] <= case["b"] <= case["a"] + 5
    assert len(repr(list(case.values()))) <= len("[10.0, 10.0]")


@pytest.mark.parametrize(
    ("expression", "right", "slip"),
    [
        ("NINT(A*B)", lambda a, b: math.floor(a * b + 0.5), lambda a, b: round(a * b)),
        (
            "SIGN(B, A - 7.25D0)",
            lambda a, b: b if a >= 7.25 else -b,
            lambda a, b: b if a > 7.25 else -b,
        ),
    ],
)
def test_an_edge_that_shows_no_comparison_is_found(describe, trial, expression, right, slip):
    source = f"      FUNCTION F(A, B)\n      REAL*8 F, A, B\n      F = {expression}\n      END\n"
    describe(source, 'routine = "F"\noutputs = ["f"]\n' + RANGES)
    assert trial(right, 200).has_passed
    assert not trial(slip, 200, explains=False).has_passed


def test_a_seed_repeats_exactly_on_any_number_of_cores(describe, trial, monkeypatch):
    describe(NOTCH, 'routine = "NOTCH"\noutputs = ["notch"]\n' + RANGES)
    runs = []
    for cores in (1, 8):
        monkeypatch.setattr("os.cpu_count", lambda cores=cores: cores)
        runs.append([])
        trial(lambda a, b: runs[-1].append((a, b)) or notch(a, b), 1200, seed=4)
    assert runs[0] == runs[1]
    assert len(runs[0]) > 1200


def test_a_whole_number_that_only_equals_a_length_is_shrunk(describe, trial):
    source = "      FUNCTION F(K, X)\n      REAL X(3)\n      F = X(1) + K\n      END\n"
    arguments = "k = { min = -9, max = 9 }\nx = { min = 0.0, max = 1.0, shape = [3] }"
    describe(source, f'routine = "F"\noutputs = ["f"]\n[arguments]\n{arguments}')
    assert trial(lambda k, x: x[0] + k + (k == 3)).failure.case["k"] == 3


def test_a_half_is_met_where_the_arithmetic_is_exact(describe, trial):
    source = """\
      FUNCTION KEPT(N, TOTAL, SHARE)
      INTEGER TOTAL
      DOUBLE PRECISION SHARE
      KEPT = 700
      DO 10 I = 1, N
   10 KEPT = KEPT - NINT(SHARE*KEPT*300/TOTAL)
      END
"""
    toml = """
        routine = "KEPT"
        outputs = ["kept"]
        [arguments]
        n = { min = 1, max = 40 }
        total = { min = 1000, max = 9000 }
        share = { min = 0.1, max = 2.0 }
    """

    def port(n, total, share):
        kept = 700
        for _ in range(n):
            kept -= round(share * kept * 300 / total)
        return kept

    describe(source, toml)
    assert trial(port, cases=200, explains=False).failure
