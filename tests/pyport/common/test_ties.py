"""Rounding does not break a tie, and a real difference does not make one."""

from functools import partial

import numpy as np
import pytest

from availkit import estimate
from availkit.pyport import survival
from availkit.pyport.common.ties import with_ties_restored

ESTIMATORS = [
    survival.kaplan_meier,
    partial(survival.kaplan_meier, inclusive=True),
    survival.susarla_van_ryzin,
    survival.ferguson_phadia,
    survival.phadia,
    partial(survival.known_censoring, censoring=9),
]


@pytest.fixture
def lives():
    """Times in tenths, the same as differences of meter readings, and flags."""
    rng = np.random.default_rng(0)
    exact, start = rng.integers(1, 30, 200) / 10, rng.uniform(0, 500, 200).round(1)
    return exact, (start + exact) - start, rng.random(200) < 0.6


@pytest.mark.parametrize("estimator", ESTIMATORS)
def test_differences_of_readings_give_the_curve_of_the_exact_times(estimator, lives):
    exact, rounded, observed = lives
    assert len(set(rounded)) > 2 * len(set(exact))
    at = np.arange(0.05, 3, 0.1)
    assert estimator(rounded, observed)(at) == pytest.approx(estimator(exact, observed)(at))


def test_the_nonparametric_availability_keeps_its_ties(lives):
    *both, observed = lives
    exact, rounded = (
        estimate(up, [0.1, 0.2, 0.4], "nonparametric", up_censored=~observed) for up in both
    )
    assert rounded.estimate == pytest.approx(exact.estimate, rel=1e-9)


@pytest.mark.parametrize(
    "times", [[1, 1 + 1e-9], [1e-30, 2e-30], [1.7e12, 1.7e12 + 1], 1 + 1e-12 * np.arange(100)]
)
def test_times_that_really_differ_stay_apart(times):
    assert with_ties_restored(np.array(times)).tolist() == list(times)


def test_a_tie_is_found_anywhere_in_a_long_sample():
    tenths = np.arange(1, 40_001) / 10
    times = np.concatenate([[0.01], tenths, np.nextafter(tenths, np.inf)])
    assert len(np.unique(survival.kaplan_meier(times).sample.times)) == 40_001
