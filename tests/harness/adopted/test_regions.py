"""A report says where among the inputs the failures lie."""

import math

import pytest

pytestmark = pytest.mark.fortran

SINC = """\
      DOUBLE PRECISION FUNCTION F(X)
      DOUBLE PRECISION X
      F = SIN(X)/X
      END
"""


@pytest.fixture(autouse=True)
def sinc(describe):
    describe(SINC, 'routine = "F"\noutputs = ["f"]\narguments.x = { min = 1.0, max = 100.0 }')


def test_cases_that_noise_excuses_do_not_hide_the_region(trial):
    failure = trial(lambda x: math.sin(x) / x * (1 + 1e-9 * (x > 6)), cases=200).failure
    assert "only for x above 6." in failure.findings.clues[0]
    assert failure.remedies == ()


def test_an_error_that_grows_from_a_kink_is_no_rounding(trial):
    failure = trial(lambda x: math.sin(x) / x * (1 + 1e-9 * max(x - 35, 0)), cases=200).failure
    assert "only for x above 3" in failure.findings.clues[0]
    assert failure.remedies == ()


def test_a_crash_has_its_region_too(trial):
    failure = trial(lambda x: math.sin(x) / x if x <= 50 else 1 / 0, cases=200).failure
    assert failure.fault.symptom == "crash"
    assert "only for x above 50." in failure.findings.clues[0]
