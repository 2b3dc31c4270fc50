import math
import warnings

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, linalg, special, stats

from availkit import InputError
from availkit.pyport.renewal import (
    AccuracyWarning,
    average_availability,
    point_availability,
    steady_state_availability,
)
from availkit.pyport.renewal.duration import CheckedDistribution

pytestmark = pytest.mark.filterwarnings("error")


def by_cycles(reached, times, cycles):
    """Sum P(n cycles have ended) - P(so has the next up time); reached(ups, downs, t) is a cdf."""
    n = np.arange(1, cycles)[:, None]
    return 1 - reached(1, 0, times) + (reached(n, n, times) - reached(n + 1, n, times)).sum(axis=0)


def gamma_sums(up_shape, down_shape, up_shift=0.0, down_shift=0.0):
    return lambda ups, downs, t: special.gammainc(
        ups * up_shape + downs * down_shape, np.maximum(t - ups * up_shift - downs * down_shift, 0)
    )


def assert_close(actual, expected, error=1e-6):
    np.testing.assert_allclose(actual, expected, rtol=0, atol=error)


@pytest.mark.parametrize("ratio", [1e-3, 1, 10, 1e6, 1e9])
@pytest.mark.parametrize("unit", [1e-200, 1, 1e200])
def test_exponential_times_at_every_scale(ratio, unit):
    up, down = stats.expon(scale=unit), stats.expon(scale=unit / ratio)
    times = np.geomspace(1e-10, 1e9, 60)
    decay = (1 + ratio) * times
    lost = -np.expm1(-decay) / (1 + ratio)
    actual = 1 - point_availability(up, down, times * unit)
    assert_close(actual, lost)
    np.testing.assert_allclose(actual, lost, rtol=1e-3, atol=1e-10)
    assert_close(average_availability(up, down, times * unit), 1 - 1 / (1 + ratio) + lost / decay)


@given(st.floats(-2, 3), st.floats(-6, 2), st.floats(-9, 2))
def test_gamma_times_of_one_scale(log_up_shape, log_down_shape, log_cycles):
    up, down = 10**log_up_shape, 10**log_down_shape
    times = (up + down) * 10**log_cycles * np.array([0.01, 0.3, 0.77, 1])
    expected = by_cycles(gamma_sums(up, down), times, 300 + int(50 / (up + down)))
    assert_close(point_availability(stats.gamma(up), stats.gamma(down), times), expected)


@pytest.mark.parametrize(
    "parameters", [(1, 1, 1, 0.5), (0.5, 0.5, 1, 0.5), (1, 1e-5, 1, 0), (0.3, 2, 0, 1)]
)
def test_shifted_times_at_their_corners(parameters):
    up, down, up_shift, down_shift = parameters
    times = np.linspace(0, 10, 101)
    actual = point_availability(stats.gamma(up, up_shift), stats.gamma(down, down_shift), times)
    assert_close(actual, by_cycles(gamma_sums(*parameters), times, 12))


@pytest.mark.parametrize("repair", [1, 1e-2, 1e-4, 1e-6])
def test_uniform_times(repair):
    def reached(ups, downs, t):
        excess = mpmath.mpf(t) - ups
        volume = sum(
            (-1) ** (i + j)
            * math.comb(ups, i)
            * math.comb(downs, j)
            * max(excess - i - j * mpmath.mpf(repair), 0) ** (ups + downs)
            for i in range(ups + 1)
            for j in range(downs + 1)
        )
        return float(volume / math.factorial(ups + downs) / mpmath.mpf(repair) ** downs)

    times = np.array([0.5, 1, 1 + repair / 2, 1 + repair, 1.5, 2, 2 + repair / 2, 3, 4, 5.3])
    with mpmath.workdps(80):
        expected = by_cycles(np.vectorize(reached, otypes=[float]), times, 6)
    assert_close(point_availability(stats.uniform(1, 1), stats.uniform(0, repair), times), expected)


@pytest.mark.parametrize(("spread", "cycles"), [(1e-2, 2000), (1e-3, 1000), (1e-4, 3)])
def test_nearly_deterministic_times_still_oscillate_after_many_cycles(spread, cycles):
    def reached(ups, downs, t):
        return special.ndtr((t - ups - 0.1 * downs) / (spread * np.sqrt(ups + 0.01 * downs)))

    times = 1.1 * cycles + np.linspace(-1.1, 0, 23)
    expected = by_cycles(reached, times, cycles + 50)
    assert np.ptp(expected) > 1e-5
    up, down = stats.norm(1, spread), stats.norm(0.1, 0.1 * spread)
    assert_close(point_availability(up, down, times), expected)


