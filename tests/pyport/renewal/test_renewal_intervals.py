import math

import numpy as np
import pytest
from scipy import stats

from availkit import InputError
from availkit.pyport.renewal import (
    confidence_intervals,
    cycle_confidence_interval,
    cycle_probability_interval,
    erlang_posterior,
    probability_intervals,
)

UP, DOWN = np.array([556, 1668, 68]), np.array([187.1, 204.3, 23.9])
TAILS = [0.025, 0.975]


def availability(failure, repair, t):
    total = failure + repair
    return repair / total + failure / total * np.exp(-total * t)


def test_erratum_equation_40_has_a_stray_factor():
    # With one quantile for both limits, substitution must give the estimate, 0.9.
    y, z, quantile = 9, 1, stats.chi2.median(2)
    assert y * quantile / (2 * (y + z) * quantile) == pytest.approx(0.45)
    assert confidence_intervals([y], [z], level=1e-9).thesis == pytest.approx([0.9, 0.9])


def test_the_exact_steady_state_interval_is_the_f_interval():
    odds = DOWN[:2].mean() / UP.mean() * stats.f.ppf(TAILS[::-1], 6, 4)
    assert confidence_intervals(UP, DOWN[:2]).exact == pytest.approx(1 / (1 + odds))


def test_coverage_at_a_finite_time():
    rng, truth = np.random.default_rng(0), availability(1 / 9, 1, 1)
    samples = zip(rng.exponential(9, (150, 8)), rng.exponential(1, (150, 8)), strict=True)
    # At level 0.5 a wrong coverage shows in few samples.
    limits = np.array([confidence_intervals(up, down, 1, level=0.5) for up, down in samples])
    thesis, exact = ((limits[..., 0] <= truth) & (truth <= limits[..., 1])).mean(axis=0)
    assert exact == pytest.approx(0.5, abs=4 * 0.5 / math.sqrt(150))
    assert thesis > 0.9


@pytest.mark.parametrize("count", [1, 5, 1000])
def test_erratum_the_confidence_interval_ignores_the_sample_size(count):
    thesis = confidence_intervals([9] * count, [1] * count).thesis
    assert (round(thesis.lower, 4), round(thesis.upper, 1)) == (0.0062, 131.1)
    # The limits are the estimate times constants, and its odds are the truth's times an F.
    least_estimate = 0.9 * 0.9 / thesis.upper
    assert stats.f.cdf((1 / least_estimate - 1) * 9, 2 * count, 2 * count) > 0.999


@pytest.mark.parametrize("count", [0, 3])
@pytest.mark.parametrize("t", [30, math.inf])
def test_probability_intervals_against_draws_from_the_posterior(count, t):
    thesis, exact = probability_intervals(UP[:count], DOWN[:count], 1042, 104.2, t)
    totals = np.array([1042 + UP[:count].sum(), 104.2 + DOWN[:count].sum()])
    failure, repair = stats.chi2.ppf(TAILS, 2 * count + 2) / (2 * totals[:, None])
    total = (failure + repair)[::-1]
    assert thesis == pytest.approx(repair / total + (1 - repair / total) * np.exp(-total * t))

    draws = availability(*np.random.default_rng(0).gamma(count + 1, 1 / totals, (10**5, 2)).T, t)
    shares = [np.mean(draws < limit) for limit in exact]
    assert shares == pytest.approx(TAILS, abs=4 * math.sqrt(0.025 * 0.975 / 10**5))
    assert np.mean((thesis.lower <= draws) & (draws <= thesis.upper)) > 0.985


def test_erratum_the_probability_interval_is_far_too_wide():
    thesis, exact = probability_intervals([9] * 4, [1] * 4, 9, 1)
    assert np.round([thesis, exact], 4).tolist() == [[0.1427, 5.6776], [0.7077, 0.971]]
    odds = (1 / np.array([thesis.lower, *exact]) - 1) * 9
    assert stats.f.sf(odds, 10, 10) == pytest.approx([2.4e-7, *TAILS], abs=1e-8)


def test_equation_39():
    cycles, t = UP + DOWN, np.array([0, 200, math.inf])
    quantiles = stats.chi2.ppf(TAILS, 2)[:, None]
    share = UP.mean() * quantiles / (cycles.mean() * quantiles[::-1])
    expected = share + (1 - share) * np.exp(-quantiles[::-1] / (2 * UP.mean()) * t)
    np.testing.assert_allclose(cycle_confidence_interval(cycles, UP, t), expected, atol=1e-5)


def test_equation_91_with_two_stages_a_cycle():
    cycle, up = erlang_posterior(2, 500, UP + DOWN), erlang_posterior(1, 1042, UP)
    outside = stats.chi2.ppf(TAILS, 14) / (2 * (500 + (UP + DOWN).sum()))
    failure = stats.chi2.ppf(TAILS[::-1], 8) / (2 * (1042 + UP.sum()))
    # The Poisson probabilities of an odd count add up to (1 - exp(-2 rate s)) / 2.
    twice, t = 2 * outside[::-1], 300
    unfailed = np.exp(-failure * t)
    integral = (1 - unfailed) / failure - (np.exp(-twice * t) - unfailed) / (failure - twice)
    expected = unfailed + outside * integral / 2
    assert cycle_probability_interval(cycle, up, t) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: confidence_intervals([], DOWN), "up has 0 values"),
        (lambda: confidence_intervals(UP, DOWN, level=95), "level must be at most 1"),
        (lambda: probability_intervals(UP, DOWN, 0, 1), "prior_up must be greater than 0"),
        (lambda: cycle_confidence_interval(UP, UP, up_shape=0), "shape of up must be from 1"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(InputError, match=message):
        call()
