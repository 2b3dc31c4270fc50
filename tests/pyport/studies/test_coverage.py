import tracemalloc
from dataclasses import astuple
from functools import partial

import numpy as np
import pytest
from scipy import stats

from availkit.pyport.robust.jackknife import jackknife
from availkit.pyport.studies.coverage import coverage_study
from availkit.pyport.studies.durations import exponential
from availkit.pyport.studies.interval_methods import bayes_interval, log_odds_interval, mle_interval
from availkit.pyport.studies.simulation import Moments

UP, DOWN = exponential(90), exponential(10)
JACKKNIFE = {"jackknife": partial(log_odds_interval, jackknife)}


def test_figures_equal_the_exact_theory_of_exponential_samples():
    methods = {"bayes": bayes_interval, "mle": mle_interval}
    study = coverage_study(UP, DOWN, methods, failures=7, repairs=4, level=0.9, seed=0)
    # Jeffreys' limits are exact, and the MLE of the odds is 9 times an F variable.
    mean = stats.f(14, 8).expect(lambda f: 9 * f / (1 + 9 * f))
    square = stats.f(14, 8).expect(lambda f: (9 * f / (1 + 9 * f) - 0.9) ** 2)
    for figure, exact in (
        (study["bayes"].covered, 0.9),
        (study["bayes"].lower_holds, 0.95),
        (study["mle"].estimate, mean),
        (study["mle"].squared_error, square),
    ):
        assert abs(figure.mean - exact) < 4 * figure.mean_error()


def test_a_method_that_draws_does_not_change_the_samples_of_another():
    drawing = {"bayes": partial(bayes_interval, t=5), **JACKKNIFE}
    run = partial(coverage_study, UP, DOWN, failures=2000, replications=50, seed=3)
    assert run(drawing)["jackknife"] == run(JACKKNIFE)["jackknife"]


def test_memory_does_not_grow_with_the_replications():
    def peak(replications):
        peaks = []

        def note(_):
            peaks.append(tracemalloc.get_traced_memory()[1])
            tracemalloc.reset_peak()

        tracemalloc.start()
        coverage_study(UP, DOWN, JACKKNIFE, failures=15, replications=replications, advance=note)
        tracemalloc.stop()
        # The first peak is that of the workspace, which is never touched.
        return max(peaks[1:])

    assert peak(200_000) < 1.5 * peak(20_000)


@pytest.mark.parametrize("ones", [0, 3, 10])
def test_flags_are_summarised_as_their_numbers_would_be(ones):
    flags = np.arange(10) < ones
    assert astuple(Moments.of(flags)) == pytest.approx(astuple(Moments.of(flags.astype(float))))