def test_phase_type_times_against_the_matrix_exponential():
    generator = np.diag([-3.0, -3, -3, -50]) + np.diag([3.0, 3, 3], 1)
    generator[3, 0] = 50
    times = np.linspace(0, 6, 25)
    # The block matrix's exponential holds the integral of the generator's as well.
    block = np.block([[generator, np.eye(4)], [np.zeros((4, 8))]])
    rows = np.array([linalg.expm(block * t)[0] for t in times])
    up, down = stats.erlang(3, scale=1 / 3), stats.expon(scale=1 / 50)
    assert_close(point_availability(up, down, times), rows[:, :3].sum(axis=1))
    assert_close(average_availability(up, down, times[1:]), rows[1:, 4:7].sum(axis=1) / times[1:])


@pytest.mark.parametrize(
    ("up", "down", "up_transform", "down_transform"),
    [
        (
            stats.levy(scale=2),
            stats.gamma(0.3, scale=0.1),
            lambda s: mpmath.exp(-2 * mpmath.sqrt(s)),
            lambda s: (1 + s / 10) ** -0.3,
        ),
        (
            stats.gamma(0.5, scale=100),
            stats.lomax(1.5),
            lambda s: (1 + 100 * s) ** -0.5,
            lambda s: 1.5 * mpmath.exp(s) * mpmath.expint(2.5, s),
        ),
    ],
)
def test_heavy_tails_against_laplace_inversion(up, down, up_transform, down_transform):
    def transform(s):
        return (1 - up_transform(s)) / (s * (1 - up_transform(s) * down_transform(s)))

    times = [1e-4, 0.7, 30, 1e4, 1e8]
    expected = [float(mpmath.invertlaplace(transform, t)) for t in times]
    assert_close(point_availability(up, down, times), expected)


def test_gamma_up_and_log_normal_down_against_a_fourier_series():
    up, down = stats.gamma(2, scale=500), stats.lognorm(0.8, scale=50)
    z = np.linspace(-9, 9, 4001)
    times = [5, 60, 500, 2000, 5000]
    expected = []
    for t in times:  # Abate and Whitt's Euler algorithm
        s = (10 + 1j * np.pi * np.arange(60)) / t
        repair = integrate.trapezoid(
            np.exp(-s[:, None] * 50 * np.exp(0.8 * z)) * stats.norm.pdf(z), z
        )
        failure = (1 + 500 * s) ** -2
        terms = ((1 - failure) / (s * (1 - failure * repair))).real * (-1) ** np.arange(60)
        sums = (np.cumsum(terms) - terms[0] / 2) * math.exp(10) / t
        expected.append(sums[-16:] @ stats.binom.pmf(range(16), 15, 0.5))
    assert_close(point_availability(up, down, times), expected, 1e-7)


@pytest.mark.parametrize(
    ("up", "down"),
    [
        (stats.weibull_min(0.6, scale=3), stats.triang(0.2, 0.5, 1)),
        (
            stats.rv_histogram(([3, 0, 1], [0, 1, 2, 4]), density=False),
            stats.pareto(1.2, scale=0.2),
        ),
    ],
)
def test_against_simulation(up, down):
    rng = np.random.default_rng(0)
    ups, downs = (d.rvs(size=(40_000, 40), random_state=rng) for d in (up, down))
    ends = np.cumsum(ups + downs, axis=1)
    starts = ends - ups - downs
    for t in (0.8, 2, 7):
        for function, sample in (
            (point_availability, ((starts <= t) & (t < starts + ups)).sum(axis=1)),
            (average_availability, np.clip(t - starts, 0, ups).sum(axis=1) / t),
        ):
            assert_close(function(up, down, t), sample.mean(), 4 * stats.sem(sample))


