import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from availkit.pyport.common.ensemble import unavailability
from availkit.pyport.nonparametric.dirichlet_process import DirichletPrior, draw_distributions
from availkit.pyport.nonparametric.smoothing import PiecewiseExponential
from availkit.pyport.nonparametric.steady_state import credible_limits, dirichlet_interval
from availkit.pyport.robust.jackknife import Sample
from availkit.pyport.studies.coverage import Trial

NONE = np.array([])
DEFAULT = DirichletPrior()


def draw(complete, censored=NONE, prior=DEFAULT, draws=4000, seed=0):
    complete, censored = np.asarray(complete, float), np.asarray(censored, float)
    return draw_distributions(complete, censored, prior, draws, np.random.default_rng(seed))


def assert_mean(values, expected):
    assert abs(values.mean() - expected) < 4 * values.std() / np.sqrt(len(values))


@pytest.mark.parametrize("count", [0, 1, 12, 5000])
def test_the_mean_of_a_complete_sample_has_fergusons_moments(count):
    times, weight = np.random.default_rng(1).lognormal(0, 1.5, count), 3.0
    means = draw(times, prior=DirichletPrior(weight, 2.0), draws=10_000).mean
    first = (weight * 2 + times.sum()) / (weight + count)
    second = (weight * 8 + (times**2).sum()) / (weight + count)
    assert_mean(means, first)
    assert_mean((means - first) ** 2, (second - first**2) / (weight + count + 1))


def test_censored_draws_match_rejection_sampling_from_the_prior():
    """Draw by stick-breaking, given the complete times, and weight by the censored likelihood."""
    rng, weight, size = np.random.default_rng(2), 2.0, (40_000, 60)
    complete, censored = np.array([0.4, 1.0, 2.5]), np.array([0.7, 1.0, 2.6])
    sticks = rng.beta(1, weight + 3, size)
    masses = sticks * np.cumprod(np.c_[np.ones(size[0]), 1 - sticks[:, :-1]], axis=1)
    fresh = rng.random(size) < weight / (weight + 3)
    atoms = np.where(fresh, rng.exponential(1.5, size), rng.choice(complete, size))
    likelihood = np.prod([(masses * (atoms > c)).sum(axis=1) for c in censored], axis=0)
    accepted = (masses * atoms).sum(axis=1)[rng.random(size[0]) < likelihood]
    ours = draw(complete, censored, DirichletPrior(weight, 1.5)).mean
    assert len(accepted) > 1000
    assert stats.ks_2samp(ours, accepted).pvalue > 0.001


def test_a_long_censored_sample_has_the_kaplan_meier_mean_and_its_variance():
    rng = np.random.default_rng(3)
    life, limit = rng.uniform(0, 1, 50_000), rng.uniform(0, 2, 50_000)
    order = np.argsort(np.minimum(life, limit))
    times, ended = np.minimum(life, limit)[order], (life <= limit)[order]
    at_risk = np.arange(len(times), 0, -1.0)
    areas = np.diff(times, prepend=0) * np.cumprod(np.r_[1, 1 - ended / at_risk][:-1])
    after = areas.sum() - np.cumsum(areas)
    variance = (ended * after**2 / at_risk**2).sum()
    means = draw(times[ended], times[~ended], DirichletPrior(1e-3)).mean
    assert_mean(means, areas.sum())
    assert_mean((means - areas.sum()) ** 2, variance)


def test_a_period_censored_far_beyond_the_prior_ends_after_that():
    assert_mean(draw([], [5000], DirichletPrior(1, 1)).mean, (1 + 5001) / 2)


@pytest.mark.parametrize("offset", [1e-3, 0.3, 1.0, 1.0001, 1.9, 1.999])
def test_smoothing_keeps_each_cells_mean_and_is_exponential_inside(offset):
    smooth = PiecewiseExponential(
        np.array([0.0, 2.0]), np.array([[0.4, 0.6]]), np.array([[offset, 3.0]])
    )
    x = np.array([0.5, 1.5, 2 - 1e-12, 2, 5, 500])
    limited = smooth.limited_mean(x)[0]
    assert limited + smooth.shortfall(x)[0] == pytest.approx(x)
    assert limited[2:4] == pytest.approx(0.4 * offset + 1.2, rel=1e-6)
    assert limited[4] == pytest.approx(0.4 * offset + 0.6 * (2 + 3 * (1 - np.exp(-1))))
    assert limited[5] == pytest.approx(smooth.mean[0])


def test_smoothing_leaves_an_exponential_distribution_alone():
    starts = np.array([0, 0.5, 2.0])
    cells = list(zip(starts, [0.5, 2, np.inf], strict=True))
    masses = [np.exp(-a) - np.exp(-b) for a, b in cells]
    firsts = [integrate.quad(lambda x, a=a: (x - a) * np.exp(-x), a, b)[0] for a, b in cells]
    smooth = PiecewiseExponential(starts, np.array([masses]), np.array([firsts]) / masses)
    x = np.array([1e-9, 0.2, 1, 3])
    assert smooth.limited_mean(x)[0] == pytest.approx(-np.expm1(-x), rel=1e-6, abs=0)
    assert smooth.shortfall(x)[0, 0] == pytest.approx(5e-19, rel=1e-6, abs=0)


def test_the_band_follows_wear_out_when_repairs_are_a_million_times_shorter():
    """Erlang-2 up times of mean 2 fail at the rate (1 - exp(-2t)) / 2."""
    shares = (np.arange(20_000) + 0.5) / 20_000
    up = draw(stats.gamma(2).ppf(shares), draws=400)
    down = draw(2e-6 * stats.expon.ppf(shares), draws=400, seed=1)
    times = np.array([0.1, 0.4, 1, 3, 40])
    lower, upper = credible_limits(unavailability(up, down, times).T, 0.95)
    exact = 1e-6 * -np.expm1(-2 * times)
    assert ((lower < exact) & (exact < upper)).all()
    assert (upper - lower < exact / 2).all()


durations = st.lists(st.sampled_from([0, 1e-9, 1, 1, 2.5, 1e7]), max_size=30)


@given(durations, durations, st.sampled_from([1e-6, 1, 1e9]), st.sampled_from([1e-3, 1, 1e6]))
def test_any_data_give_distributions(complete, censored, mean, weight):
    drawn = draw(complete, censored, DirichletPrior(weight, mean), draws=8)
    assert drawn.masses.sum(axis=1) == pytest.approx(1)
    assert np.isfinite(unavailability(drawn, drawn, np.array([1e-3, 1, 1e8]))).all()


@pytest.mark.parametrize("count", [10, 2500])
def test_the_batched_form_has_the_same_posterior(count):
    rng = np.random.default_rng(4)
    up, down = rng.exponential(9, count), rng.lognormal(0, 1, count)
    mean_up, mean_down = draw(up, draws=10_000).mean, draw(down, draws=10_000, seed=1).mean
    reference = mean_up / (mean_up + mean_down)
    trial = Trial(Sample("up", [up]), Sample("down", [down]), 0.8, rng)
    estimate, lower, upper = np.ravel(dirichlet_interval(trial))
    assert estimate == pytest.approx(reference.mean(), abs=0.14 * reference.std())
    assert [(reference < lower).mean(), (reference > upper).mean()] == pytest.approx(
        [0.1, 0.1], abs=0.04
    )
