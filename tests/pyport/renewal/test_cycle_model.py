import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from availkit import InputError
from availkit.pyport.renewal import (
    ModelWarning,
    cycle_availability,
    cycle_maximum_likelihood,
    cycle_posterior_mean,
    erlang_posterior,
    fit_erlang,
    point_availability,
)

pytestmark = pytest.mark.filterwarnings("error::availkit.pyport.renewal.AccuracyWarning")
may_exceed_one = pytest.mark.filterwarnings("ignore::availkit.pyport.renewal.ModelWarning")


def by_series(cycle_sums, up, t):
    """Eq. 25, with the renewal density as the sum of the densities of 1, 2, ... cycles."""
    sums = cycle_sums(np.arange(1, 400)[:, None])
    renewed, _ = integrate.fixed_quad(lambda s: up.sf(t - s) * sums.pdf(s).sum(axis=0), 0, t, n=80)
    return up.sf(t) + renewed


@may_exceed_one
@pytest.mark.parametrize(("cycle", "up"), [((1, 1), (1, 2)), ((3, 2), (2, 5)), ((7, 6), (20, 30))])
@pytest.mark.parametrize("t", [0.05, 1, 4])
def test_equation_45(cycle, up, t):
    expected = by_series(
        lambda n: stats.gamma(n * cycle[0], scale=1 / cycle[1]),
        stats.gamma(up[0], scale=1 / up[1]),
        t,
    )
    assert cycle_availability(cycle, up, t) == pytest.approx(expected, abs=1e-6)


def test_with_one_rate_it_is_the_model_of_up_and_down_times():
    times = [0, 1e-9, 3, 20, 500, math.inf]
    expected = point_availability(stats.gamma(40, scale=0.5), stats.gamma(2, scale=0.5), times)
    assert cycle_availability((42, 2), (40, 2), times) == pytest.approx(expected, abs=1e-6)


def test_erratum_the_model_exceeds_one():
    with pytest.warns(ModelWarning, match="1.0374") as caught:
        value = cycle_availability(cycle=(1, 1), up=(2, 4), t=1 / 12)
    assert caught[0].filename == __file__
    assert value == pytest.approx(0.5 + 0.75 * math.exp(-1 / 3), abs=1e-6)


def test_erratum_the_estimate_without_data_grows_for_ever():
    times = np.array([0, 1, 10, 1e6])
    cycle, up = erlang_posterior(1, 2), erlang_posterior(1, 1)
    with pytest.warns(ModelWarning):
        values = cycle_posterior_mean(cycle, up, [*times, math.inf])
    assert values == pytest.approx([*(1 / (1 + times) + np.log1p(times) / 2), math.inf], abs=1e-6)
    assert round(values[2], 4) == 1.2899


def test_erratum_the_likelihood_equations_have_many_solutions():
    mean, geometric_mean = 1.5, math.sqrt(2)
    shapes = np.arange(1, 100)
    bound = shapes / mean * geometric_mean
    assert shapes[(bound <= shapes) & (shapes < 1 + bound)].tolist() == list(range(1, 18))
    likelihoods = stats.gamma.logpdf([[1], [2]], shapes, scale=mean / shapes).sum(axis=0)
    assert shapes[likelihoods.argmax()] == fit_erlang([1, 2]).shape == 9


@given(st.floats(0.1, 200), st.integers(5, 50), st.integers(0, 10**6))
def test_no_whole_shape_is_more_likely_than_the_fitted_one(shape, size, seed):
    sample = np.random.default_rng(seed).gamma(shape, size=size)
    fit = fit_erlang(sample)
    shapes = np.arange(1, 2 * fit.shape + 10)
    scales = sample.mean() / shapes
    likelihoods = stats.gamma.logpdf(sample[:, None], shapes, scale=scales).sum(axis=0)
    assert fit == pytest.approx((shapes[likelihoods.argmax()], 1 / scales[fit.shape - 1]))


def test_exponential_data_give_equation_28():
    up, cycles = np.array([1, 10, 100]), np.array([2, 13, 120])
    share = up.sum() / cycles.sum()
    expected = share + (1 - share) * math.exp(-25 / up.mean())
    assert cycle_maximum_likelihood(cycles, up, 25) == pytest.approx(expected, abs=1e-6)


@may_exceed_one
@pytest.mark.parametrize(("cycle_shape", "up_shape"), [(1, 1), (2, 1), (3, 2), (12, 9)])
@pytest.mark.parametrize("count", [0, 3])
def test_equations_49_and_50(cycle_shape, up_shape, count):
    cycles, ups = [12, 30, 75][:count], [10, 26, 69][:count]
    # A gamma time with a gamma rate has a beta prime distribution.
    expected = by_series(
        lambda n: stats.betaprime(n * cycle_shape, cycle_shape * count + 1, scale=40 + sum(cycles)),
        stats.betaprime(up_shape, up_shape * count + 1, scale=35 + sum(ups)),
        60,
    )
    cycle, up = erlang_posterior(cycle_shape, 40, cycles), erlang_posterior(up_shape, 35, ups)
    assert cycle_posterior_mean(cycle, up, 60) == pytest.approx(expected, abs=1e-6)


def test_the_bayes_estimate_settles_and_approaches_the_model():
    cycle, up = erlang_posterior(30, 1, [10] * 10**6), erlang_posterior(20, 1, [6] * 10**6)
    times = [1e-12, 4, 11, 30, 1e7, math.inf]
    expected = cycle_availability((30, 3), (20, 20 / 6), times)
    assert cycle_posterior_mean(cycle, up, times) == pytest.approx(expected, abs=2e-6)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: cycle_availability((1.5, 1), (1, 1)), "shape of cycle must be a whole number"),
        (lambda: cycle_availability((1, 1), (1, 0)), "rate of up must be greater than 0"),
        (lambda: cycle_availability(3, (1, 1)), "cycle must be a pair"),
        (lambda: cycle_maximum_likelihood([3, 3], [1, 2]), "cycles vary too little"),
        (lambda: cycle_maximum_likelihood([3, 4], [0, 2]), r"up\[0\] must be greater than 0"),
        (lambda: fit_erlang([3]), "at least 2"),
        (lambda: cycle_posterior_mean((1, 1), (1, 1)), "result of erlang_posterior"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(InputError, match=message):
        call()