def test_new_style_distributions_and_mixtures():
    times = np.array([0.3, 2, 9, math.inf])
    exponential = stats.make_distribution(stats.expon)()
    assert_close(
        point_availability(stats.Uniform(a=1, b=3), 0.2 * exponential, times),
        point_availability(stats.uniform(1, 2), stats.expon(scale=0.2), times),
    )
    mixture = stats.Mixture([1.0 * exponential, 100.0 * exponential], weights=[0.9, 0.1])
    generator = np.array([[-1, 0, 1], [0, -0.01, 0.01], [0.9, 0.1, -1]])
    expected = [([0.9, 0.1, 0] @ linalg.expm(generator * t))[:2].sum() for t in times[:-1]]
    assert_close(point_availability(mixture, exponential, times), [*expected, 10.9 / 11.9])


class SquareRoot(stats.rv_continuous):
    """Supplies nothing but a distribution function."""

    def _cdf(self, x):
        return np.sqrt(x)


class Doubled(SquareRoot):
    def sf(self, x, *args, **kwds):
        return super().sf(x / 2, *args, **kwds)


@pytest.mark.parametrize(
    "frozen",
    [
        stats.gamma(2, 3, 4),
        stats.gamma(scale=4, a=2, loc=3),
        stats.beta(2, b=0.5, scale=10),
        stats.triang(0.3, 1, 6),
        stats.truncnorm(-1, 2, loc=5),
        stats.pareto(1.5),
        stats.rv_histogram(([1, 3, 2], [0, 1, 2, 3]))(),
        SquareRoot(a=0, b=1)(scale=9),
        Doubled(a=0, b=1)(scale=9),
    ],
)
def test_the_adapter_gives_what_the_public_methods_do(frozen):
    adapter = CheckedDistribution("up", frozen)
    for x in (np.linspace(0, 20, 42).reshape(2, -1), np.zeros(1), np.array([math.inf])):
        np.testing.assert_array_equal(adapter.survival(x), frozen.sf(x))
    for shares in (np.array([[1e-13, 0.3], [0.5, 0.99]]), np.array([0, 0.5, 1])):
        np.testing.assert_array_equal(adapter.quantile(shares), frozen.ppf(shares))


def test_warns_where_it_is_wrong():
    # Two up times and a repair have a density that is unbounded at t = 2.
    times = np.array([2.0])
    with pytest.warns(AccuracyWarning, match="at t = 2") as caught:
        actual = point_availability(stats.gamma(0.2, loc=1), stats.gamma(0.2), times)
    assert caught[0].filename == __file__
    assert abs(actual - by_cycles(gamma_sums(0.2, 0.2, 1), times, 4)) > 1e-6


def test_warns_when_the_cycles_are_too_many_to_see():
    with pytest.warns(AccuracyWarning):
        point_availability(stats.norm(1, 1e-7), stats.norm(0.1, 1e-8), 1e7)


def test_steady_state():
    assert steady_state_availability(stats.gamma(3, scale=3), stats.expon()) == pytest.approx(0.9)
    with warnings.catch_warnings(action="ignore"):
        for endless in (stats.pareto(0.5), stats.fisk(0.8), stats.invweibull(0.4), stats.levy()):
            assert steady_state_availability(endless, stats.expon()) == 1
            assert steady_state_availability(stats.expon(), endless) == 0
    with pytest.raises(InputError, match="both have infinite means"):
        point_availability(stats.levy(), stats.levy(), math.inf)


def test_the_result_has_the_shape_of_t():
    up, down = stats.expon(scale=9), stats.expon()
    assert type(point_availability(up, down, 3)) is float
    assert point_availability(up, down, []).shape == (0,)
    grid = point_availability(up, down, [[math.inf, 0], [3, 3]])
    assert_close(grid, [[0.9, 1], [0.9 + 0.1 * math.exp(-10 / 3)] * 2])


@pytest.mark.parametrize(
    ("up", "t", "message"),
    [
        (5.0, 1, "up must be a continuous"),
        (stats.gamma, 1, "with its parameters"),
        (stats.poisson(3), 1, "up must be a continuous"),
        (stats.gamma(-1), 1, "does not allow"),
        (stats.gamma([1, 2]), 1, "one distribution"),
        (stats.norm(1, 1), 1, "negative with probability 0.16"),
        (stats.expon(), [1, -1], r"t\[1\] must be at least 0"),
        (stats.expon(), math.nan, "must be a number"),
        (stats.expon(), 1e270, "give inf instead"),
        (stats.expon(), 1e-320, "t must be 0, inf, or from"),
    ],
)
def test_refusals(up, t, message):
    with pytest.raises(InputError, match=message):
        point_availability(up, stats.expon(), t)
