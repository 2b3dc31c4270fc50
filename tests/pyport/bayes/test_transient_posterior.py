import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, optimize, special

from availkit.pyport.bayes.conjugate import Posterior
from availkit.pyport.bayes.posterior import posterior_unavailability
from availkit.pyport.bayes.transient_posterior import unavailability_cdf, unavailability_quantile

CASES = [
    (Posterior(6, 6461, 6, 580.6), 100),
    (Posterior(1, 1e6, 1, 1), 0.5),
    (Posterior(0.5, 10, 1e6, 1e6), 2),
    (Posterior(1e6, 1e9, 0.5, 2), 3),
    (Posterior(1e6, 1e9, 1e6, 1e6), 1),
    (Posterior(3, 2, 4, 900), 1),
    (Posterior(30, 3e9, 30, 30), 1e-3),
]


def by_another_route(posterior, u, t):
    """Adaptive quadrature, over f if that is the better known rate, with Brent's boundary."""
    a, p, b, q = posterior

    def excess(f, r):
        return f * t * special.exprel(-(f + r) * t) - u

    def given_f(share):
        f = special.gammaincinv(a, share) / p
        if excess(f, 0) <= 0:
            return 1.0
        return special.gammaincc(
            b, q * optimize.brentq(lambda r: excess(f, r), 0, f / u, xtol=1e-18)
        )

    def given_r(share):
        r = special.gammaincinv(b, share) / q
        top = 2 * u * (r + 1 / t) / (1 - u)
        return special.gammainc(a, p * optimize.brentq(excess, 0, top, args=(r,), xtol=1e-24))

    return integrate.quad(given_f if a > b else given_r, 0, 1, epsabs=1e-9, limit=200)[0]


@pytest.mark.parametrize(("posterior", "t"), CASES)
@pytest.mark.parametrize("probability", [0.025, 0.5, 0.975])
def test_quantile_and_cdf_agree_with_adaptive_quadrature(posterior, t, probability):
    u = float(unavailability_quantile(posterior, probability, t))
    assert by_another_route(posterior, u, t) == pytest.approx(probability, abs=1e-6)
    assert unavailability_cdf(posterior, u, t) == pytest.approx(probability, abs=1e-7)


def test_the_distribution_has_the_posterior_mean():
    posterior, t = CASES[0]
    mean = integrate.quad(lambda u: 1 - unavailability_cdf(posterior, u, t), 0, 1, points=[0.1])[0]
    assert mean == pytest.approx(posterior_unavailability(*posterior, t), rel=1e-8)


def powers(low, high):
    return st.floats(low, high).map(lambda exponent: 10**exponent)


@given(powers(-1, 6), powers(-6, 12), powers(-1, 6), powers(-6, 12), powers(-9, 12))
def test_limits_rise_from_zero_to_the_steady_state(a, p, b, q, t):
    times = [0, t, 3 * t, math.inf]
    low, high = (unavailability_quantile(Posterior(a, p, b, q), x, times) for x in (0.05, 0.95))
    assert low[0] == high[0] == 0
    assert (low <= high).all()
    for limits in (low, high):
        assert (np.diff(limits) >= -1e-5 * limits[1:]).all()
