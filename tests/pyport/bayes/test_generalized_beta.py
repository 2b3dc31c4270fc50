import mpmath
import numpy as np
import pytest
from scipy import integrate, stats

from availkit.pyport.bayes.generalized_beta import GeneralizedBeta
from tests.oracles import over_beta

PARAMETERS = [
    (6, 6461, 6, 580.6),
    (21, 16611.9, 21, 8.667),
    (0.5, 1e9, 0.5, 1),
    (0.5, 1, 3, 1e9),
    (200, 1e3, 200, 1),
    (1e6, 1e9, 1e6, 1),
    (1e6, 1, 0.5, 1e-6),
]


@pytest.mark.parametrize(("a", "p", "b", "q"), PARAMETERS)
def test_moments_against_mpmath(a, p, b, q):
    with mpmath.workdps(60):
        landmarks = [mpmath.log(mpmath.mpf(p) / q)]
        first, second = (
            over_beta(lambda x, y, n=n: (y / q / (x / p + y / q)) ** n, a, b, landmarks)
            for n in (1, 2)
        )
        variance = over_beta(lambda x, y: (y / q / (x / p + y / q) - first) ** 2, a, b, landmarks)
    law = GeneralizedBeta(a, p, b, q)
    assert law.mean() == pytest.approx(float(first), rel=1e-12, abs=0)
    assert law.moment(2) == pytest.approx(float(second), rel=1e-12, abs=0)
    assert law.var() == pytest.approx(float(variance), rel=1e-10, abs=0)


def test_equal_rates_give_the_beta_distribution():
    law, beta = GeneralizedBeta(2.5, 9, 4, 9), stats.beta(4, 2.5)
    x = np.array([-1, 0, 0.2, 0.9, 1, 2])
    for name in ("pdf", "cdf", "sf"):
        np.testing.assert_allclose(getattr(law, name)(x), getattr(beta, name)(x), rtol=1e-13)
    np.testing.assert_allclose(law.interval(0.9), beta.interval(0.9), rtol=1e-13)
    assert law.std() == pytest.approx(beta.std(), rel=1e-13)


def test_odds_follow_the_f_distribution():
    law = GeneralizedBeta(7, 900, 3, 12)
    x = np.array([0.5, 0.9, 0.99])
    odds = stats.f(6, 14, scale=(3 / 12) / (7 / 900))
    np.testing.assert_allclose(law.cdf(x), odds.cdf(x / (1 - x)), rtol=1e-12)
    np.testing.assert_allclose(law.ppf(law.cdf(x)), x, rtol=1e-12)
    assert integrate.quad(law.pdf, 0, 0.9)[0] == pytest.approx(law.cdf(0.9), rel=1e-9)
    assert stats.kstest(law.rvs(5000, rng=0), law.cdf).pvalue > 1e-3


def test_parameters_broadcast():
    law = GeneralizedBeta([5, 50], [[100], [1e5]], 4, 10)
    separate = [[GeneralizedBeta(a, p, 4, 10).var() for a in (5, 50)] for p in (100, 1e5)]
    np.testing.assert_allclose(law.var(), separate, rtol=1e-11)
    assert law.rvs(rng=0).shape == (2, 2)


def test_vague_priors_still_sample():
    assert GeneralizedBeta(1e-3, 1, 1e-3, 1).rvs(4000, rng=0).mean() == pytest.approx(0.5, abs=0.04)
