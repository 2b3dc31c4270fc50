import itertools
import math

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from availkit import InputError, posterior_mean, posterior_unavailability
from tests.oracles import posterior_unavailability_exactly

SHAPES = [0.5, 6, 1e6]
shapes = st.floats(math.log(0.5), math.log(1e6)).map(math.exp)
ratios = st.floats(-9, 9).map(lambda x: 10**x)
times = st.one_of(st.just(math.inf), st.floats(-12, 12).map(lambda x: 10**x))


def assert_exact(a, p, b, q, t):
    with mpmath.workdps(50):
        down = posterior_unavailability_exactly(a, p, b, q, t)
        up = 1 - down
    assert posterior_unavailability(a, p, b, q, t) == pytest.approx(float(down), rel=1e-12, abs=0)
    assert posterior_mean(a, p, b, q, t) == pytest.approx(float(up), rel=1e-12, abs=0)


@pytest.mark.parametrize(("a", "b"), list(itertools.product(SHAPES, SHAPES)))
@pytest.mark.parametrize("ratio", [1e-9, 1e9])
def test_corners_of_the_domain(a, b, ratio):
    for t in (math.inf, 1e-3):
        assert_exact(a, ratio, b, 1.0, t)


@pytest.mark.parametrize("availability", [0.011, 0.1, 0.49, 0.51])
def test_low_availability_keeps_its_digits(availability):
    assert_exact(1e4, availability / (1 - availability), 1e4, 1.0, math.inf)


@given(shapes, shapes, ratios, times)
def test_inside_the_domain(a, b, ratio, t):
    assert_exact(a, ratio, b, 1.0, t)


def test_is_the_double_integral_of_the_definition():
    failure, repair = stats.gamma(3, scale=1 / 40), stats.gamma(4, scale=1 / 9)
    f, r = np.linspace(1e-9, 1, 1001)[:, None], np.linspace(1e-9, 5, 1001)
    integrand = (r + f * np.exp(-(f + r) * 2)) / (f + r) * failure.pdf(f) * repair.pdf(r)
    expected = integrate.simpson(integrate.simpson(integrand, x=r), x=f[:, 0])
    assert posterior_mean(3, 40, 4, 9, t=2) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(("a", "b"), [(1e-3, 1e-3), (1e-3, 2), (0.1, 0.02), (1e9, 3e9)])
def test_equal_rates_give_the_beta_mean_beyond_the_stated_domain(a, b):
    assert posterior_mean(a, 7, b, 7) == pytest.approx(b / (a + b), rel=1e-12)


def test_broadcasts_like_separate_calls():
    rates, t = np.array([[1e-7], [3.0], [1e8]]), np.array([0, 0.1, 50, math.inf])
    separate = [[posterior_mean(2, rate, 0.7, 5, time) for time in t] for rate in rates[:, 0]]
    np.testing.assert_allclose(posterior_mean(2, rates, 0.7, 5, t), separate, rtol=1e-14)
    assert [row[0] for row in separate] == [1, 1, 1]
    assert posterior_mean(2, [], 3, 4).shape == (0,)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((0, 1, 1, 1), "up_shape must be greater than 0"),
        ((1, [1, math.nan], 1, 1), r"up_rate\[1\] must be a number"),
        ((1, 1, 1, math.inf), "down_rate must be finite"),
        ((1, 1, 1, 1, -1), "t must be at least 0"),
        ((1, 1, "2", 1), "down_shape must be numeric"),
        (([1, 2], [1, 2, 3], 1, 1), "do not broadcast"),
    ],
)
def test_refuses_by_name(arguments, message):
    with pytest.raises(InputError, match=message):
        posterior_mean(*arguments)
