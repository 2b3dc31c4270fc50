import math
from dataclasses import replace

import pytest

from availkit.harness.ports.agreement import Closeness, Noise, differences, usual_sizes
from availkit.harness.ports.noise import Care, measure_noise
from availkit.harness.ports.references import ReferenceBuild
from availkit.harness.ports.runners.functions import FunctionPort
from availkit.harness.ports.trial import run_trial
from availkit.publications.catalogue import routines


@pytest.mark.parametrize(
    ("error", "allowance", "closeness"),
    [
        (5e-13, 0, Closeness.WITHIN_TOLERANCE),
        (5e-12, 0, Closeness.WRONG),
        (5e-12, 1e-11, Closeness.WITHIN_NOISE),
        (5e-11, 1e-11, Closeness.WRONG),
        (5e-12, 1e-3, Closeness.TOO_NOISY),
        (0.5, 1e-3, Closeness.WRONG),
    ],
)
def test_the_rule(error, allowance, closeness):
    answers = {"height": 1.0}, {"height": 1 + error}
    (found,) = differences(routines()["fx"], *answers, Noise({"height": [allowance]}))
    assert found.closeness is closeness


@pytest.mark.parametrize(
    ("ordinary", "error", "closeness"),
    [
        ([1.0, 3.0], 2e-16, Closeness.TOO_NOISY),
        ([1.0, 3.0], 1e-14, Closeness.WRONG),
        ([1e-20, 3.0], 2e-16, Closeness.WRONG),
    ],
)
def test_a_tiny_element_is_lost_only_among_numbers_of_one_scale(ordinary, error, closeness):
    routine = routines()["sort1"]
    (name,) = (field.name for field in routine.outputs)
    usual = usual_sizes(routine, [{name: ordinary}])
    (found,) = differences(
        routine, {name: [0.0, 1e-9]}, {name: [error * 1e-9, 1e-9]}, Noise(), usual
    )
    assert (found.closeness, found.exceeds_noise) == (closeness, True)


@pytest.mark.fortran
@pytest.mark.parametrize("name", ["trial", "trap", "fx", "fx1"])
def test_noise_is_measured_without_any_port(name):
    routine = replace(routines()[name], port=None, modern=None)
    case = next(iter(routine.published()))
    answer = routine.answer(routine.legacy, case)
    with ReferenceBuild(routine.fortran) as reference:
        (noise,) = measure_noise(routine, reference, [case], [answer], Care.THOROUGH)
    relative = [own / abs(answer[output]) for output, (own,) in noise.allowances.items()]
    assert 0 < max(relative) < 100 * routine.tolerance


@pytest.mark.fortran
@pytest.mark.parametrize("records_only", [False, True])
def test_a_number_near_overflow_is_still_judged(records_only):
    routine = routines()["fac"]
    port = FunctionPort(routine, lambda n: math.factorial(n) * (1.01 if n == 170 else 1.0))
    trial = run_trial(routine, port, records_only=records_only, explains=False)
    assert trial.failure.case == {"n": 170}


@pytest.mark.fortran
def test_a_case_too_noisy_to_judge_does_not_count_as_agreeing():
    routine = routines()["meth4"]
    cancelling = {"failures": [], "censorings": [350.0], "t": 350.0, "weight": 1.0, "rate": 0.1}
    mended = FunctionPort(
        routine, lambda **case: 1.0 if case == cancelling else routine.port(**case)
    )
    trial = run_trial(routine, mended, 0)
    assert (trial.failure, trial.edges.too_noisy) == (None, 1)
    assert trial.edges.agreements == trial.edges.cases - 1
